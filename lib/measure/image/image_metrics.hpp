#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "core/image.hpp"

// How far an image is from a reference. Pixels are read as sRGB; alpha is coverage, never colour.
// Images of different sizes are an InputError.
namespace shadelab {

/// A 0.7 m wide 4K monitor seen from 0.7 m, as in the FLIP paper.
constexpr double kDefaultPixelsPerDegree = 67.0206;
constexpr double kMinPixelsPerDegree = 10;
constexpr double kMaxPixelsPerDegree = 300;

struct ImageError {
    double flipMean = 0;
    double flipCovered =
        0;  ///< The mean over pixels with alpha above 0 in either image; 0 if there are none.
    double flipMax = 0;
    std::optional<double> psnr;  ///< In decibels; nothing when the colours are identical.
    int maxError = 0;            ///< The largest difference of one channel, 0 to 255.
    double meanError = 0;        ///< The mean absolute difference of the channels, 0 to 255.
    std::size_t differingPixels = 0;
};

/// LDR-FLIP (Andersson et al. 2020) of each pixel, from 0 to 1, top row first.
struct FlipMap {
    Size size;
    std::vector<float> values;
};

struct ImageComparison {
    ImageError error;
    FlipMap flip;
};

ImageComparison compareImages(const Image& reference, const Image& test,
                              double pixelsPerDegree = kDefaultPixelsPerDegree);

/// A reference filtered once, which takes a third off each comparison. It keeps 24 bytes a pixel, and any
/// thread may use it.
class PreparedReference {
public:
    explicit PreparedReference(Image reference, double pixelsPerDegree = kDefaultPixelsPerDegree);

    [[nodiscard]] const Image& image() const;
    [[nodiscard]] ImageComparison compare(const Image& test) const;

private:
    struct Data;
    std::shared_ptr<const Data> data_;
};

struct PixelDifference {
    int x = 0;
    int y = 0;  ///< From the top.
    Rgba8 reference;
    Rgba8 test;
    int error = 0;  ///< The largest difference of one channel.
};

/// Up to `count` pixels that differ, the worst first.
std::vector<PixelDifference> worstPixels(const Image& reference, const Image& test, std::size_t count);

/// How many pixels differ by more than `levels` in some channel.
std::size_t countPixelsAbove(const Image& reference, const Image& test, int levels);

/// Black for no error, through purple and orange, to pale yellow for 1.
Rgba8 flipColor(float flip);
Image flipImage(const FlipMap& flip);

/// The absolute difference of each channel, times `gain`.
Image differenceImage(const Image& reference, const Image& test, int gain);

}  // namespace shadelab
