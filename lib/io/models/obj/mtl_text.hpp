#pragma once

#include <string>
#include <string_view>

namespace shadelab {

/// What tidyMtl gives Kd, Pr and Pm where the file does not, so that they differ from a stated zero.
constexpr double kUnstatedInMtl = -1;

/// A library rewritten in the one form that tinyobjloader reads rightly. Left alone, it would take a decimal
/// comma or a bad number for zero, a grey for red, and the file name after `-s 2 2` for a third number.
/// `name` is for error messages.
std::string tidyMtl(std::string_view text, const std::string& name);

}  // namespace shadelab
