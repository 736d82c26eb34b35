#pragma once

#include "language/preprocessor.hpp"
#include "shadergen/shader_spec.hpp"

namespace shadelab {

/// The flags that the files of shadergen/templates test.
glsl::Flags shaderFlags(const ShaderSpec& spec);

}  // namespace shadelab
