// The search alone, on a cost and a judge that are formulas.
#include "tune/search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "scenefile/scene_file.hpp"
#include "tests/support/fake_device.hpp"

namespace shadelab {
namespace {

/// An image shader whose rates and edits each have a cost and an error.
struct FakeShader {
    double bestStep = 4;
    double errorPerThreshold = 10;
    double unseenFactor = 1.2;  ///< How much worse the other views are than the first.
    double rateGain = 5;
    std::vector<std::pair<double, double>> edits = {{1.2, 0.1}, {2, 0.4}};  ///< Speed-ups, and errors.
    double errorPromised = 1;                                               ///< Of what an edit's really is.
    double secondsToDraw = 0.3;
};

class FakeParts final : public Judge, public Cost, public EditSource {
public:
    explicit FakeParts(FakeShader shader) : shader_(std::move(shader)) {}

    test::VirtualTime time;
    SearchCounts counts;
    int rejections = 0;
    std::vector<std::string> glances;

    std::vector<Candidate> run(double seconds, bool edits, bool isFixed = false) {
        Budget budget(seconds, time.reader());
        const OptionSpace space{.reference = reference_, .views = {frameAt(scene_, 0)}, .isFixed = isFixed};
        return search({reference_}, {space, *this, *this, edits ? this : nullptr, budget, counts});
    }

    [[nodiscard]] double trueCost(const Technique& technique) const {
        const double misfit = std::abs(std::log2(technique.step / shader_.bestStep));
        const double gain =
            technique.rate == Rate::Adaptive
                ? shader_.rateGain * std::pow(10 * technique.threshold, 0.4) / (1 + 0.3 * misfit)
            : technique.rate == Rate::Pixel ? 1
                                            : 50;
        return 100 / gain / editOf(technique).first;
    }

    [[nodiscard]] double trueError(const Technique& technique, double viewFactor) const {
        const double ofRate = technique.rate == Rate::Adaptive
                                  ? shader_.errorPerThreshold * technique.threshold
                              : technique.rate == Rate::Pixel ? 0
                                                              : 3;
        return viewFactor * std::hypot(ofRate, editOf(technique).second);
    }

    bool glance(Candidate& candidate) override {
        glances.push_back(toString(candidate.technique));
        judge(candidate, 1, hardest_);
        return true;
    }
    void confirm(Candidate& candidate) override { judge(candidate, 6, hardest_ = shader_.unseenFactor); }
    double estimate(const Candidate& candidate) override { return trueCost(candidate.technique); }
    Estimate compare(const Candidate& base, const Candidate& other) override {
        const double gain = trueCost(base.technique) / trueCost(other.technique);
        return {gain, 0.99 * gain, 1.01 * gain};
    }

    [[nodiscard]] bool hasWork() const override { return offers_.size() < shader_.edits.size(); }
    void work(const Candidate& /*leader*/, double /*errorShare*/, double seconds) override {
        const double taken = std::min(seconds, workLeft_);
        time.milliseconds += 1000 * taken;
        if ((workLeft_ -= taken) > 0) {
            return;
        }
        workLeft_ = kSecondsForEdit;
        const auto [speedup, error] = shader_.edits[offers_.size()];
        offers_.push_back(
            {std::make_shared<const Model>(*reference_.model), speedup, error * shader_.errorPromised});
    }
    [[nodiscard]] std::vector<EditedModel> offers() const override { return offers_; }
    void reject(const Candidate& /*wrong*/) override { ++rejections; }

private:
    [[nodiscard]] std::pair<double, double> editOf(const Technique& technique) const {
        const auto found = std::ranges::find(offers_, technique.model, &EditedModel::model);
        return found == offers_.end() ? std::pair(1.0, 0.0) : shader_.edits[found - offers_.begin()];
    }

    void judge(Candidate& candidate, int views, double viewFactor) {
        time.milliseconds += 1000 * views * shader_.secondsToDraw;
        candidate.judgement.errorBudgetFraction = trueError(candidate.technique, viewFactor);
        candidate.judgement.error.flipCovered = 0.03 * candidate.judgement.errorBudgetFraction;
    }

    FakeShader shader_;
    Scene scene_ = loadScene("dunes");
    Technique reference_ = parseTechnique("source");
    double hardest_ = 1;
    static constexpr double kSecondsForEdit = 6;
    double workLeft_ = kSecondsForEdit;
    std::vector<EditedModel> offers_;
};

double winningCost(const FakeShader& shader, double seconds, bool edits, bool isFixed = false) {
    FakeParts parts(shader);
    const std::vector<Candidate> front = parts.run(seconds, edits, isFixed);
    EXPECT_TRUE(front.empty() || parts.trueError(front.back().technique, shader.unseenFactor) <= 1);
    return front.empty() ? 100 : parts.trueCost(front.back().technique);
}

TEST(Search, FindsTheBestRateEditAndThresholdTogether) {
    // With the second edit, the threshold may be sqrt(1 / 1.2^2 - 0.4^2) / 10.
    const double best = 100 / (2 * 5 * std::pow(std::sqrt(1 / 1.44 - 0.16), 0.4));
    EXPECT_NEAR(winningCost({.bestStep = 16}, 600, true), best, 0.03 * best);
}

TEST(Search, FitsAThresholdThatIsFarTooLooseAtItsDefault) {
    const double best = 100 / (20 * std::pow(10 / (1.2 * 400), 0.4));
    EXPECT_NEAR(winningCost({.errorPerThreshold = 400, .rateGain = 20}, 600, false), best, 0.03 * best);
}

TEST(Search, MoreFreedomNeverEndsAtASlowerWinner) {
    std::mt19937 random(5);
    const auto between = [&](double low, double high) {
        return low * std::pow(high / low, (random() % 1000) / 999.0);
    };
    for (int run = 0; run < 60; ++run) {
        const FakeShader shader{
            std::exp2(1 + random() % 4),
            between(3, 40),
            between(1, 2),
            between(0.7, 20),
            {{between(1.01, 1.3), between(0.01, 0.5)}, {between(1.3, 3), between(0.3, 2)}},
            between(0.2, 1)};
        // Thresholds are fitted to within a few percent.
        const double withBoth = winningCost(shader, 60, true) / 1.04;
        EXPECT_LE(withBoth, winningCost(shader, 60, false)) << run;
        EXPECT_LE(withBoth, winningCost(shader, 60, true, true)) << run;
    }
}

TEST(Search, UsesItsBudgetAndIsExhaustedOnlyWhenNothingIsLeft) {
    FakeParts whole({});
    whole.run(600, true);
    ASSERT_TRUE(whole.counts.exhausted);
    for (const double share : {0.001, 0.2, 0.5, 0.9}) {
        FakeParts cut({});
        const double seconds = share * whole.time.milliseconds / 1000;
        cut.run(seconds, true);
        EXPECT_FALSE(cut.counts.exhausted) << share;
        // It may stop early, or go on, by one trial.
        EXPECT_NEAR(cut.time.milliseconds / 1000, seconds, 4) << share;
    }
}

TEST(Search, KeepsTheRateAndBlamesTheEditsWhenTheyAreWorseThanPromised) {
    FakeParts parts({.edits = {{3, 2.5}}, .errorPromised = 0.1});
    const std::vector<Candidate> front = parts.run(600, true);
    EXPECT_GT(parts.rejections, 0);
    EXPECT_NEAR(front.back().technique.threshold, 0.1 / 1.2, 0.005);
}

TEST(Search, TriesNoOptionWhenTheyAreFixed) {
    FakeParts parts({});
    EXPECT_NEAR(parts.run(600, true, true).back().speedup, 2, 1e-9);
    EXPECT_EQ(parts.glances, (std::vector<std::string>{"source", "source"}));
}

}  // namespace
}  // namespace shadelab
