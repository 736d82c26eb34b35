#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace shadelab {

/// In pixels.
struct Size {
    int width = 0;
    int height = 0;

    [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(width) * height; }
    bool operator==(const Size&) const = default;
};

enum class Wrap { Repeat, Clamp, Mirror };

inline int wrappedTexel(int texel, int length, Wrap wrap) {
    if (wrap == Wrap::Clamp || (texel >= 0 && texel < length)) {
        return std::clamp(texel, 0, length - 1);
    }
    const int period = wrap == Wrap::Mirror ? 2 * length : length;
    const int rest = texel % period;
    const int place = rest < 0 ? rest + period : rest;
    return place < length ? place : period - 1 - place;
}

struct Rgba8 {
    std::uint8_t r = 0;
    std::uint8_t g = 0;
    std::uint8_t b = 0;
    std::uint8_t a = 255;

    bool operator==(const Rgba8&) const = default;
};

template <typename Pixel>
struct BasicImage {
    Size size;
    std::vector<Pixel> pixels;

    BasicImage() = default;
    explicit BasicImage(Size extent, Pixel fill = {}) : size(extent), pixels(extent.area(), fill) {}

    Pixel& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * size.width + x]; }
    [[nodiscard]] const Pixel& at(int x, int y) const {
        return pixels[static_cast<std::size_t>(y) * size.width + x];
    }
    bool operator==(const BasicImage&) const = default;
};

/// Top row first. In a rendered image, alpha is the share of the pixel that geometry covers.
using Image = BasicImage<Rgba8>;

inline Image madeOpaque(Image image) {
    for (Rgba8& pixel : image.pixels) {
        pixel.a = 255;
    }
    return image;
}

}  // namespace shadelab
