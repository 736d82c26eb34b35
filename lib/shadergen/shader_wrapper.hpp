#pragma once

#include "language/preprocessor.hpp"
#include "shadergen/shader_code.hpp"
#include "shadergen/shader_spec.hpp"

// Puts the lab's declarations before a user's whole shader, and the lab's main() after it.
namespace shadelab {

struct WrapperSpec {
    Dialect dialect = Dialect::Glsl330;
    bool isBuffer = false;   ///< It writes its colour as it is, with alpha and without clamping.
    bool onLattice = false;  ///< A fragment stands for a pixel that `shadelab_lattice` places.
    bool onMeshes = false;
    bool hasVertexColors = false;
    bool inMosaic = false;
    bool records = false;
};

ShaderSources wrapShader(const PassCode& pass, const WrapperSpec& spec);

/// Whether the code calls dFdx(), dFdy() or fwidth(), or has a mipmap chosen for it.
bool takesDerivatives(const PassCode& pass);

/// A pass of the lab's own over the whole target, from shadergen/templates/image/NAME.frag.glsl.
ShaderSources screenShaders(std::string_view name, glsl::Flags flags, Dialect dialect);

}  // namespace shadelab
