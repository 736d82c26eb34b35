#include "tune/tune.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <utility>

#include "core/error.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/support/interruption.hpp"
#include "tests/support/simulated_gpu.hpp"
#include "tune/views.hpp"

namespace shadelab {
namespace {

/// On the fake renderer's flat grey, the error budget is a whole number of levels.
constexpr int kLevelsAllowed = 6;

TuneResult tuneOn(test::FakeRenderer& renderer, double budgetSeconds = 600) {
    const auto grey = [](std::uint8_t level) { return Image({4, 4}, {level, level, level}); };
    const double maxFlip = compareImages(grey(128), grey(128 + kLevelsAllowed)).error.flipCovered;
    return runTune(renderer, Scene(), Technique(),
                   {.settings = {{4, 4}},
                    .maxFlip = maxFlip,
                    .budgetSeconds = budgetSeconds,
                    .now = renderer.time.reader()});
}

/// Culling is free, vertex lighting is too wrong, and adaptive shading trades error for time.
test::FakeLook tradeOff(const Technique& technique, const Frame& /*frame*/) {
    test::FakeLook look{technique.cull == Cull::Both ? 50.0 : 100.0};
    if (technique.rate == Rate::Vertex) {
        return {5, 200};
    }
    if (technique.rate == Rate::Adaptive) {
        look.milliseconds /= 1 + 50 * technique.threshold;
        look.grey += static_cast<int>(std::lround(120 * technique.threshold));  // Too much at the default.
    }
    return look;
}

TEST(Tune, AnInterruptionKeepsTheLeaderAndEndsSoon) {
    const test::InterruptionScope scope;
    double interruptedMs = 0;
    // It comes when two gains are first combined, so one of them leads already.
    test::FakeRenderer renderer([&](const Technique& technique, const Frame& frame) {
        if (technique.cull == Cull::Both && technique.rate == Rate::Adaptive &&
            !interruptionRequested.exchange(true)) {
            interruptedMs = renderer.time.milliseconds;
        }
        return tradeOff(technique, frame);
    });
    const TuneResult result = tuneOn(renderer);
    EXPECT_TRUE(result.conditions.interrupted);
    EXPECT_FALSE(result.exhausted);
    EXPECT_TRUE(result.improved());
    EXPECT_LE(result.best.error.flipCovered, result.maxFlip);
    EXPECT_LT(renderer.time.milliseconds - interruptedMs, 6000);
    EXPECT_NEAR(result.seconds, renderer.time.milliseconds / 1000, 1e-6);
}

TEST(Tune, CombinesAxesAndFitsAThresholdToTheErrorBudget) {
    test::FakeRenderer renderer(tradeOff);
    const TuneResult result = tuneOn(renderer);
    ASSERT_TRUE(result.improved());
    EXPECT_EQ(result.bestTechnique.cull, Cull::Both);
    EXPECT_EQ(result.bestTechnique.rate, Rate::Adaptive);
    EXPECT_GT(result.bestTechnique.threshold, 0.04);
    EXPECT_LE(result.best.error.flipCovered, result.maxFlip);
    EXPECT_NEAR(result.best.timing.speedup.value, 2 * (1 + 50 * result.bestTechnique.threshold), 1e-3);
    EXPECT_TRUE(result.exhausted);

    ASSERT_GE(result.pareto.size(), 2U);
    EXPECT_EQ(result.pareto.front().technique, "blinn-phong,cull=both");
    EXPECT_EQ(result.pareto.back().technique, result.best.technique);
    for (std::size_t index = 1; index < result.pareto.size(); ++index) {
        EXPECT_GT(result.pareto[index].error.flipCovered, result.pareto[index - 1].error.flipCovered);
        EXPECT_LT(result.pareto[index].timing.medianMs.value, result.pareto[index - 1].timing.medianMs.value);
    }
}

TEST(Tune, FitsTheConstantsOfAFakeModelWithoutRecompiling) {
    test::FakeRenderer renderer([](const Technique& technique, const Frame&) -> test::FakeLook {
        if (technique.model->name != "fast-fake") {
            return {20};
        }
        const double misfit = std::abs(std::log(argumentOf(technique, "p0") / 0.07)) +
                              std::abs(std::log(argumentOf(technique, "k0") / 0.9));
        return {10, 128 + static_cast<int>(std::min(20 * misfit, 100.0))};
    });
    const TuneResult result = tuneOn(renderer);
    EXPECT_EQ(result.bestTechnique.model->name, "fast-fake");
    EXPECT_NEAR(argumentOf(result.bestTechnique, "p0"), 0.07, 0.03);
    EXPECT_GT(renderer.retunes, 0);
}

TEST(Tune, RejectsWhatLooksRightFromOneViewpointOnly) {
    test::FakeRenderer renderer([](const Technique& technique, const Frame& frame) {
        return technique.viewer == Viewer::Local ? test::FakeLook{20}
                                                 : test::FakeLook{5, frame.camera == Camera() ? 128 : 160};
    });
    const TuneResult result = tuneOn(renderer);
    EXPECT_FALSE(result.improved());
    EXPECT_GT(result.overBudget, 0);
}

TEST(Tune, RejectsASmallRuinedAreaThatTheMeanHides) {
    test::FakeRenderer renderer([](const Technique& technique, const Frame&) {
        return technique.rate == Rate::Vertex ? test::FakeLook{5, 128, 14} : test::FakeLook{20};
    });
    TuneOptions options{
        .settings = {{96, 96}}, .budgetSeconds = 3, .views = 1, .now = renderer.time.reader()};
    EXPECT_FALSE(runTune(renderer, Scene(), Technique(), options).improved());
    options.maxFlipPatch = 1;
    const TuneResult lenient = runTune(renderer, Scene(), Technique(), options);
    EXPECT_EQ(lenient.bestTechnique.rate, Rate::Vertex);
    EXPECT_GT(lenient.best.error.flipPatch, 0.09);
}

TEST(Tune, RejectsWhatFailsInUnseenViewsOrFlickers) {
    const auto isAmong = [](const std::vector<Frame>& frames, const Frame& frame) {
        return std::any_of(frames.begin(), frames.end(),
                           [&](const Frame& other) { return other.camera == frame.camera; });
    };
    const std::vector<Frame> seen = tuningViews(Scene(), {}, 4);
    const std::vector<Frame> next = followingFrames(Scene(), {}, 3, 1);
    // Vertex lighting is wrong wherever the search did not look, and flat lighting's small error changes
    // sign.
    test::FakeRenderer renderer([&](const Technique& technique, const Frame& frame) -> test::FakeLook {
        if (technique.rate == Rate::Vertex) {
            return {2, isAmong(seen, frame) ? 133 : 160};
        }
        if (technique.rate == Rate::Flat) {
            return {4, isAmong(next, frame) ? 126 : 130};
        }
        return {technique.rate == Rate::Hybrid ? 10.0 : 20.0, technique.rate == Rate::Hybrid ? 129 : 128};
    });
    const TuneResult result = tuneOn(renderer);
    EXPECT_EQ(result.best.technique, "blinn-phong,rate=hybrid");
    EXPECT_EQ(result.unconfirmed, 2);
}

TEST(Tune, StripsAnOptionThatALaterOneMadePointless) {
    // Culling pays only under the exact power, and a far model that no view shows would be free of error.
    test::FakeRenderer renderer([](const Technique& technique, const Frame&) -> test::FakeLook {
        return {technique.farModel               ? 1.0
                : technique.power == "poly8"     ? 5.0
                : technique.cull == Cull::Volume ? 10.0
                                                 : 20.0};
    });
    EXPECT_EQ(tuneOn(renderer).best.technique, "blinn-phong,power=poly8");
}

TEST(Tune, DoesNotTakeFewerDrawCallsForCheaperShading) {
    for (const double gpuMs : {0.1, 8.0}) {
        test::SimulatedRenderer renderer([=](const Technique& technique) {
            return test::SimulatedRenderer::Cost{technique.rate == Rate::Vertex ? 1.0 : 2.0,
                                                 technique.power == "poly8" ? gpuMs / 2 : gpuMs};
        });
        const TuneResult result =
            runTune(renderer, Scene(), Technique(),
                    {.settings = {{4, 4}}, .budgetSeconds = 600, .now = renderer.time.reader()});
        EXPECT_EQ(result.reference.timing.cpuBound, gpuMs < 1);
        EXPECT_EQ(result.best.technique, gpuMs < 1 ? "blinn-phong" : "blinn-phong,power=poly8");
    }
}

TEST(Tune, SkipsWhatTheRendererRefusesAtItsFirstFrame) {
    test::FakeRenderer renderer([](const Technique& technique, const Frame& frame) {
        if (technique.rate == Rate::Adaptive) {
            throw InputError("not on this device");
        }
        return tradeOff(technique, frame);
    });
    const TuneResult result = tuneOn(renderer);
    EXPECT_EQ(result.best.technique, "blinn-phong,cull=both");
    EXPECT_GT(result.refused, 0);
}

TEST(Tune, DropsWhatTheRendererRefusesInALaterView) {
    const Camera refused = unseenViews(Scene(), {}, 3).front().camera;
    test::FakeRenderer renderer([&](const Technique& technique, const Frame& frame) {
        if (technique.rate == Rate::Adaptive && frame.camera == refused) {
            throw InputError("not from here");
        }
        return tradeOff(technique, frame);
    });
    EXPECT_EQ(tuneOn(renderer).best.technique, "blinn-phong,cull=both");
}

TEST(Tune, TriesAPromisingMoveAgainIfASlowSpellHidItsGain) {
    // The machine is slow for as long as the first trial of cull=volume lasts.
    int spells = 0;
    bool wasCulling = false;
    test::FakeRenderer renderer([&](const Technique& technique, const Frame&) -> test::FakeLook {
        const bool culls = technique.cull == Cull::Volume;
        spells += culls && !wasCulling ? 1 : 0;
        wasCulling = culls;
        const bool isPlain = toString(technique) == "blinn-phong,cull=volume";
        return {isPlain && spells > 1 ? 16.0 : culls ? 24.0 : 20.0};
    });
    EXPECT_EQ(tuneOn(renderer).best.technique, "blinn-phong,cull=volume");
}

TEST(Tune, KeepsASlowWinnerThroughOneInterruptedFrameOfTheFinalTiming) {
    // The floor is timed only at the end, so its frames tell when the rounds have begun.
    int floorFrames = 0;
    bool wasInterrupted = false;
    test::FakeRenderer renderer([&](const Technique& technique, const Frame&) -> test::FakeLook {
        floorFrames += technique.model->unlit ? 1 : 0;
        if (technique.model->unlit || technique.rate != Rate::Adaptive) {
            return {technique.model->unlit ? 10.0 : 900.0};
        }
        return {floorFrames > 2 && !std::exchange(wasInterrupted, true) ? 850.0 : 450.0};
    });
    const TuneResult result = tuneOn(renderer, 60);
    EXPECT_TRUE(wasInterrupted);
    EXPECT_NEAR(result.best.timing.speedup.value, 2, 0.1);
}

TEST(Tune, DoesNotReportLuckAsSpeed) {
    std::mt19937 random(3);
    std::lognormal_distribution<double> noise(0, 0.2);
    test::FakeRenderer renderer(
        [&](const Technique&, const Frame&) { return test::FakeLook{50 * noise(random)}; });
    for (int run = 0; run < 5; ++run) {
        const TuneResult result = tuneOn(renderer, 60);
        EXPECT_EQ(result.best.technique, "blinn-phong");
        EXPECT_EQ(result.best.timing.verdict, Verdict::Reference);
        EXPECT_EQ(result.pareto.size(), 1U);
    }
}

TEST(Tune, StartsFromWhatManyLightsPredict) {
    // Each of these options is slower by itself.
    test::FakeRenderer renderer([](const Technique& technique, const Frame&) -> test::FakeLook {
        const int chosen = (technique.gather == Gather::All) + (technique.cull == Cull::Volume);
        return {chosen == 2 ? 10.0 : 40.0 + 10 * chosen};
    });
    const TuneResult result = runTune(renderer, loadScene("hall"), Technique(),
                                      {.settings = {{4, 4}}, .now = renderer.time.reader()});
    EXPECT_EQ(result.best.technique, "blinn-phong,cull=volume,gather=all");
}

TEST(Tune, KeepsToItsBudgetWhenCompilingIsSlow) {
    test::FakeRenderer renderer(tradeOff);
    renderer.compileMs = 2000;
    const TuneResult result = tuneOn(renderer, 40);
    EXPECT_LE(renderer.time.milliseconds, 40'000);
    EXPECT_FALSE(result.exhausted);
    EXPECT_GT(result.best.timing.speedup.value, 5);
}

}  // namespace
}  // namespace shadelab
