#pragma once

#include "shadergen/frame_plan.hpp"

// What a preset's host gives its uniforms and attributes.
namespace shadelab {

/// GLSL for an attribute's vec4 at this corner of the quad.
std::string hostAttributeValue(const std::string& name, const HostValue& value);
/// The uniforms that those need.
std::string hostAttributeUniforms(const PassCode& code);

/// `targets` has the plan's target for each pass of the effect.
void addHostUniforms(const PassCode& code, const FramePlan& plan, std::span<const std::size_t> targets,
                     const Channel& gameFrame, PlannedPass& pass);

}  // namespace shadelab
