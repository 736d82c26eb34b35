#pragma once

#include <vector>

#include "core/image.hpp"

namespace shadelab::test {

/// LDR-FLIP of each pixel just as the paper states it: double precision, two-dimensional filters, no tiles.
std::vector<double> plainFlip(const Image& reference, const Image& test, double pixelsPerDegree);

}  // namespace shadelab::test
