#include "measure/image/small_features.hpp"

#include <gtest/gtest.h>

#include <random>

namespace shadelab {
namespace {

Image skyImage() {
    Image sky({320, 180});
    for (int y = 0; y < sky.size.height; ++y) {
        std::fill_n(&sky.at(0, y), sky.size.width, Rgba8{40, 60, static_cast<std::uint8_t>(60 + y / 2)});
    }
    return sky;
}

Image withBox(Image image, ImageRegion box, Rgba8 color) {
    for (int y = box.y; y < box.y + box.size.height; ++y) {
        std::fill_n(&image.at(box.x, y), box.size.width, color);
    }
    return image;
}

Image withStars(Image image, int count, int shift = 0, Rgba8 color = {250, 250, 250}) {
    for (int star = 0; star < count; ++star) {
        image.at(20 + 35 * (star % 8) + shift, 20 + 33 * (star / 8)) = color;
    }
    return image;
}

ImageError lossOf(const Image& reference, const Image& test) {
    ImageError error = compareImages(reference, test).error;
    SmallFeatures(reference).findLoss(test, error);
    return error;
}

TEST(SmallFeatures, MissingStarsAreSeenThoughThePatchIsWithinItsLimit) {
    const ImageError error = lossOf(withStars(skyImage(), 40), withStars(skyImage(), 36));
    EXPECT_LT(error.flipPatch, 0.03);
    EXPECT_GT(error.lostFeatures, 1);
}

TEST(SmallFeatures, AStarSurvivesAPixelAwayOrALittleDimmer) {
    const Image reference = withStars(skyImage(), 40);
    EXPECT_EQ(lossOf(reference, withStars(skyImage(), 40, 1)).lostFeatures, 0);
    EXPECT_EQ(lossOf(reference, withStars(skyImage(), 40, 0, {170, 170, 200})).lostFeatures, 0);
    EXPECT_GT(lossOf(reference, withStars(skyImage(), 40, 3)).lostFeatures, 1);
}

TEST(SmallFeatures, OneDarkStrokeIsMissedBesideALongLineThatStays) {
    const Image lined = withBox(Image({320, 180}, {220, 220, 220}), {0, 30, {320, 2}}, {0, 0, 0});
    const ImageError error = lossOf(withBox(lined, {200, 100, {1, 10}}, {0, 0, 0}), lined);
    EXPECT_GT(error.lostFeatures, 1);
    EXPECT_NEAR(error.worstFeature.x + 8, 200, 8);
    EXPECT_NEAR(error.worstFeature.y + 8, 105, 8);
}

TEST(SmallFeatures, SpecksInNoiseAndLargeShapesAreNotFeatures) {
    Image rock({320, 180});
    std::mt19937 random(1);
    for (Rgba8& pixel : rock.pixels) {
        pixel.r = pixel.g = pixel.b = static_cast<std::uint8_t>(80 + random() % 60);
    }
    EXPECT_EQ(lossOf(withStars(rock, 40), Image(rock.size, {110, 110, 110})).lostFeatures, 0);
    EXPECT_EQ(lossOf(withBox(skyImage(), {50, 50, {20, 20}}, {250, 250, 250}), skyImage()).lostFeatures, 0);
}

}  // namespace
}  // namespace shadelab
