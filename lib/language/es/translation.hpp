#pragma once

#include <string>
#include <string_view>

namespace shadelab::glsl {

/// Rewrites what desktop GLSL allows and GLSL ES 3.00 or WebGL does not: implicit conversions, initializers
/// of globals that are not constant, overloads of built-in functions, reserved names, and ?: on structs.
/// `stage` is a whole shader with its main(). A user's lines keep their numbers.
std::string translatedToEs(std::string_view stage);

}  // namespace shadelab::glsl
