#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "measure/image/image_metrics.hpp"

namespace shadelab {

/// How far an image may be from its golden. The defaults allow any pixel to round the other way, but not
/// the whole image to shift.
struct Tolerance {
    int maxError = 1;          ///< Levels, in any channel of a pixel.
    std::size_t outliers = 0;  ///< How many pixels may exceed maxError.
    double meanError = 0.75;   ///< Levels.
    double flipMean = 0.02;
    double flipPatch = 1;
};

/// One sentence for each tolerance that `actual` exceeds.
std::vector<std::string> exceededTolerances(const Image& golden, const Image& actual, const ImageError& error,
                                            const Tolerance& tolerance);

/// The patch to show for a failure: around the worst pixel if too many are over `maxError`, and otherwise the
/// one with the most FLIP.
ImageRegion placeOfFailure(const Image& golden, const Image& actual, const ImageError& error,
                           const Tolerance& tolerance);

}  // namespace shadelab
