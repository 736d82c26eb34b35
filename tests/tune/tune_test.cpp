#include "tune/tune.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/error.hpp"
#include "tests/support/fake_device.hpp"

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
