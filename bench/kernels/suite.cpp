#include "bench/kernels/suite.hpp"

#include <benchmark/benchmark.h>

#include <array>

#include "cpu/cpu_renderer.hpp"

namespace shadelab::bench {

void add(const std::string& name, TimedBy timing, const Body& body) {
    auto* added = benchmark::RegisterBenchmark(name.c_str(), [body](benchmark::State& state) {
        try {
            body(state);
        } catch (const std::exception& error) {
            state.SkipWithError(error.what());
        }
    });
    added->Unit(benchmark::kMillisecond);
    if (timing == TimedBy::Wall) {
        added->UseRealTime();
    } else {
        added->UseManualTime();
    }
    if (timing == TimedBy::Pairs) {
        added->Iterations(1);
    }
}

void compare(benchmark::State& state, const Contender& baseline, const Contender& contender) {
    for ([[maybe_unused]] const auto iteration : state) {
        const PairedRun run = timePaired(std::array{baseline, contender}, {.budgetSeconds = 2});
        const Timing& timing = run.timings[1];
        state.SetIterationTime(timing.medianMs.value / 1000);
        state.counters["baseline_ms"] = run.timings[0].medianMs.value;
        state.counters["speedup"] = timing.speedup.value;
        state.counters["low"] = timing.speedup.low;
        state.counters["high"] = timing.speedup.high;
    }
}

}  // namespace shadelab::bench

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 2;
    }
    benchmark::AddCustomContext("instruction_set", shadelab::createCpuRenderer(1)->device().driver);
    shadelab::bench::addPointBenchmarks();
    shadelab::bench::addFrameBenchmarks();
    shadelab::bench::addAnalysisBenchmarks();
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}
