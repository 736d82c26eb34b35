#include "measure/profile/pass_times.hpp"

#include <gtest/gtest.h>

#include <array>
#include <numeric>

namespace shadelab {
namespace {

/// Preparing takes 2 ms, and then the passes take 10, 0 and 28.
class ThreePasses : public Pipeline {
public:
    double now = 0;

    [[nodiscard]] std::vector<std::string> passes() const override {
        return {"Draws depth. Then more.", "Idles.", "Lights."};
    }
    void drawPasses(const Frame& /*frame*/, std::size_t count) override {
        constexpr std::array kCosts{10.0, 0.0, 28.0};
        now += std::accumulate(kCosts.begin(), kCosts.begin() + static_cast<int>(count), 2.0);
    }
    void draw(const Frame& frame) override { drawPasses(frame, 3); }
    void finish() override {}
    Image read() override { return {}; }
    FrameCounts count(const Frame& /*frame*/) override { return {}; }
    void retune(const Technique& /*technique*/) override {}
    [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

private:
    RenderSettings settings_;
};

TEST(PassTimes, FindWhatEachPassAdds) {
    ThreePasses pipeline;
    const std::vector<Frame> frames(1);
    const std::vector<PassShare> passes =
        timePasses(pipeline, frames, {.now = [&] { return pipeline.now; }}).passes;
    const std::array expected{2.0, 10.0, 0.0, 28.0};
    ASSERT_EQ(passes.size(), expected.size());
    for (std::size_t pass = 0; pass < passes.size(); ++pass) {
        EXPECT_NEAR(passes[pass].ms, expected.at(pass), 1e-6);
        EXPECT_NEAR(passes[pass].share.value, expected.at(pass) / 40, 1e-6);
    }
    EXPECT_EQ(passes[1].name, "Draws depth");
    EXPECT_EQ(passes[3].name, "Lights");
}

}  // namespace
}  // namespace shadelab
