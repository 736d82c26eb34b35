#pragma once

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

struct Rgba8 {
    std::uint8_t r = 0;
    std::uint8_t g = 0;
    std::uint8_t b = 0;
    std::uint8_t a = 255;

    bool operator==(const Rgba8&) const = default;
};

/// Top row first. In a rendered image, alpha is the share of the pixel that geometry covers.
struct Image {
    Size size;
    std::vector<Rgba8> pixels;

    Image() = default;
    explicit Image(Size extent, Rgba8 fill = {}) : size(extent), pixels(extent.area(), fill) {}

    Rgba8& at(int x, int y) { return pixels[static_cast<std::size_t>(y) * size.width + x]; }
    [[nodiscard]] const Rgba8& at(int x, int y) const {
        return pixels[static_cast<std::size_t>(y) * size.width + x];
    }
    bool operator==(const Image&) const = default;
};

}  // namespace shadelab
