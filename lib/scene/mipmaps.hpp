#pragma once

#include <vector>

#include "core/color.hpp"
#include "core/image.hpp"

// Colour maps are Encoding::Srgb and are averaged as light; all other maps, and alpha, are linear.
namespace shadelab {

/// Each pixel is the mean of the area that it covers. `size` is no larger than the image either way.
Image downscaled(const Image& image, Size size, Encoding encoding);

/// A copy with neither side over `maxSide`.
Image shrunkToFit(const Image& image, int maxSide, Encoding encoding);

/// Levels 1 and up, to one pixel, with OpenGL's sizes: each side is halved and rounded down.
std::vector<Image> mipmapsBelow(const Image& base, Encoding encoding);

}  // namespace shadelab
