#include "measure/timing/bench.hpp"

#include "core/error.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scenefile/scene_file.hpp"
#include "technique/post_chain.hpp"

namespace shadelab {
namespace {

void addFloor(BenchResult& bench, const Timing& floor) {
    bench.floor = {bench.conditions.floorName(), floor};
    for (TechniqueResult& result : bench.results) {
        result.overFloor = pairedSpeedup(result.timing.samplesMs, floor.samplesMs);
    }
}

}  // namespace

std::vector<TechniqueResult> compareFirstFrames(std::span<const Technique> techniques,
                                                std::span<const std::unique_ptr<Pipeline>> pipelines,
                                                const Frame& frame, const BenchOptions& options) {
    std::vector<TechniqueResult> results;
    std::optional<PreparedReference> reference;
    for (std::size_t index = 0; index < techniques.size(); ++index) {
        TechniqueResult result{toString(techniques[index])};
        reportProgress(options.timing.progress, 0, "drawing " + result.technique);
        pipelines[index]->catchUp(frame, options.timing.progress);
        pipelines[index]->draw(frame);
        Image image = pipelines[index]->read();
        if (reference) {
            result.error = reference->compare(image).error;
        } else if (techniques.size() > 1 && options.comparesImages) {
            reference.emplace(image);
        }
        if (options.keepImages) {
            result.image = std::move(image);
        }
        results.push_back(std::move(result));
    }
    return results;
}

BenchResult runBench(Renderer& renderer, const Scene& scene, std::span<const Technique> techniques,
                     const BenchOptions& options) {
    if (techniques.empty()) {
        throw InputError("there is no technique to time");
    }
    const std::vector<Frame> frames =
        animationFrames(scene, options.startSeconds,
                        std::any_of(techniques.begin(), techniques.end(),
                                    [&](const Technique& technique) { return feedsBack(technique, scene); }));
    std::vector<std::unique_ptr<Pipeline>> pipelines;
    std::vector<Contender> contenders;
    pipelines.reserve(techniques.size() + 1);
    for (const Technique& technique : techniques) {
        pipelines.push_back(renderer.createPipeline(technique, options.settings));
    }
    BenchResult bench;
    bench.results = compareFirstFrames(techniques, pipelines, frameAt(scene, options.startSeconds), options);
    contenders.reserve(pipelines.size() + 1);
    for (const std::unique_ptr<Pipeline>& pipeline : pipelines) {
        contenders.push_back(drawing(*pipeline, frames));
    }
    if (options.floor) {
        pipelines.push_back(renderer.createPipeline(unlitTechnique(), options.settings));
        contenders.emplace_back(drawing(*pipelines.back(), frames)).mustSettle = false;
        pipelines.back()->draw(frames.front());
        pipelines.back()->finish();
    }

    const PairedRun run = timePaired(contenders, options.timing, renderer.createClocks());
    bench.conditions = conditionsOf(options.sceneName, renderer, *pipelines.front(), frames.front(),
                                    options.startSeconds, run);
    for (std::size_t index = 0; index < bench.results.size(); ++index) {
        bench.results[index].timing = run.timings[index];
    }
    if (options.floor) {
        addFloor(bench, run.timings.back());
    }
    return bench;
}

std::vector<std::string> defaultBenchTechniques(const Scene& scene, std::span<const std::string> posts) {
    if (!posts.empty()) {
        const std::string chain = withPosts(defaultTechniqueFor(scene), posts);
        return {chain, chain + " | rate=adaptive", chain + " | rate=half", chain + " | rate=quarter"};
    }
    if (effectOf(scene) != nullptr && effectOf(scene)->filtersGame) {
        return {"source", "source,fixed-inputs=on"};
    }
    if (effectOf(scene) != nullptr) {
        return {"source", "source,rate=adaptive", "source,rate=half", "source,rate=quarter"};
    }
    return {"blinn-phong",
            "blinn-phong,power=schlick",
            "blinn-phong,normalize=taylor1",
            "blinn-phong,normalize=cube8",
            "blinn-phong,rate=vertex",
            "phong",
            "fake",
            "fast-fake"};
}

Size sizeToLoadDevice(const RunConditions& conditions, const Timing& timing) {
    constexpr int kLargestSide = 8192;
    const int limit = std::min(kLargestSide, conditions.device.maxTextureSide);
    Size size = conditions.settings.size;
    // Without a clock, or with one that counts the waits for the processor, guess that the device is mostly
    // idle.
    const bool isKnown = timing.gpuMs && timing.gpuMs->value < 0.8 * timing.cpuMs;
    double gpuMs = isKnown ? timing.gpuMs->value : timing.cpuMs / 16;
    while (gpuMs < 2 * timing.cpuMs && 2 * std::max(size.width, size.height) <= limit) {
        size = {2 * size.width, 2 * size.height};
        gpuMs *= 4;
    }
    return size;
}

ClockReport checkClocks(Renderer& renderer) {
    const std::vector<std::unique_ptr<FrameClock>> clocks = renderer.createClocks();
    if (clocks.empty()) {
        return {};
    }
    const std::vector<Frame> frames{frameAt(loadScene("knot"), 0)};
    const std::unique_ptr<Pipeline> pipeline = renderer.createPipeline({}, {});
    pipeline->draw(frames.front());
    pipeline->finish();
    const Contender contender = drawing(*pipeline, frames);
    return timePaired({&contender, 1}, {.budgetSeconds = 0.05}, clocks).clock;
}

}  // namespace shadelab
