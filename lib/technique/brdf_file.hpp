#pragma once

#include "language/includes.hpp"

namespace shadelab {

/// Reads an analytic .brdf file of Disney's BRDF Explorer into `code`, as a .glsl model would spell it:
/// a uniform for each parameter, then the shader.
void addBrdfFile(IncludeExpander& code, const std::filesystem::path& path);

}  // namespace shadelab
