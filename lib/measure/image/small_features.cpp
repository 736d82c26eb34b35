// A morphological opening removes whatever is brighter than its ground and narrower than its window, so the
// image less its opening (the top-hat transform) holds just the small bright features. The inverted image
// gives the dark ones. Rock and water are full of such detail, and nobody misses one speck of it, so a
// feature must stand far above the median of the top-hat round it. It survives if half of its contrast is
// left within a pixel of its place.
#include "measure/image/small_features.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace shadelab {
namespace {

constexpr int kOpeningSide = 8;
constexpr int kGroundCellSide = 16;
/// A feature stands this many levels above its ground, and this many more for each level of roughness.
constexpr int kLeastContrast = 40;
constexpr int kRoughnessFactor = 12;

// Losses are in pixels of full contrast.
/// What may be lost within one square of twice the window's side.
constexpr double kMostLocalLoss = 6;
/// What may be lost in all: a share of all features, and a little for the stray pixels of aliasing. A picture
/// that is full of detail may also lose an odd glint.
constexpr double kMostLostShare = 0.04;
constexpr double kStrayShareOfDetail = 1.5e-4;
constexpr double kStrayLoss = 0.75;
constexpr double kStrayLossPerPixel = 4e-6;

constexpr std::array kColorChannels = {&Rgba8::r, &Rgba8::g, &Rgba8::b};

using FeatureBytes = std::vector<std::uint8_t>;

/// The least of each byte and those of the window to its right and below it. Rows run on into the next.
void erodeBytes(FeatureBytes& bytes, int width) {
    using Lanes = std::array<std::uint8_t, 16>;  // A fixed length, which compilers vectorise.
    for (const std::size_t unit : {sizeof(Rgba8), sizeof(Rgba8) * width}) {
        for (std::size_t offset = unit; offset < kOpeningSide * unit; offset *= 2) {
            for (std::size_t at = 0; at + offset + sizeof(Lanes) <= bytes.size(); at += sizeof(Lanes)) {
                Lanes own;
                Lanes other;
                std::memcpy(own.data(), &bytes[at], sizeof(Lanes));
                std::memcpy(other.data(), &bytes[at + offset], sizeof(Lanes));
                for (std::size_t lane = 0; lane < sizeof(Lanes); ++lane) {
                    own[lane] = std::min(own[lane], other[lane]);
                }
                std::memcpy(&bytes[at], own.data(), sizeof(Lanes));
            }
        }
    }
}

/// How far each channel stands above its opening, or with `isDark` below its closing.
Image topHatOf(const Image& image, bool isDark) {
    FeatureBytes bytes(image.pixels.size() * sizeof(Rgba8));
    std::memcpy(bytes.data(), image.pixels.data(), bytes.size());
    const auto invert = [](std::uint8_t byte) { return static_cast<std::uint8_t>(~byte); };
    if (isDark) {
        std::ranges::transform(bytes, bytes.begin(), invert);
    }
    FeatureBytes opened = bytes;
    // A dilation is an erosion of the inverse, and reversing the bytes mirrors its window.
    for (int half = 0; half < 2; ++half) {
        erodeBytes(opened, image.size.width);
        std::ranges::reverse(opened);
        std::ranges::transform(opened, opened.begin(), invert);
    }
    Image topHat(image.size);
    for (std::size_t index = 0; index < topHat.pixels.size(); ++index) {
        const auto above = [&](std::size_t channel) {
            return static_cast<std::uint8_t>(
                std::max(bytes[4 * index + channel] - opened[4 * index + channel], 0));
        };
        topHat.pixels[index] = {above(0), above(1), above(2)};
    }
    return topHat;
}

int largestChannelOf(Rgba8 pixel) {
    return std::max({pixel.r, pixel.g, pixel.b});
}

template <typename Value>
BasicImage<Value> cellsOver(Size size, int side) {
    return BasicImage<Value>({(size.width + side - 1) / side, (size.height + side - 1) / side});
}

/// The median of each cell.
BasicImage<int> roughnessOf(const Image& topHat) {
    BasicImage<int> medians = cellsOver<int>(topHat.size, kGroundCellSide);
    for (int top = 0; top < topHat.size.height; top += kGroundCellSide) {
        for (int left = 0; left < topHat.size.width; left += kGroundCellSide) {
            std::array<int, 256> histogram{};
            int count = 0;
            for (int y = top; y < std::min(top + kGroundCellSide, topHat.size.height); ++y) {
                for (int x = left; x < std::min(left + kGroundCellSide, topHat.size.width); ++x, ++count) {
                    ++histogram[largestChannelOf(topHat.at(x, y))];
                }
            }
            int& median = medians.at(left / kGroundCellSide, top / kGroundCellSide);
            for (int below = histogram[0]; 2 * below < count;) {
                below += histogram[++median];
            }
        }
    }
    return medians;
}

/// The largest of value(x, y) over a point and its eight neighbours.
template <typename Value>
int largestAround(int x, int y, Size size, const Value& value) {
    int largest = 0;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, size.height - 1); ++row) {
        for (int column = std::max(x - 1, 0); column <= std::min(x + 1, size.width - 1); ++column) {
            largest = std::max(largest, value(column, row));
        }
    }
    return largest;
}

}  // namespace

SmallFeatures::SmallFeatures(const Image& reference) {
    // The window does not fit at the border.
    const Size end{reference.size.width - kOpeningSide, reference.size.height - kOpeningSide};
    for (const bool isDark : {false, true}) {
        const Image topHat = topHatOf(reference, isDark);
        const BasicImage<int> roughness = roughnessOf(topHat);
        const auto roughnessAt = [&](int x, int y) { return roughness.at(x, y); };
        for (int y = kOpeningSide; y < end.height; ++y) {
            for (int x = kOpeningSide; x < end.width; ++x) {
                const int contrast = largestChannelOf(topHat.at(x, y));
                detail_ += contrast / 255.0;
                if (contrast < kLeastContrast ||
                    contrast < kLeastContrast +
                                   kRoughnessFactor * largestAround(x / kGroundCellSide, y / kGroundCellSide,
                                                                    roughness.size, roughnessAt)) {
                    continue;
                }
                const auto channel = *std::ranges::max_element(
                    kColorChannels, {}, [&](auto one) { return topHat.at(x, y).*one; });
                const int signedContrast = isDark ? -contrast : contrast;
                pixels_.push_back(
                    {x, y, channel, reference.at(x, y).*channel - signedContrast, signedContrast});
            }
        }
    }
}

void SmallFeatures::findLoss(const Image& test, ImageError& error) const {
    BasicImage<double> losses = cellsOver<double>(test.size, kOpeningSide);
    double total = 0;
    double lost = 0;
    for (const Pixel& pixel : pixels_) {
        const int sign = pixel.contrast < 0 ? -1 : 1;
        const int kept = largestAround(pixel.x, pixel.y, test.size, [&](int x, int y) {
            return sign * (test.at(x, y).*pixel.channel - pixel.ground);
        });
        const double loss = std::max(sign * pixel.contrast - 2 * kept, 0) / 255.0;
        total += sign * pixel.contrast / 255.0;
        lost += loss;
        // Each entry sums the square of four cells of which it is the last.
        for (const int corner : {0, 1, 2, 3}) {
            losses.at(pixel.x / kOpeningSide + corner % 2, pixel.y / kOpeningSide + corner / 2) += loss;
        }
    }
    if (lost == 0) {
        return;
    }
    const auto worst = std::ranges::max_element(losses.pixels);
    const auto cell = static_cast<int>(worst - losses.pixels.begin());
    const double allowed = kMostLostShare * total + kStrayShareOfDetail * detail_ + kStrayLoss +
                           kStrayLossPerPixel * static_cast<double>(test.size.area());
    // The root grows about as FLIP does, which lets a tolerance be fitted to either.
    error.lostFeatures = std::sqrt(std::max(*worst / kMostLocalLoss, lost / allowed));
    error.worstFeature = {(cell % losses.size.width - 1) * kOpeningSide,
                          (cell / losses.size.width - 1) * kOpeningSide,
                          {2 * kOpeningSide, 2 * kOpeningSide}};
}

}  // namespace shadelab
