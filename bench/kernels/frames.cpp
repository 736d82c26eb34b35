// Whole frames of the built-in scenes, with their lights moving.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <array>

#include "bench/kernels/suite.hpp"
#include "core/stopwatch.hpp"
#include "lab/renderers.hpp"
#include "measure/image/image_metrics.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::bench {
namespace {

/// A renderer that is ready to draw a scene.
struct TimedScene {
    TimedScene(const Scene& scene, const std::string& technique, RendererKind kind = RendererKind::Cpu,
               int threads = 0)
        : frames(animationFrames(scene, 0)),
          renderer(createRenderer(kind, threads)),
          pipeline(renderer->createPipeline(parseTechnique(technique), {scene.size})),
          contender(drawing(*pipeline, frames)) {
        contender.run(0);
        contender.finish();
    }

    std::vector<Frame> frames;
    std::unique_ptr<Renderer> renderer;
    std::unique_ptr<Pipeline> pipeline;
    Contender contender;
};

/// With the first of the device's clocks that agrees with fenced wall time.
void timeFrames(benchmark::State& state, const TimedScene& stage) {
    const Contender& frames = stage.contender;
    const std::vector<std::unique_ptr<FrameClock>> clocks = stage.renderer->createClocks();
    const ClockChoice choice = chooseClock(clocks, frames);
    state.SetLabel(choice.report.name);
    int round = 0;
    for ([[maybe_unused]] const auto iteration : state) {
        const Stopwatch wall;
        if (choice.clock != nullptr) {
            choice.clock->begin();
        }
        frames.run(round++);
        if (choice.clock != nullptr) {
            choice.clock->end();
        }
        frames.finish();
        const std::optional<double> milliseconds =
            choice.clock != nullptr ? choice.clock->take(true) : wall.milliseconds();
        if (!milliseconds) {
            state.SkipWithError("the device's clock stopped giving times");
            return;
        }
        state.SetIterationTime(*milliseconds / 1000);
    }
}

/// Also reports the worst error and the largest share of lit pixels, over four moments.
void compareTechniques(benchmark::State& state, const TimedScene& plain, const TimedScene& method) {
    compare(state, plain.contender, method.contender);
    double flip = 0;
    double lit = 0;
    for (std::size_t moment = 0; moment < 4; ++moment) {
        const Frame& frame = plain.frames[moment * plain.frames.size() / 4];
        plain.pipeline->draw(frame);
        const FrameCounts counts = method.pipeline->count(frame);
        flip =
            std::max(flip, compareImages(plain.pipeline->read(), method.pipeline->read()).error.flipCovered);
        lit =
            std::max(lit, static_cast<double>(counts.litSamples) / static_cast<double>(counts.coveredPixels));
    }
    state.counters["flip_covered"] = flip;
    state.counters["lit_share"] = lit;
}

struct Method {
    const char* scene;
    const char* options;
    const char* plainOptions = "";
};

constexpr std::array<Method, 20> kMethods = {{
    {"sphere", ",rate=vertex"},
    {"sphere", ",rate=vertex,fill=even-odd", ",rate=vertex"},
    {"sphere", ",rate=vertex,fill=sierpinski", ",rate=vertex"},
    {"coarse-sphere", ",rate=vertex"},
    {"coarse-sphere", ",rate=split"},
    {"coarse-sphere", ",normalize=spherical"},
    {"coarse-sphere", ",normalize=bisect"},
    {"four-lights", ",rate=segment"},
    {"four-lights", ",rate=hybrid"},
    {"four-lights", ",rate=adaptive-1d,step=16"},
    {"four-lights", ",rate=adaptive,step=16"},
    {"spot-room", ",rate=adaptive-1d,step=16"},
    {"spot-room", ",rate=adaptive,step=16"},
    {"knot", ",rate=adaptive"},
    {"wall", ",rate=adaptive"},
    {"hall", ",rate=hybrid"},
    {"hall", ",cull=both"},
    {"hall", ",rate=segment,cull=both"},
    {"hall", ",rate=adaptive"},
    {"hall", ",rate=adaptive,cull=both"},
}};

void addMethods() {
    for (const Method& method : kMethods) {
        add(fmt::format("ratio/method/{}/{}", method.scene, method.options + 1), TimedBy::Pairs,
            [=](benchmark::State& state) {
                const Scene scene = loadScene(method.scene);
                const std::string model = "blinn-phong";
                compareTechniques(state, TimedScene(scene, model + method.plainOptions),
                                  TimedScene(scene, model + method.options));
            });
    }
}

Scene sphereOf(int segments) {
    return parseScene(fmt::format(
        R"({{"camera": {{"position": [0, 0, 3]}}, "nodes": [{{"translation": [2, 3, 4], "light": {{}}}},
        {{"mesh": {{"shape": "sphere", "segments": {0}, "rings": {0}}}}}]}})",
        segments));
}

Scene sized(Scene scene, Size size) {
    scene.size = size;
    return scene;
}

/// The baseline is the larger, so a speed-up of no more than 16 means that time is at most linear.
void addScaling() {
    add("ratio/scaling/triangles/125k-over-2M", TimedBy::Pairs, [](benchmark::State& state) {
        compare(state, TimedScene(sphereOf(1000), "blinn-phong").contender,
                TimedScene(sphereOf(250), "blinn-phong").contender);
    });
    add("ratio/scaling/pixels/960x540-over-3840x2160", TimedBy::Pairs, [](benchmark::State& state) {
        const Scene room = loadScene("spot-room");
        compare(state, TimedScene(sized(room, {3840, 2160}), "blinn-phong").contender,
                TimedScene(sized(room, {960, 540}), "blinn-phong").contender);
    });
    add("ratio/threads/hall/2-over-1", TimedBy::Pairs, [](benchmark::State& state) {
        const Scene hall = loadScene("hall");
        compare(state, TimedScene(hall, "blinn-phong", RendererKind::Cpu, 1).contender,
                TimedScene(hall, "blinn-phong", RendererKind::Cpu, 2).contender);
    });
}

}  // namespace

void addFrameBenchmarks() {
    for (const char* scene : {"knot", "brick-knot", "hall"}) {
        for (const char* technique :
             {"phong", "blinn-phong", "fast-fake", "blinn-phong,rate=adaptive,cull=both"}) {
            for (const RendererKind kind : {RendererKind::Gl, RendererKind::Cpu}) {
                add(fmt::format("frame/{}/{}/{}", rendererRow(kind).name, scene, technique), TimedBy::Body,
                    [=](benchmark::State& state) {
                        timeFrames(state, TimedScene(loadScene(scene), technique, kind));
                    });
            }
        }
        add(fmt::format("ratio/frame/{}/cpu-over-gl", scene), TimedBy::Pairs, [=](benchmark::State& state) {
            const Scene loaded = loadScene(scene);
            compare(state, TimedScene(loaded, "blinn-phong", RendererKind::Gl).contender,
                    TimedScene(loaded, "blinn-phong").contender);
        });
    }
    addMethods();
    addScaling();
}

}  // namespace shadelab::bench
