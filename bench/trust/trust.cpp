// Whether the timing harness can be believed on this device: it must find no difference where there is none,
// and find a small one where there is.
#include <fmt/core.h>

#include <cstdio>
#include <random>

#include "core/text.hpp"
#include "lab/renderers.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab {
namespace {

/// What `bench knot -t blinn-phong -t blinn-phong --budget 2` does.
Timing againstItself(Renderer& renderer, std::uint32_t seed) {
    const Scene scene = loadScene("knot");
    const BenchOptions options{.settings = {scene.size}, .timing = {.budgetSeconds = 2, .seed = seed}};
    return runBench(renderer, scene, std::vector<Technique>(2), options).results.back().timing;
}

/// Twenty-one small frames against twenty: exactly 5% more work, in the time of one ordinary frame.
Timing withAddedWork(Renderer& renderer, std::uint32_t seed) {
    const std::vector<Frame> frames = animationFrames(loadScene("coarse-sphere"), 0);
    std::vector<std::unique_ptr<Pipeline>> pipelines;
    std::vector<Contender> contenders;
    for (const int count : {20, 21}) {
        pipelines.push_back(renderer.createPipeline({}, {{128, 128}}));
        const Contender once = drawing(*pipelines.back(), frames);
        const auto repeated = [once, count](int round) {
            for (int frame = 0; frame < count; ++frame) {
                once.run(round);
            }
        };
        contenders.emplace_back(once).run = repeated;
    }
    return timePaired(contenders, {.budgetSeconds = 10, .seed = seed}, renderer.createClocks())
        .timings.back();
}

struct Experiment {
    std::string_view name;
    Timing (*run)(Renderer&, std::uint32_t seed);
    Verdict truth;
    int runs;
};

/// Passes if at most one verdict in ten is wrong.
bool conduct(const Experiment& experiment, int runs) {
    int wrong = 0;
    for (int run = 0; run < runs; ++run) {
        const Timing timing = experiment.run(*createRenderer(RendererKind::Gl), std::random_device()());
        wrong += timing.verdict == experiment.truth ? 0 : 1;
        fmt::print("{}: {:.3f}x ({:.3f} to {:.3f}) in {} rounds, {}\n", experiment.name, timing.speedup.value,
                   timing.speedup.low, timing.speedup.high, timing.samplesMs.size(),
                   toString(timing.verdict));
        std::fflush(stdout);
    }
    fmt::print("{}: {} of {} runs did not say \"{}\"\n", experiment.name, wrong, runs,
               toString(experiment.truth));
    return 10 * wrong <= runs;
}

int conductChosen(const std::vector<std::string_view>& arguments) {
    const double runs = arguments.size() > 1 ? parseNumber(arguments[1]).value_or(0) : 1;
    if (arguments.size() > 2 || runs < 1 || runs > 1e6 ||
        (!arguments.empty() && arguments[0] != "self" && arguments[0] != "added")) {
        fmt::print(stderr, "usage: shadelab-trust [self|added [RUNS]]\n");
        return 2;
    }
    bool passed = true;
    for (const Experiment& experiment : {Experiment{"self", againstItself, Verdict::Same, 40},
                                         Experiment{"added", withAddedWork, Verdict::Slower, 10}}) {
        if (arguments.empty() || arguments[0] == experiment.name) {
            passed = conduct(experiment, arguments.size() > 1 ? static_cast<int>(runs) : experiment.runs) &&
                     passed;
        }
    }
    return passed ? 0 : 1;
}

}  // namespace
}  // namespace shadelab

int main(int argc, char** argv) {
    try {
        return shadelab::conductChosen({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 2;
    }
}
