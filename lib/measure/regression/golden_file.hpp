#pragma once

#include <string>
#include <string_view>

#include "core/image.hpp"

// A golden is a PNG file that names, in a text chunk, the driver that drew it. The record cannot be parted
// from the image or fall out of step with it.
namespace shadelab {

std::string encodeGolden(const Image& image, std::string_view driver);

/// Empty for a file that has no record.
std::string goldenDriver(std::string_view png);

}  // namespace shadelab
