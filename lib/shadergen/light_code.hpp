#pragma once

#include "language/preprocessor.hpp"
#include "shadergen/shader_spec.hpp"

namespace shadelab {

/// GLSL for `vec3 addLights(Shading p)` and the functions that it calls, for just these lights.
std::string addLightsCode(const ShaderSpec& spec, const glsl::Flags& flags);

/// Whether addLights takes its lights from the list of the point's cluster.
bool readsLightLists(const ShaderSpec& spec);

struct LiveLights {
    int lights = 0;
    int highlights = 0;
};

/// How many lights a frame computes for this surface before culling; baked ones may need nothing more.
LiveLights liveLights(const ShaderSpec& spec);

/// Fills in Slot::frozen for each light that stays the same from frame to frame.
void freezeLights(const Frame& frame, const Technique& technique, LightLayout& layout);

/// The number of point lights, which come first unless some lights are baked.
int pointLightsIn(const LightLayout& layout);

/// GLSL for a value, with all of its digits.
std::string literalOf(float value);
std::string literalOf(const glm::vec3& value);

}  // namespace shadelab
