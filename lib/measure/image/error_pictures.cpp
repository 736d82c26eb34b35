// The pictures that show where two images differ.
#include <algorithm>
#include <array>
#include <cmath>

#include "measure/image/image_metrics.hpp"

namespace shadelab {

Rgba8 flipColor(float flip) {
    // Lightness rises evenly, so the order survives grey print and colour blindness.
    static constexpr std::array<Rgba8, 6> kStops{
        {{0, 0, 0}, {58, 16, 110}, {140, 40, 130}, {220, 74, 100}, {253, 158, 104}, {252, 252, 190}}};
    const float position = std::clamp(flip, 0.0F, 1.0F) * (kStops.size() - 1);
    const std::size_t stop = std::min(static_cast<std::size_t>(position), kStops.size() - 2);
    const float share = position - static_cast<float>(stop);
    const auto blend = [&](std::uint8_t Rgba8::*channel) {
        const float from = kStops[stop].*channel;
        return static_cast<std::uint8_t>(std::lround(from + share * (kStops[stop + 1].*channel - from)));
    };
    return {blend(&Rgba8::r), blend(&Rgba8::g), blend(&Rgba8::b)};
}

Image flipImage(const FlipMap& flip) {
    constexpr int kSteps = 1024;
    std::vector<Rgba8> colors;
    for (int step = 0; step <= kSteps; ++step) {
        colors.push_back(flipColor(static_cast<float>(step) / kSteps));
    }
    Image image(flip.size);
    std::transform(flip.values.begin(), flip.values.end(), image.pixels.begin(), [&](float value) {
        return colors[static_cast<std::size_t>(std::clamp(value, 0.0F, 1.0F) * kSteps)];
    });
    return image;
}

Image withOutline(Image image, const ImageRegion& region) {
    const int width = 1 + std::max(image.size.width, image.size.height) / 500;
    const int right = region.x + region.size.width;
    const int bottom = region.y + region.size.height;
    for (int y = std::max(region.y - width, 0); y < std::min(bottom + width, image.size.height); ++y) {
        for (int x = std::max(region.x - width, 0); x < std::min(right + width, image.size.width); ++x) {
            if (x < region.x || x >= right || y < region.y || y >= bottom) {
                image.at(x, y) = {0, 230, 255};  // No FLIP value has this colour.
            }
        }
    }
    return image;
}

Image enlargedPair(const Image& left, const Image& right, const ImageRegion& region) {
    constexpr int kZoom = 6;
    const int width = region.size.width * kZoom;
    Image result({2 * width + kZoom, region.size.height * kZoom}, {255, 255, 255});
    for (int y = 0; y < result.size.height; ++y) {
        for (int x = 0; x < width; ++x) {
            result.at(x, y) = left.at(region.x + x / kZoom, region.y + y / kZoom);
            result.at(width + kZoom + x, y) = right.at(region.x + x / kZoom, region.y + y / kZoom);
        }
    }
    return result;
}

Image withAddedChange(const Image& referenceBefore, const Image& reference, const Image& testBefore,
                      const Image& test) {
    Image result = reference;
    for (std::size_t i = 0; i < result.pixels.size(); ++i) {
        for (const auto channel : {&Rgba8::r, &Rgba8::g, &Rgba8::b}) {
            const int level = reference.pixels[i].*channel;
            const int change = test.pixels[i].*channel - testBefore.pixels[i].*channel;
            const int added =
                std::max(std::abs(change) - std::abs(level - referenceBefore.pixels[i].*channel) - 1, 0);
            // Where there is no room in the change's own direction, it shows as well in the other.
            const int wanted = level + (change < 0 ? -added : added);
            result.pixels[i].*channel = static_cast<std::uint8_t>(
                std::clamp(wanted < 0 || wanted > 255 ? 2 * level - wanted : wanted, 0, 255));
        }
    }
    return result;
}

}  // namespace shadelab
