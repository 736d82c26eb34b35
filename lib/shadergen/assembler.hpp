#pragma once

#include "language/source.hpp"
#include "shadergen/shader_spec.hpp"

namespace shadelab {

/// The #version line, and for GLSL ES the precisions.
std::string versionLines(Dialect dialect);

/// Standalone shaders that hold only what the specification uses.
ShaderSources assembleShaders(const ShaderSpec& spec);

/// The four-component varyings that the shaders pass, before a driver packs them.
int varyingSlots(const ShaderSpec& spec);

}  // namespace shadelab
