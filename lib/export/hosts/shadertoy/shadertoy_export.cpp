#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "export/hosts/host_table.hpp"
#include "export/hosts/shadertoy/plain_tabs.hpp"
#include "export/hosts/shadertoy/rate_tabs.hpp"
#include "hosts/effect_file.hpp"
#include "hosts/shadertoy.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kShadertoyPasses = 5;
constexpr const char* kShadertoyFile = "tuned.json";

Effect asShadertoyTabs(const Technique& technique, const ShaderNode& node) {
    const Effect plain = asPlainTabs(technique, node);
    if (technique.rate != Rate::Pixel && hasCubePass(plain)) {
        throw InputError(plain.name + " has a tab Cube A, and the lab adds no buffers beside one");
    }
    return withRateAsTabs(plain, technique, kShadertoyPasses);
}

Technique readTabsBack(const Technique& technique, const ShaderNode& node) {
    const Effect tabs = asShadertoyTabs(technique, node);
    const HostFile original = openHostFile(tabs.source);
    const WarningCapture givenForTheOriginal;
    Effect read = *readEffect({kShadertoyFile, shadertoyJson(tabs, original), original.folder});
    // Images are not beside the text yet, and need not be loaded twice.
    for (std::size_t pass = 0; pass < tabs.passes.size(); ++pass) {
        for (auto& [number, channel] : read.passes[pass].inputs) {
            const Channel& given = tabs.passes[pass].inputs.at(number);
            channel.image = given.image;
            channel.placeholderFor = given.placeholderFor;
        }
    }
    Technique written = plainTechnique(std::make_shared<const Model>(
        shaderModel(kShadertoyFile, std::make_shared<const Effect>(std::move(read)))));
    // Images that the technique names stand in for the site's.
    std::ranges::copy_if(technique.settings, std::inserter(written.settings, written.settings.end()),
                         [&](const auto& setting) { return tabs.listsAllInputs && setting.second.channel; });
    return written;
}

std::string describeChannel(const Channel& channel, const EffectPass& pass, const Effect& tabs) {
    const std::string tab = pass.fragment.name.substr(pass.fragment.name.rfind(':') + 1);
    const std::string what = channel.kind == Channel::Kind::Buffer ? tabs.passes[channel.pass].name
                             : tabs.listsAllInputs ? fmt::format("what the original has there in{}", tab)
                             : !channel.placeholderFor.empty()
                                 ? "an image of your choice"
                                 : toUtf8(pathFromUtf8(channel.source).filename());
    const Channel::Filter filter = channel.filter.value_or(Channel::Filter::Mipmap);
    return fmt::format("{} ({}, {})", what,
                       filter == Channel::Filter::Nearest  ? "nearest"
                       : filter == Channel::Filter::Linear ? "linear"
                                                           : "mipmap",
                       channel.wrap == Wrap::Clamp ? "clamp" : "repeat");
}

std::string writeForShadertoy(const HostExport& job) {
    const Effect tabs = asShadertoyTabs(job.technique, job.frame.shader);
    shadertoyHost().write(tabs, openHostFile(tabs.source), job.folder / kShadertoyFile, job.sink);
    std::string steps;
    const auto addTab = [&](const std::string& name, const std::string& code) {
        std::string file = lowerAscii(name) + ".glsl";
        std::ranges::replace(file, ' ', '-');
        job.sink(job.folder / file, code);
        steps += fmt::format("  {:<9} {}\n", name, file);
    };
    if (!tabs.common.text.empty()) {
        addTab("Common", tabs.common.text);
    }
    for (const EffectPass& pass : tabs.passes) {
        addTab(pass.name, pass.fragment.text);
        for (const auto& [number, channel] : pass.inputs) {
            steps += fmt::format("{:12}iChannel{}: {}\n", "", number, describeChannel(channel, pass, tabs));
        }
    }
    steps.insert(
        0, "On Shadertoy, paste each file over all of its tab, and set these channels and no others:\n");
    job.sink(job.folder / "paste.txt", steps);
    return fmt::format("{}The files are in {}, where paste.txt repeats this.\n", steps, toUtf8(job.folder));
}

// Whole cells shade up to four times the pixels, and help only with mipmaps. With one round of refining,
// another step gains less than edits do, and a rate that has only one tab of the user's code gains more.
double promiseOnShadertoy(const Technique& from, const Technique& to) {
    if (to.refineBy != from.refineBy) {
        return 0.15;
    }
    if (to.rate != from.rate) {
        return to.rate == Rate::Adaptive ? 1 : 1.5;
    }
    return to.step != from.step ? 0.35 : 1;
}

bool isFromShadertoy(const Effect& effect) {
    return effect.listsAllInputs || glsl::wordsIn(effect.passes.back().fragment.text).contains("mainImage");
}

}  // namespace

ExportHost shadertoyExportHost() {
    return {.name = "shadertoy",
            .help = "tuned.json, and each tab as a file to paste. It may use the free buffers.",
            .can = {.passes = kShadertoyPasses,
                    .sizes = false,
                    .formats = false,
                    .depthTest = false,
                    .history = 1,
                    .meshes = false,
                    .alpha = false,
                    .cascades = false,
                    .movedWork = false},
            .fileFor = [](const Technique&, const ShaderNode&) { return std::string(kShadertoyFile); },
            .write = writeForShadertoy,
            .readBack = readTabsBack,
            .isHomeOf = isFromShadertoy,
            .promiseOf = promiseOnShadertoy};
}

}  // namespace shadelab
