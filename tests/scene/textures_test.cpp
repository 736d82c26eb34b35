#include <gtest/gtest.h>

#include <random>

#include "scene/height_map.hpp"
#include "scene/mipmaps.hpp"

namespace shadelab {
namespace {

TEST(Mipmaps, AverageColourAsLightAndDataAsNumbers) {
    Image image({2, 1}, {0, 0, 0, 0});
    image.at(1, 0) = {255, 255, 255, 255};
    EXPECT_EQ(mipmapsBelow(image, Encoding::Srgb).at(0).at(0, 0), (Rgba8{188, 188, 188, 128}));
    EXPECT_EQ(mipmapsBelow(image, Encoding::Linear).at(0).at(0, 0), (Rgba8{128, 128, 128, 128}));
}

TEST(Mipmaps, KeepEveryFlatColour) {
    for (int level = 0; level < 256; ++level) {
        const auto byte = static_cast<std::uint8_t>(level);
        const Rgba8 color{byte, byte, byte, byte};
        ASSERT_EQ(shrunkToFit(Image({7, 3}, color), 4, Encoding::Srgb), Image({4, 3}, color)) << level;
    }
}

TEST(Mipmaps, OddSizesLoseNoPixel) {
    std::mt19937 random(4);
    Image image({37, 11});
    double mean = 0;
    for (Rgba8& pixel : image.pixels) {
        pixel.r = static_cast<std::uint8_t>(random());
        mean += pixel.r / (37.0 * 11);
    }
    const std::vector<Image> levels = mipmapsBelow(image, Encoding::Linear);
    ASSERT_EQ(levels.size(), 5U);
    EXPECT_EQ(levels[1].size, (Size{9, 2}));
    EXPECT_NEAR(levels.back().at(0, 0).r, mean, 1);
}

TEST(HeightMaps, NormalsLeanDownhillAtAnyResolution) {
    for (const int side : {8, 256}) {
        // Rises by a quarter of the range to the right, and by half toward the top.
        HeightMap map{{side, side}, {}};
        for (int i = 0; i < side * side; ++i) {
            const int row = i / side;
            map.heights.push_back(
                static_cast<std::uint16_t>(65536 * (0.25 * (i % side) + 0.5 * (side - row)) / side));
        }
        // (-1, -2, 1) over its length.
        EXPECT_EQ(normalMapFrom(map, 4, Wrap::Clamp, Wrap::Clamp), Image({side, side}, {75, 23, 180, 255}));
    }
}

}  // namespace
}  // namespace shadelab
