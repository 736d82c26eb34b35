#include "culling/frame_budget.hpp"

#include <gtest/gtest.h>

#include <deque>

#include "tests/culling/fixtures.hpp"

namespace shadelab {
namespace {

/// A renderer whose samples fall with the threshold, and whose noisy timings arrive three frames late.
class BudgetPlant {
public:
    double load = 1;
    float threshold = 0.085F;

    [[nodiscard]] double frameMs() const { return 4 + load * 0.8 / (0.01 + threshold); }

    void run(int frames, double targetMs) {
        for (int frame = 0; frame < frames; ++frame) {
            pending_.push_back(frameMs() * dice_.between(0.95, 1.05));
            threshold = budget_.update(threshold, pending_.front(), targetMs);
            pending_.pop_front();
        }
    }

private:
    FrameBudget budget_;
    Dice dice_{1};
    std::deque<double> pending_{0, 0, 0};
};

TEST(FrameBudget, SettlesOnTheTargetAndFollowsTheLoad) {
    BudgetPlant plant;
    for (const double load : {1.0, 6.0, 0.5}) {
        plant.load = load;
        plant.run(60, 16);
        for (int frame = 0; frame < 100; ++frame) {
            plant.run(1, 16);
            ASSERT_NEAR(plant.frameMs(), 16, 0.8) << "load " << load << ", frame " << frame;
        }
    }
}

TEST(FrameBudget, RestsAtALimitAndRecoversFromIt) {
    BudgetPlant plant;
    plant.run(500, 1);
    EXPECT_EQ(plant.threshold, FrameBudget::kMaxThreshold);
    plant.run(60, 16);
    EXPECT_NEAR(plant.frameMs(), 16, 0.8);
    plant.run(500, 1000);
    EXPECT_EQ(plant.threshold, FrameBudget::kMinThreshold);
}

TEST(FrameBudget, IgnoresOneSlowFrame) {
    FrameBudget budget;
    for (const double frameMs : {16.0, 16.0, 16.0, 900.0, 16.0, 16.0}) {
        EXPECT_EQ(budget.update(0.1F, frameMs, 16), 0.1F);
    }
}

}  // namespace
}  // namespace shadelab
