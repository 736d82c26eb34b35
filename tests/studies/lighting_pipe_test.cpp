#include "studies/lighting_pipe.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "cpu/cpu_renderer.hpp"
#include "scenefile/scene_file.hpp"
#include "studies/workbench.hpp"

namespace shadelab::studies {
namespace {

using Order = std::vector<std::size_t>;

/// F is a fixed sample, a an adaptive one, and a dot is interpolated.
std::vector<PixelKind> scanline(std::string_view picture) {
    std::vector<PixelKind> pixels;
    for (const char letter : picture) {
        pixels.push_back(letter == 'F'   ? PixelKind::Fixed
                         : letter == 'a' ? PixelKind::Adaptive
                                         : PixelKind::Interpolated);
    }
    return pixels;
}

TEST(LightingPipe, RegularSamplesAloneGiveTwoPixelsAClock) {
    std::vector<PixelKind> pixels(8000, PixelKind::Interpolated);
    for (std::size_t i = 0; i < pixels.size(); i += 8) {
        pixels[i] = PixelKind::Fixed;
    }
    const PipeRun run = simulate({}, pixels);
    EXPECT_EQ(run.clocks, 999 * 4 + 20);
    EXPECT_EQ(run.utilisation, 1);
    EXPECT_NEAR(run.pixelsPerClock, 2, 0.01);
}

TEST(LightingPipe, EachLevelOfSubdivisionWaitsForTheLatency) {
    // They enter at clocks 0, 4, 24, 44, 48 and 64.
    const PipeRun run = simulate({}, scanline("Faa.a.a.F"));
    EXPECT_EQ(run.order, (Order{0, 8, 4, 2, 6, 1}));
    EXPECT_EQ(run.clocks, 64 + 20);
    EXPECT_DOUBLE_EQ(run.utilisation, 6.0 / 17);
}

TEST(LightingPipe, LookingAheadFillsTheWait) {
    const std::vector<PixelKind> pixels = scanline("F.a.F...F...F...F...F...F");
    EXPECT_EQ(simulate({}, pixels).order, (Order{0, 4, 8, 12, 16, 20, 2, 24}));
    EXPECT_EQ(simulate({}, pixels).clocks, 28 + 20);
    EXPECT_EQ(simulate({.looksAhead = false}, pixels).order, (Order{0, 4, 2, 8, 12, 16, 20, 24}));
    EXPECT_EQ(simulate({.looksAhead = false}, pixels).clocks, 44 + 20);
    EXPECT_EQ(simulate({}, {}).clocks, 0);
}

TEST(LightingPipe, LightsEverySampleOnceAndNoFasterThanItsRate) {
    std::mt19937 random(1);
    for (int trial = 0; trial < 100; ++trial) {
        std::string picture = "F";
        Order samples{0};
        while (picture.size() < 60 || picture.back() != 'F') {
            picture += "Faa....."[random() % 8];
            if (picture.back() != '.') {
                samples.push_back(picture.size() - 1);
            }
        }
        PipeRun run = simulate({}, scanline(picture));
        std::sort(run.order.begin(), run.order.end());
        ASSERT_EQ(run.order, samples) << picture;
        ASSERT_GE(run.clocks, 4 * std::ssize(samples) + 16) << picture;
    }
}

TEST(LightingPipe, ReadsTheSamplesThatTheRendererCounted) {
    const std::unique_ptr<Renderer> renderer = createCpuRenderer(1);
    const auto pipeline = renderer->createPipeline(parseTechnique("phong,rate=adaptive-1d"),
                                                   {{128, 128}, 1, DebugView::Samples});
    const FrameCounts counts = pipeline->count(frameAt(loadScene("spot-room"), 0));
    const std::vector<PixelKind> kinds = pixelKindsOf(pipeline->read());
    const auto count = [&](PixelKind kind) {
        return static_cast<std::uint64_t>(std::count(kinds.begin(), kinds.end(), kind));
    };
    EXPECT_GT(counts.adaptivePixels, 0U);
    EXPECT_EQ(count(PixelKind::Adaptive), counts.adaptivePixels);
    EXPECT_EQ(count(PixelKind::Fixed), counts.edgePixels + counts.regularPixels);
    EXPECT_EQ(count(PixelKind::Interpolated), counts.interpolatedPixels);
}

}  // namespace
}  // namespace shadelab::studies
