#include "export/web/bench_page.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "export/web/page_text.hpp"
#include "export/web/playable.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "render/checks.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

bool holdsTechnique(std::span<const NamedTechnique> techniques, const Technique& wanted) {
    return std::ranges::any_of(
        techniques, [&](const NamedTechnique& one) { return toString(one.technique) == toString(wanted); });
}

// The first is for the pictures, and the others for the rounds.
std::vector<Frame> framesOfPage(const Scene& scene, std::span<const NamedTechnique> techniques,
                                double seconds) {
    const bool anyFeedsBack = std::ranges::any_of(
        techniques, [&](const NamedTechnique& one) { return feedsBack(one.technique, scene); });
    if (anyFeedsBack && shaderFrameNumber(seconds) > limits::kSimulatedFrames) {
        throw InputError(fmt::format("the shader's buffers feed back, so keep --time to {} or less",
                                     limits::kSimulatedFrames / kShaderFramesPerSecond));
    }
    std::vector<Frame> frames = animationFrames(scene, seconds, anyFeedsBack);
    frames.insert(frames.begin(), frameAt(scene, seconds));
    return frames;
}

Json conditionsJson(const Frame& frame, const BenchOptions& options) {
    std::size_t triangles = 0;
    for (const Draw& draw : frame.draws) {
        triangles += draw.mesh->triangleCount();
    }
    return Json::object({{"scene", options.sceneName},
                         {"width", options.settings.size.width},
                         {"height", options.settings.size.height},
                         {"msaa", options.settings.msaa},
                         {"triangles", triangles},
                         {"lights", frame.lights.size()},
                         {"time", options.startSeconds}});
}

}  // namespace

std::optional<std::string> whyNotInBrowser(const Technique& technique) {
    if (listsLights(technique)) {
        return spelled(technique.cull != Cull::Off ? "cull" : "rate", technique) +
               " needs the CPU in each frame, to list the lights of each cluster";
    }
    if (technique.rate == Rate::Split) {
        return "rate=split needs the CPU in each frame, to split triangles";
    }
    return whyRefused(technique, RendererKind::Gl);
}

std::string benchPage(const Scene& scene, std::span<const NamedTechnique> techniques,
                      const BenchOptions& options, const PagePurpose& purpose) {
    const std::vector<Frame> frames = framesOfPage(scene, techniques, options.startSeconds);
    PageStore store;
    const auto entryJson = [&](const std::string& name, const Technique& technique) {
        checkDrawable(technique, frames.front());
        return Json::object(
            {{"technique", name},
             {"next_step", purpose.nextStep ? purpose.nextStep(name) : ""},
             {"playable", addPlayable(frames, technique, {.size = options.settings.size}, store)}});
    };
    std::vector<Json> entries;
    Json offered = Json::array();
    Json leftOut = Json::array();
    for (const auto& [name, technique] : techniques) {
        if (const std::optional<std::string> reason = whyNotInBrowser(technique)) {
            warn(fmt::format("the page leaves out \"{}\": {}", name, *reason));
            leftOut.push(Json::object({{"technique", name}, {"reason", *reason}}));
            continue;
        }
        entries.push_back(entryJson(name, technique));
        Technique lowered = technique;
        lowered.precision = Precision::Mediump;
        if (technique.precision == Precision::Float && !purpose.calibration &&
            !holdsTechnique(techniques, lowered)) {
            offered.push(entryJson(toString(lowered), lowered));
        }
    }
    if (entries.empty()) {
        throw InputError("none of the techniques can be timed in a browser");
    }
    const RunConditions kind{.isImageShader = frames.front().shader.effect != nullptr};
    Json settings = Json::object({{"conditions", conditionsJson(frames.front(), options)},
                                  {"budget_seconds", options.timing.budgetSeconds},
                                  {"precision", options.timing.precision},
                                  {"entries", Json::array(std::move(entries))},
                                  {"mediump_entries", offered},
                                  {"floor", entryJson(kind.floorName(), unlitTechnique())},
                                  {"left_out", leftOut},
                                  {"reference", techniques.front().name}});
    if (purpose.calibration) {
        settings.set("calibration", *purpose.calibration);
    }
    if (const std::optional<ErrorBudget>& budget = purpose.budget) {
        settings.set("error_budget",
                     Json::object({{"max_flip", budget->maxFlip}, {"max_flip_patch", budget->maxFlipPatch}}));
    }
    return pageText("bench", settings, store);
}

std::vector<NamedTechnique> withUnculledForms(std::span<const Technique> finalists) {
    std::vector<NamedTechnique> techniques;
    for (const Technique& finalist : finalists) {
        Technique unculled = finalist;
        unculled.cull = Cull::Off;
        unculled.rate = finalist.rate == Rate::Hybrid ? Rate::Pixel : finalist.rate;
        resetUnusedOptions(unculled);
        for (const Technique& technique : {finalist, unculled}) {
            if (!holdsTechnique(techniques, technique)) {
                techniques.push_back({toString(technique), technique});
            }
        }
    }
    return techniques;
}

}  // namespace shadelab
