#pragma once

#include <string>
#include <string_view>

#include "core/image.hpp"

namespace shadelab {

/// Reads WIDTHxHEIGHT, within the limit on output size. Throws InputError.
Size parseSize(std::string_view text);
std::string toString(Size size);

}  // namespace shadelab
