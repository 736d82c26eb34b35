#pragma once

#include "shadergen/frame_plan.hpp"

// The frames of a user's whole fragment shader. planFrame() calls these.
namespace shadelab {

/// Throws InputError for a fault in the shader's text or settings, or a view that it has not.
FramePlan planImageShader(const ShaderNode& node, const Technique& technique, const PlanOptions& options);

/// Puts the technique's shader in place of the programs of a plan that draws meshes unlit.
void shadeMeshesWithShader(FramePlan& plan, const ShaderNode& node);

}  // namespace shadelab
