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
    const SurfaceFeatures* surface = nullptr;  ///< Null unless it shades meshes.
    bool inMosaic = false;
    int recordLayers = 0;  ///< Those of its target after the first, for code that records. See RecordPlace.
    int outputs = 1;       ///< How many of the code's own outputs its target takes.
    bool clamps = false;   ///< Its buffer has floats for the sake of records, in place of values from 0 to 1.
};

ShaderSources wrapShader(const PassCode& pass, const WrapperSpec& spec);

/// Whether the code calls dFdx(), dFdy() or fwidth(), or has a mipmap chosen for it.
bool takesDerivatives(const PassCode& pass);

/// shadergen/templates/NAME.glsl, preprocessed.
std::string expandedTemplate(std::string_view name, const glsl::Flags& flags = {});

/// A pass of the lab's own over the whole target, from shadergen/templates/image/NAME.frag.glsl.
ShaderSources screenShaders(std::string_view name, glsl::Flags flags, Dialect dialect);

}  // namespace shadelab
