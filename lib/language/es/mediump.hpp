#pragma once

#include "language/glsl_text.hpp"

namespace shadelab::glsl {

/// What the code cannot tell of its values. Each name is a variable's, or a member's as "Struct.member".
struct PrecisionHints {
    Names large;    ///< Positions and time, which outgrow a half float.
    Names bounded;  ///< Unit vectors and colours, whatever they are made from.
};

/// Declares mediump each float variable, parameter, member and result of a GLSL ES fragment shader that holds
/// no position, time or hash. The default precision, the uniforms and the inputs stay as they are.
std::string withMediump(std::string_view stage, const PrecisionHints& hints);

/// Makes highp each declaration of uniforms that holds one of these names.
std::string withHighpUniforms(std::string_view stage, const Names& names);

}  // namespace shadelab::glsl
