#pragma once

#include "technique/shader_spec.hpp"
#include "technique/template.hpp"

namespace shadelab {

/// The flags that the files of glsl/passes test.
glsl::Flags shaderFlags(const ShaderSpec& spec);

}  // namespace shadelab
