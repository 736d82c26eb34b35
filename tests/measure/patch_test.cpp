#include <gtest/gtest.h>

#include <random>

#include "measure/image/image_metrics.hpp"

namespace shadelab::test {

TEST(WorstPatch, IsTheLargestMeanOverAnySquareOrOverASmallerImage) {
    std::mt19937 random(5);
    for (const Size size : {Size{70, 45}, Size{20, 50}, Size{9, 7}}) {
        const Image reference(size, {90, 120, 60});
        Image damaged = reference;
        for (int spot = 0; spot < 30; ++spot) {
            damaged.pixels[random() % size.area()].g = 250;
        }
        const auto [error, flip] = compareImages(reference, damaged);
        const Size patch{std::min(size.width, 32), std::min(size.height, 32)};
        const auto meanFrom = [&, &values = flip.values](int left, int top) {
            double sum = 0;
            for (int i = 0; i < patch.width * patch.height; ++i) {
                sum += values[(top + i / patch.width) * size.width + left + i % patch.width];
            }
            return sum / static_cast<double>(patch.area());
        };
        double worst = 0;
        for (int top = 0; top + patch.height <= size.height; ++top) {
            for (int left = 0; left + patch.width <= size.width; ++left) {
                worst = std::max(worst, meanFrom(left, top));
            }
        }
        EXPECT_NEAR(error.flipPatch, worst, 1e-9);
        EXPECT_NEAR(meanFrom(error.worstPatch.x, error.worstPatch.y), worst, 1e-9);
        EXPECT_EQ(compareImages(reference, reference).error.flipPatch, 0);
    }
}

TEST(Flicker, IsOnlyTheChangeThatTheReferenceLacks) {
    const auto added = [](std::uint8_t referenceBefore, std::uint8_t testBefore, std::uint8_t test) {
        const auto red = [](std::uint8_t level) { return Image({1, 1}, {level, 0, 0}); };
        return withAddedChange(red(referenceBefore), red(100), red(testBefore), red(test)).at(0, 0).r - 100;
    };
    EXPECT_EQ(added(100, 130, 130), 0) << "a steady error";
    EXPECT_EQ(added(80, 110, 130), 0) << "the reference's own motion";
    EXPECT_EQ(added(100, 95, 105), 9);
    EXPECT_EQ(added(97, 105, 95), -6);
}

}  // namespace shadelab::test
