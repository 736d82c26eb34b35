#pragma once

#include "shadergen/sources/scene_passes.hpp"

namespace shadelab {

/// Adds the passes of one file of a user's, the last of which draws into the target `output`. Passes over
/// meshes take the plan's surfaces.
void addShaderPasses(FramePlan& plan, const ShaderNode& node, const ShaderCode& code, std::size_t output,
                     ScenePasses& scene);

}  // namespace shadelab
