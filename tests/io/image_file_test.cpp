#include "io/images/image_file.hpp"

#include <gtest/gtest.h>

#include "io/images/jpeg_depth.hpp"
#include "io/images/texture_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

std::string rawBytes(std::initializer_list<int> values) {
    std::string bytes;
    for (const int value : values) {
        bytes += static_cast<char>(value);
    }
    return bytes;
}

std::string pngNumber(std::size_t value) {
    const int number = static_cast<int>(value);
    return rawBytes({number >> 24, number >> 16, number >> 8, number});
}

/// Checksums are left at zero, as the decoder does not read them.
std::string pngChunk(const std::string& type, const std::string& data) {
    return pngNumber(data.size()) + type + data + pngNumber(0);
}

/// Holds one uncompressed row.
std::string pngOfRow(Size size, int depth, int colorType, const std::string& row,
                     const std::string& chunks = "") {
    const int length = static_cast<int>(row.size()) + 1;
    return "\x89PNG\r\n\x1a\n" +
           pngChunk("IHDR",
                    pngNumber(size.width) + pngNumber(size.height) + rawBytes({depth, colorType, 0, 0, 0})) +
           chunks +
           pngChunk("IDAT", rawBytes({0x78, 1, 1, length, 0, ~length, 255, 0}) + row + pngNumber(0)) +
           pngChunk("IEND", "");
}

std::vector<Rgba8> pixelsOf(const std::string& file) {
    return decodeImage(file, "picture").pixels;
}

Image noiseImage(Size size) {
    std::mt19937 random(6);
    Image image(size);
    for (Rgba8& pixel : image.pixels) {
        pixel = {static_cast<std::uint8_t>(random()), static_cast<std::uint8_t>(random()),
                 static_cast<std::uint8_t>(random())};
    }
    return image;
}

TEST(ImageFiles, ReadGreyPaletteAlphaAndSixteenBits) {
    using Pixels = std::vector<Rgba8>;
    EXPECT_EQ(pixelsOf(pngOfRow({3, 1}, 1, 0, rawBytes({0b01000000}))),
              (Pixels{{0, 0, 0}, {255, 255, 255}, {0, 0, 0}}));
    EXPECT_EQ(pixelsOf(pngOfRow({1, 1}, 8, 4, rawBytes({9, 70}))), (Pixels{{9, 9, 9, 70}}));
    EXPECT_EQ(pixelsOf(pngOfRow({1, 1}, 16, 2, rawBytes({1, 1, 2, 2, 200, 200}))), (Pixels{{1, 2, 200}}));
    const std::string palette =
        pngChunk("PLTE", rawBytes({1, 2, 3, 4, 5, 6})) + pngChunk("tRNS", rawBytes({7}));
    EXPECT_EQ(pixelsOf(pngOfRow({2, 1}, 8, 3, rawBytes({1, 0}), palette)), (Pixels{{4, 5, 6}, {1, 2, 3, 7}}));
}

TEST(ImageFiles, HeightsKeepAllTheirBits) {
    EXPECT_EQ(decodeHeightMap(pngOfRow({2, 1}, 16, 0, rawBytes({1, 2, 1, 3})), "h").heights,
              (std::vector<std::uint16_t>{258, 259}));
    EXPECT_EQ(decodeHeightMap(pngOfRow({1, 1}, 8, 0, rawBytes({255})), "h").heights.at(0), 65535);
}

TEST(ImageFiles, AnOddWidthSurvivesWriting) {
    const Image image = noiseImage({13, 7});
    EXPECT_EQ(decodeImage(encodePng(image), "picture"), image);
}

TEST(ImageFiles, EveryTruncationIsRefused) {
    const std::string pixels(60 * 3, 'x');
    const std::string tga = rawBytes({0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 20, 0, 3, 0, 24, 0}) + pixels;
    const std::string bmp =
        "BM" + rawBytes({0, 0, 0, 0, 0, 0, 0, 0, 26, 0, 0, 0, 12, 0, 0, 0, 20, 0, 3, 0, 1, 0, 24, 0}) +
        pixels;
    for (const std::string& file : {encodePng(noiseImage({20, 3})), tga, bmp}) {
        ASSERT_EQ(pixelsOf(file).size(), 60U);
        for (std::size_t length = 0; length < file.size(); ++length) {
            ASSERT_TRUE(
                test::contains(test::refusalOf([&] { pixelsOf(file.substr(0, length)); }), "picture: "))
                << length << " of " << file.size();
        }
    }
}

TEST(ImageFiles, AHeaderThatClaimsTooMuchIsRefusedBeforeDecoding) {
    EXPECT_TRUE(test::contains(test::refusalOf([] {
                                   pixelsOf(pngOfRow({70000, 70000}, 8, 2, ""));
                               }),
                               "70000x70000; the limit"));
    EXPECT_TRUE(test::contains(test::refusalOf([] {
                                   pixelsOf(pngOfRow({16000, 16000}, 8, 2, ""));
                               }),
                               "truncated"));
}

TEST(BumpMaps, NormalsAreKeptAndHeightsConverted) {
    Image normals({4, 4}, {128, 128, 255});
    normals.at(1, 1) = {218, 128, 218};
    normals.at(2, 2) = {0, 0, 0};
    EXPECT_EQ(decodeBumpMap(encodePng(normals), "n"), normals);
    EXPECT_EQ(decodeBumpMap(encodePng(Image({4, 4}, {200, 200, 200})), "h"), Image({4, 4}, {128, 128, 255}));
    EXPECT_FALSE(looksLikeNormalMap(noiseImage({32, 32})));
}

TEST(JpegDepth, IsTheLaterPictureThatSaysSo) {
    const auto picture = [](const std::string& content) { return "\xff\xd8\xff\xe1" + content + "\xff\xd9"; };
    const std::string photo = picture("depthData" + picture("a thumbnail"));
    const std::string depth = picture("xmlns:depthData");
    const std::string file = photo + picture("a gain map") + depth + picture("a matte");
    EXPECT_EQ(depthMapInJpeg(file), depth);
    EXPECT_EQ(depthMapInJpeg(photo), std::nullopt);
    EXPECT_EQ(depthMapInJpeg("BM" + file), std::nullopt);
}

}  // namespace
}  // namespace shadelab
