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

/// About half a degree of sight. A mean over the whole image would hide damage of this size.
constexpr int kFlipPatchSide = 32;

/// A part of an image, from its top left corner.
struct ImageRegion {
    int x = 0;
    int y = 0;
    Size size;
};

struct ImageError {
    double flipMean = 0;
    double flipCovered = 0;  ///< The mean over pixels that either image covers; 0 if there are none.
    double flipPatch = 0;    ///< The largest mean over a square of kFlipPatchSide, cut to the image.
    ImageRegion worstPatch;
    double flipMax = 0;
    std::optional<double> psnr;  ///< In decibels; nothing when the colours are identical.
    int maxError = 0;            ///< The largest difference of one channel, 0 to 255.
    double meanError = 0;        ///< The mean absolute difference of the channels, 0 to 255.
    std::size_t differingPixels = 0;
    double lostFeatures = 0;  ///< Only SmallFeatures sets these two. Over 1, the loss is plain to see.
    ImageRegion worstFeature;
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

/// Sets `flipPatch` and `worstPatch` for squares of this side.
void findWorstPatch(const FlipMap& map, int side, ImageError& error);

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

/// Draws a frame just outside the region.
Image withOutline(Image image, const ImageRegion& region);
/// The region of both images side by side, six times as large.
Image enlargedPair(const Image& left, const Image& right, const ImageRegion& region);

/// `reference`, plus whatever change from `testBefore` to `test` exceeds the reference's own change by more
/// than rounding. Its difference from `reference` is the flicker that `test` adds.
Image withAddedChange(const Image& referenceBefore, const Image& reference, const Image& testBefore,
                      const Image& test);

/// The absolute difference of each channel, times `gain`.
Image differenceImage(const Image& reference, const Image& test, int gain);

}  // namespace shadelab
