#include "measure/timing/bench.hpp"

#include <gtest/gtest.h>

#include "core/text.hpp"
#include "core/warning.hpp"
#include "measure/timing/baseline.hpp"
#include "measure/timing/merge.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "tests/support/fake_device.hpp"
#include "tests/support/interruption.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

/// Times blinn-phong at 20 ms and phong at `phongMs` over a floor of 10 ms, all times `machine`.
BenchResult fakeBench(double phongMs, double machine = 1,
                      std::vector<const char*> names = {"blinn-phong", "phong"}) {
    test::FakeRenderer renderer([&](const Technique& technique, const Frame&) -> test::FakeLook {
        if (technique.model->name == "phong") {
            return {machine * phongMs, 138};
        }
        return {machine * (technique.model->name == "blinn-phong" ? 20 : 10)};
    });
    std::vector<Technique> techniques(names.size());
    std::transform(names.begin(), names.end(), techniques.begin(),
                   [](const char* name) { return parseTechnique(name); });
    return runBench(renderer, Scene(), techniques,
                    {.settings = {{8, 8}}, .timing = {.now = renderer.time.reader()}});
}

BaselineChange phongChange(const BenchResult& now, const BenchResult& then) {
    return compareWithBaseline({&now, 1}, {&then, 1}).at(1);
}

TEST(Bench, ReportsTimeErrorAndAFloorApartFromTheResults) {
    const BenchResult bench = fakeBench(25);
    ASSERT_EQ(bench.results.size(), 2U);
    EXPECT_NEAR(bench.results[1].timing.speedup.value, 0.8, 1e-9);
    EXPECT_EQ(bench.results[1].error.maxError, 10);
    EXPECT_EQ(bench.results[1].image.at(0, 0).r, 138);
    EXPECT_NEAR(bench.results[1].overFloor.value_or(Estimate()).value, 2.5, 1e-9);
    EXPECT_FALSE(bench.results[0].error.psnr);
    EXPECT_DOUBLE_EQ(bench.floor.value_or(TechniqueResult()).timing.medianMs.value, 10);
}

TEST(Bench, AnInterruptedRunStillProvesAGain) {
    EXPECT_FALSE(fakeBench(10, 10).conditions.interrupted);
    const test::InterruptionScope scope;
    interruptionRequested = true;
    const BenchResult bench = fakeBench(10, 10);
    EXPECT_TRUE(bench.conditions.interrupted);
    EXPECT_EQ(bench.conditions.rounds, 5);
    EXPECT_EQ(bench.results[1].timing.verdict, Verdict::Faster);
}

TEST(Bench, TheAnimationRunsOnFromTheStartTime) {
    Scene scene;
    scene.nodes.push_back({.translation = {1, 0, 0}, .light = Light(), .orbit = Orbit()});
    const std::vector<Frame> frames = animationFrames(scene, 5);
    EXPECT_EQ(frames.at(0).lights, frameAt(scene, 5).lights);
    EXPECT_EQ(frames.at(16).lights, frameAt(scene, 6).lights);
    EXPECT_NE(frames.at(0).lights, frames.at(1).lights);
}

TEST(Baseline, AMachineThatDriftsDoesNotFail) {
    EXPECT_FALSE(phongChange(fakeBench(25, 1.45), fakeBench(25)).fails(0));
}

TEST(Baseline, TheFloorExposesASlowdownSmallerThanTheDrift) {
    const BaselineChange change = phongChange(fakeBench(30), fakeBench(25));
    EXPECT_TRUE(change.fails(10));
    EXPECT_FALSE(change.fails(20));
    EXPECT_FALSE(change.fails(std::nullopt));
}

TEST(Baseline, ASlowdownOfEverythingFailsOnceItIsPastTheDrift) {
    EXPECT_TRUE(phongChange(fakeBench(25, 2), fakeBench(25)).fails(25));
}

TEST(Baseline, AFasterFloorIsNoSlowdown) {
    EXPECT_FALSE(phongChange(fakeBench(50, 0.5), fakeBench(25)).fails(5));
}

TEST(Baseline, AWideIntervalProvesNothing) {
    BenchResult then = fakeBench(25);
    then.results[1].timing.medianMs = {25, 10, 60};
    then.results[1].overFloor = {2.5, 1, 6};
    EXPECT_FALSE(phongChange(fakeBench(45), then).fails(5));
}

TEST(Baseline, WarnsOfAnotherDeviceAndMatchesOtherSpellings) {
    BenchResult then = fakeBench(25);
    then.conditions.device.name = "Radeon";
    then.results[1].technique = "phong,rate=pixel";
    const WarningCapture warnings;
    EXPECT_DOUBLE_EQ(phongChange(fakeBench(25), then).baselineMs, 25);
    EXPECT_TRUE(test::contains(join(warnings.messages(), "\n"), "device differs"));
}

TEST(Baseline, PairsThePointsOfASweep) {
    std::vector<BenchResult> then{fakeBench(25), fakeBench(100)};
    then[0].conditions.lights = 4;
    const BenchResult now = fakeBench(100);
    EXPECT_DOUBLE_EQ(compareWithBaseline({&now, 1}, then).at(1).baselineMs, 100);
    then[1].conditions.lights = 8;
    const WarningCapture warnings;
    EXPECT_TRUE(test::contains(test::refusalOf([&] { compareWithBaseline({&now, 1}, then); }), "nothing"));
}

TEST(Merge, GivesLeastMeanAndGreatestBenefitOverACommonReference) {
    const std::vector<BenchResult> runs{fakeBench(10), fakeBench(40, 3, {"phong", "lambert", "blinn-phong"})};
    const MergedRuns merged = mergeRuns(runs);
    ASSERT_EQ(merged.techniques.size(), 3U);
    EXPECT_NEAR(merged.techniques[1].benefit.min, 0.5, 1e-9);
    EXPECT_NEAR(merged.techniques[1].benefit.mean, 1.25, 1e-9);
    EXPECT_NEAR(merged.techniques[1].benefit.max, 2, 1e-9);
    EXPECT_FALSE(merged.techniques[2].speedups[0]);
    EXPECT_NEAR(merged.techniques[2].benefit.mean, 2, 1e-9);
}

TEST(Merge, RefusesARunWithoutTheReference) {
    const std::vector<BenchResult> runs{fakeBench(10), fakeBench(10, 1, {"phong"})};
    EXPECT_TRUE(test::contains(test::refusalOf([&] { mergeRuns(runs); }), "did not time \"blinn-phong\""));
}

}  // namespace
}  // namespace shadelab
