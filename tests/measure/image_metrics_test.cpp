#include "measure/image/image_metrics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "measure/regression/golden_file.hpp"
#include "measure/regression/tolerance.hpp"
#include "tests/measure/plain_flip.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

/// Overlapping rectangles of random colours: flat areas, edges and points.
Image patchwork(Size size, unsigned seed) {
    std::mt19937 random(seed);
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    const auto level = [&] { return static_cast<std::uint8_t>(below(256)); };
    Image image(size);
    for (int patch = 0; patch < 40; ++patch) {
        const Rgba8 color{level(), level(), level()};
        const int left = below(size.width);
        const int top = below(size.height);
        const int side = 1 + below(30);
        for (int y = top; y < std::min(top + side, size.height); ++y) {
            for (int x = left; x < std::min(left + side, size.width); ++x) {
                image.at(x, y) = color;
            }
        }
    }
    return image;
}

void expectPlainFlip(const Image& reference, const Image& test, double pixelsPerDegree) {
    const std::vector<double> expected = test::plainFlip(reference, test, pixelsPerDegree);
    const ImageComparison actual = compareImages(reference, test, pixelsPerDegree);
    for (std::size_t i = 0; i < expected.size(); ++i) {
        ASSERT_NEAR(actual.flip.values[i], expected[i], 1e-3)
            << "pixel " << i << " of " << test.size.width << "x" << test.size.height;
    }
    EXPECT_NEAR(actual.error.flipMean,
                std::accumulate(expected.begin(), expected.end(), 0.0) / expected.size(), 1e-4);
    EXPECT_NEAR(actual.error.flipMax, *std::max_element(expected.begin(), expected.end()), 1e-3);
}

TEST(Flip, AgreesWithThePaperAcrossTilesAndBorders) {
    for (const Size size : {Size{1, 1}, Size{70, 21}, Size{9, 133}}) {
        expectPlainFlip(patchwork(size, 1), patchwork(size, 2), kDefaultPixelsPerDegree);
    }
}

TEST(Flip, AgreesWithThePaperAtOtherViewingDistances) {
    for (const double pixelsPerDegree : {kMinPixelsPerDegree, 30.0, kMaxPixelsPerDegree}) {
        expectPlainFlip(patchwork({14, 11}, 3), patchwork({14, 11}, 4), pixelsPerDegree);
    }
}

TEST(Flip, AChangeReachesIntoTilesThatAreOtherwiseEqual) {
    const Image reference = patchwork({70, 133}, 5);
    Image changed = reference;
    changed.at(63, 127).b ^= 0x80;
    expectPlainFlip(reference, changed, 30);
    EXPECT_GT(compareImages(reference, changed).flip.values[130 * 70 + 66], 0);
}

TEST(Flip, APreparedReferenceGivesTheSameMap) {
    const Image reference = patchwork({130, 140}, 6);
    const PreparedReference prepared(reference);
    for (const unsigned seed : {6, 7, 8}) {
        const Image other = patchwork(reference.size, seed);
        EXPECT_EQ(prepared.compare(other).flip.values, compareImages(reference, other).flip.values);
    }
}

TEST(ImageMetrics, AlphaIsNotColour) {
    const ImageError error = compareImages(Image({9, 9}, {5, 6, 7, 0}), Image({9, 9}, {5, 6, 7, 255})).error;
    EXPECT_EQ(error.flipMax, 0);
    EXPECT_EQ(error.maxError, 0);
    EXPECT_EQ(error.differingPixels, 0U);
    EXPECT_FALSE(error.psnr);
}

TEST(ImageMetrics, CoveredMeanLeavesOutTheBackground) {
    Image reference({40, 1}, {0, 0, 0, 0});
    Image changed = reference;
    EXPECT_EQ(compareImages(reference, changed).error.flipCovered, 0);
    reference.at(0, 0) = {200, 0, 0, 255};
    changed.at(1, 0) = {0, 200, 0, 64};
    const ImageComparison result = compareImages(reference, changed);
    EXPECT_NEAR(result.error.flipCovered, (result.flip.values[0] + result.flip.values[1]) / 2, 1e-6);
    EXPECT_GT(result.error.flipCovered, 4 * result.error.flipMean);
}

TEST(ImageMetrics, LevelsAndWorstPixels) {
    const Image reference({5, 2}, {100, 100, 100});
    Image changed = reference;
    changed.at(1, 0) = {103, 100, 96};
    changed.at(4, 1) = {100, 110, 100};
    changed.at(0, 1) = {99, 100, 100};
    const ImageError error = compareImages(reference, changed).error;
    EXPECT_EQ(error.maxError, 10);
    EXPECT_EQ(error.differingPixels, 3U);
    EXPECT_DOUBLE_EQ(error.meanError, 18.0 / 30);
    EXPECT_NEAR(error.psnr.value_or(0), 20 * std::log10(255 / std::sqrt(126.0 / 30)), 1e-9);
    EXPECT_EQ(countPixelsAbove(reference, changed, 1), 2U);

    const std::vector<PixelDifference> worst = worstPixels(reference, changed, 2);
    ASSERT_EQ(worst.size(), 2U);
    EXPECT_EQ(std::tuple(worst[0].x, worst[0].y, worst[0].error), std::tuple(4, 1, 10));
    EXPECT_EQ(std::tuple(worst[1].x, worst[1].y, worst[1].error), std::tuple(1, 0, 4));
    EXPECT_EQ(worstPixels(reference, changed, 9).size(), 3U);

    const Image difference = differenceImage(reference, changed, 30);
    EXPECT_EQ(difference.at(1, 0), (Rgba8{90, 0, 120}));
    EXPECT_EQ(difference.at(4, 1), (Rgba8{0, 255, 0}));
}

TEST(ImageMetrics, MapColoursGrowLighterFromBlack) {
    const Image image = flipImage({{6, 1}, {0, 0.1F, 0.3F, 0.5F, 0.9F, 1}});
    EXPECT_EQ(image.at(0, 0), Rgba8{});
    const auto lightness = [](Rgba8 c) { return 2 * c.r + 7 * c.g + c.b; };
    for (int x = 1; x < 6; ++x) {
        EXPECT_GT(lightness(image.at(x, 0)), lightness(image.at(x - 1, 0)));
    }
}

TEST(ImageMetrics, RefusesWhatCannotBeCompared) {
    EXPECT_TRUE(test::contains(test::refusalOf([] { compareImages(Image({4, 3}), Image({3, 4})); }), "4x3"));
    EXPECT_TRUE(test::contains(test::refusalOf([] {
                                   compareImages(Image({1, 1}), Image({1, 1}), 0);
                               }),
                               "per degree"));
}

std::vector<std::string> problemsAt(const Image& golden, const Image& actual,
                                    const Tolerance& tolerance = {}) {
    return exceededTolerances(golden, actual, compareImages(golden, actual).error, tolerance);
}

TEST(Tolerance, DefaultsAllowRoundingButNotAShift) {
    std::mt19937 random(9);
    for (const std::uint8_t grey : {3, 60, 128, 250}) {
        const Image golden({64, 64}, {grey, grey, grey});
        Image rounded = golden;
        for (Rgba8& pixel : rounded.pixels) {
            for (std::uint8_t* channel : {&pixel.r, &pixel.g, &pixel.b}) {
                *channel = static_cast<std::uint8_t>(*channel + random() % 3 - 1);
            }
        }
        EXPECT_EQ(problemsAt(golden, rounded), std::vector<std::string>()) << int{grey};
    }
    EXPECT_FALSE(problemsAt(Image({9, 9}, {90, 90, 90}), Image({9, 9}, {91, 91, 91})).empty());
}

TEST(Tolerance, EachLimitActsAlone) {
    const Image golden({32, 32}, {90, 90, 90});
    Image actual = golden;
    actual.at(3, 3).r = 92;
    actual.at(9, 9).g = 80;
    EXPECT_TRUE(test::contains(problemsAt(golden, actual).at(0), "max error 10 is above 1 in 2 pixels"));
    EXPECT_EQ(problemsAt(golden, actual, {.outliers = 1}).size(), 1U);
    EXPECT_TRUE(problemsAt(golden, actual, {.outliers = 2}).empty());
    EXPECT_TRUE(problemsAt(golden, actual, {.maxError = 10}).empty());
    EXPECT_TRUE(
        test::contains(problemsAt(golden, actual, {.maxError = 10, .meanError = 0}).at(0), "mean error"));
    EXPECT_TRUE(test::contains(problemsAt(golden, actual, {.maxError = 10, .flipMean = 0}).at(0), "FLIP"));
}

TEST(Tolerance, ThePlaceOfAFailureHoldsThePixelThatFailed) {
    const Image golden({128, 64}, {90, 90, 90});
    Image actual = golden;
    for (int pixel = 0; pixel < 40 * 40; ++pixel) {
        actual.at(pixel % 40, pixel / 40).r = 91;
    }
    actual.at(120, 50).g = 116;
    const ImageError error = compareImages(golden, actual).error;
    const ImageRegion place = placeOfFailure(golden, actual, error, {});
    EXPECT_EQ(std::pair(place.x, place.y), std::pair(96, 32));
    EXPECT_LT(placeOfFailure(golden, actual, error, {.maxError = 30, .flipPatch = 0}).x, 10);
}

TEST(GoldenFile, CarriesItsDriverAndSurvivesTruncation) {
    const std::string png = encodeGolden(patchwork({5, 5}, 1), "Grafik™, 1.0");
    EXPECT_EQ(goldenDriver(png), "Grafik™, 1.0");
    // The checksum is from zlib's crc32.
    EXPECT_TRUE(test::contains(png, "1.0\x7D\x4E\x6C\x6A"));
    for (std::size_t length = 0; length + 12 < png.size(); ++length) {
        EXPECT_EQ(goldenDriver(png.substr(0, length)), "");
    }
}

}  // namespace
}  // namespace shadelab
