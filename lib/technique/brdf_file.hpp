#pragma once

#include "language/preprocessor.hpp"

namespace shadelab {

/// Reads the text of an analytic .brdf file of Disney's BRDF Explorer into `code`, as a .glsl model would
/// spell it: a uniform for each parameter, then the shader.
void addBrdfFile(glsl::Preprocessor& code, std::string_view text, const std::filesystem::path& path);

}  // namespace shadelab
