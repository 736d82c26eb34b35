#include "export/web/player_page.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "export/web/page_text.hpp"
#include "export/web/playable.hpp"
#include "io/files.hpp"
#include "technique/post_chain.hpp"

namespace shadelab {
namespace {

/// A file of plain code has only its first comment for a description, which is no name.
std::string headingOf(const Frame& frame, const Technique& technique) {
    const std::shared_ptr<const Effect> effect = effectOf(technique, frame.shader);
    return !effect || chainOf(technique) != nullptr ? toString(technique)
           : effect->listsAllInputs && !effect->description.empty()
               ? effect->description
               : toUtf8(pathFromUtf8(effect->name).filename());
}

}  // namespace

std::string playerPage(const Frame& frame, Size size, const Technique& technique) {
    Json settings = Json::object({{"name", headingOf(frame, technique)}, {"technique", toString(technique)}});
    // Light must be blended before it is encoded, so there the framebuffer encodes, as inputs.md advises.
    const bool blends =
        std::ranges::any_of(frame.draws, [](const Draw& draw) { return isTranslucent(draw.material); });
    try {
        PageStore store;
        const PlanOptions options{.size = size, .encodesSrgb = frame.encoding == Encoding::Srgb && !blends};
        settings.set("playable", addPlayable({&frame, 1}, technique, options, store));
        return pageText("player", settings, store);
    } catch (const InputError& error) {
        warn(fmt::format("the export is whole, but its page cannot play it: {}", error.what()));
        return pageText("player", settings.set("error", error.what()), {});
    }
}

std::string playerPageNameIn(const std::filesystem::path& folder) {
    const std::filesystem::path usual = folder / "index.html";
    if (std::error_code ignored; !std::filesystem::is_regular_file(usual, ignored) ||
                                 readEarlierOutput(usual).find(kPageSignature) != std::string::npos) {
        return "index.html";
    }
    warn(fmt::format("{} is your own, so the player is shadelab.html", toUtf8(usual)));
    return "shadelab.html";
}

}  // namespace shadelab
