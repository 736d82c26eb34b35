#pragma once

#include "technique/technique.hpp"

namespace shadelab {

/// Reads a .glsl or .brdf file. In its source, uniforms have no initializers.
Model readUserModel(std::string_view name, const std::filesystem::path& path);

}  // namespace shadelab
