#include "tune/reference_outputs.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

/// Whether a part of the colour takes more than one value, in small pictures of the situations.
template <typename Part>
bool variesIn(Renderer& renderer, const UserCode& code, std::span<const Situation> situations,
              const Part& part) {
    constexpr double kPixels = 64 * 36;
    const WarningCapture givenForTheReference;
    const Technique recording = code.recording();
    SituationDrawer drawer(renderer, {});
    return std::ranges::any_of(situations, [&](const Situation& situation) {
        const std::vector<glm::vec4> colors = drawer.draw(recording, resizedTo(situation, kPixels)).colors;
        // What is out of range, or not a number, shows as one colour.
        const auto shown = [&](const glm::vec4& color) {
            return part(glm::clamp(glm::mix(color, glm::vec4(0), glm::isnan(color)), 0.0F, 1.0F));
        };
        return std::ranges::count(colors, shown(colors.front()), shown) != std::ssize(colors);
    });
}

}  // namespace

bool hasVaryingAlpha(Renderer& renderer, const UserCode& code, std::span<const Situation> situations) {
    return variesIn(renderer, code, situations, [](const glm::vec4& color) { return toByte(color.a); });
}

void refuseIfBlank(Renderer& renderer, const UserCode& code, std::span<const Frame> views,
                   const VariedInputs& inputs) {
    const auto whole = [](const Frame& view) { return Situation{view, {16, 9}}; };
    if (variesIn(renderer, code, mapped(views, whole), std::identity())) {
        return;
    }
    const Technique& reference = code.technique();
    std::vector<std::string> unset;
    for (const Parameter& parameter : inputs.parameters) {
        if (!parameter.hasInitializer && !isSetIn(reference, parameter) &&
            !views.front().shader.uniforms.contains(parameter.name)) {
            unset.push_back(parameter.name);
        }
    }
    throw InputError(fmt::format(
        "the reference is one flat colour in every view, so there is nothing to judge by. {}",
        unset.empty()
            ? "It may start later (--time), need an image (--channel), or be out of the camera's view"
            : fmt::format("The likely cause is that nothing sets {}: use -t {},{}=VALUE", join(unset, " or "),
                          reference.model->name, unset.front())));
}

}  // namespace shadelab
