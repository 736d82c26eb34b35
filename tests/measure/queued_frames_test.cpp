#include <gtest/gtest.h>

#include "core/warning.hpp"
#include "measure/timing/baseline.hpp"
#include "tests/support/simulated_gpu.hpp"

namespace shadelab::test {

using GpuKind = SimulatedGpu::Kind;

TEST(QueuedFrames, EachTrueRatioIsFoundOnEveryKindOfGpu) {
    for (const GpuKind kind : {GpuKind::Batching, GpuKind::Streaming, GpuKind::Tiling, GpuKind::Ramping}) {
        for (const double scale : {0.02, 1.0, 20.0}) {
            for (const bool withClock : {true, false}) {
                SCOPED_TRACE(testing::Message() << "kind " << static_cast<int>(kind) << ", scale " << scale
                                                << ", clock " << withClock);
                VirtualTime time;
                SimulatedGpu gpu(kind, time);
                // The third culls on the processor for nearly as long as the device draws, and the last for
                // longer.
                const std::vector contenders = {
                    gpu.contender(scale, 4 * scale), gpu.contender(scale, 2 * scale),
                    gpu.contender(1.6 * scale, 2 * scale), gpu.contender(8 * scale, scale)};
                auto clocks = gpu.clocks();
                clocks.resize(withClock ? 1 : 0);
                const PairedRun run = timePaired(contenders, {.now = time.reader()}, clocks);
                EXPECT_EQ(run.clock.name == "elapsed", withClock);
                EXPECT_TRUE(run.clock.repeatsScale);
                EXPECT_NEAR(run.timings[0].medianMs.value, 4 * scale, 0.03 * 4 * scale);
                EXPECT_NEAR(run.timings[1].speedup.value, 2, 0.06);
                EXPECT_NEAR(run.timings[2].speedup.value, 2, 0.06);
                EXPECT_NEAR(run.timings[3].speedup.value, 0.5, 0.015);
                EXPECT_NEAR(run.timings[2].cpuMs, 1.6 * scale, 1e-6);
                EXPECT_EQ(run.timings[2].gpuMs.has_value(), withClock);
                EXPECT_FALSE(run.timings[2].cpuBound);
                EXPECT_TRUE(run.timings[3].cpuBound);
            }
        }
    }
}

TEST(QueuedFrames, ADeviceThatSkipsFramesIsCaughtAndWaitedFor) {
    VirtualTime time;
    SimulatedGpu gpu(GpuKind::Skipping, time);
    const WarningCapture warnings;
    const PairedRun run =
        timePaired(std::vector{gpu.contender(0.1, 40), gpu.contender(0.1, 20)}, {.now = time.reader()});
    EXPECT_FALSE(run.clock.repeatsScale);
    EXPECT_EQ(warnings.messages().size(), 1U);
    EXPECT_NEAR(run.timings[1].speedup.value, 2, 0.06);
}

TEST(QueuedFrames, TheGateJudgesShadingAndNotDrawCalls) {
    const auto bench = [](double cpuMs, double gpuMs) {
        SimulatedRenderer renderer([=](const Technique& technique) {
            return SimulatedRenderer::Cost{cpuMs, technique.model->unlit ? 0.01 : gpuMs};
        });
        return runBench(renderer, Scene(), std::vector<Technique>(1),
                        {.settings = {{8, 8}}, .timing = {.now = renderer.time.reader()}});
    };
    const BenchResult then = bench(1, 0.1);
    const auto fails = [&](const BenchResult& now) {
        return compareWithBaseline({&now, 1}, {&then, 1}).at(0).fails(10);
    };
    EXPECT_FALSE(fails(bench(3, 0.1)));
    EXPECT_TRUE(fails(bench(1, 0.3)));
    // 0.1 ms must pass 2 ms, which takes 64 times the pixels in steps of 4.
    EXPECT_EQ(sizeToLoadDevice(then.conditions, then.results[0].timing), (Size{64, 64}));
}

}  // namespace shadelab::test
