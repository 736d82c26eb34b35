#pragma once

#include "shadergen/shader_code.hpp"

namespace shadelab::viewer {

/// What the viewer needs to know of a whole shader without drawing it.
struct ShaderOutline {
    std::vector<Parameter> parameters;  ///< Those that the lab does not set itself.
    std::vector<std::filesystem::path> includes;
    bool readsMesh = false;  ///< It takes a normal, so it was written for meshes.
};

/// Empty for a model of lighting, and for a shader that cannot be read, whose fault shows when it is drawn.
ShaderOutline outlineOf(const ShaderNode& node, const Technique& technique);

}  // namespace shadelab::viewer
