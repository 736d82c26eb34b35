#pragma once

#include "shadergen/frame_plan.hpp"

// The values of the uniforms that the lab gives a user's whole shader. effect/inputs.hpp has their names.
namespace shadelab {

/// Those that are the same for every pass, at a moment that may be earlier than the frame's own. The
/// plan's parameters come last: from the technique, or else from the scene, or else as they were declared.
/// Throws InputError for a value that does not fit.
std::vector<PassUniform> shaderUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique,
                                        double seconds);

/// Replaces the values, or single elements of them, that the technique sets. Throws InputError.
void applySettings(const Parameter& parameter, const Technique& technique, std::vector<float>& values);
/// The same for those that the scene's shader node sets, and then the technique.
std::vector<float> withGivenValues(const PassParameter& bound, std::vector<float> values,
                                   const ShaderNode& node, const Technique& technique);

}  // namespace shadelab
