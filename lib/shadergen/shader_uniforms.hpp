#pragma once

#include "shadergen/frame_plan.hpp"

// The values of the uniforms that the lab gives a user's whole shader. effect/inputs.hpp has their names.
namespace shadelab {

/// Those that are the same for every pass, at a moment that may be earlier than the frame's own. The
/// plan's parameters come last: from the technique, or else from the scene, or else as they were declared.
/// Throws InputError for a value that does not fit.
std::vector<PassUniform> shaderUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique,
                                        double seconds);

/// Those of the camera, the first light and one mesh.
std::vector<PassUniform> meshUniforms(const Frame& frame, const Draw& draw, Size size);

}  // namespace shadelab
