#pragma once

#include "shadergen/shader_code.hpp"

namespace shadelab {

/// The text of a glslViewer shader, with its last pass at the technique's rate in further BUFFER_n passes.
/// `code` is that text as the lab reads it. Throws InputError if the rate does not fit the shader.
std::string withRateAsBuffers(std::string_view text, const ShaderCode& code, const Technique& technique);

}  // namespace shadelab
