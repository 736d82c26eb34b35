#pragma once

#include "scene/environment/environment.hpp"

// An environment in the form that users' own shaders read it. A cube's six faces are squares in a column, and
// they are black without an environment.
namespace shadelab {

FloatImage radianceCube(const Environment& environment);
/// What a white matte surface reflects.
FloatImage irradianceCube(const Environment& environment);
/// Five mipmaps, for a roughness of 0 to 1 in even steps.
std::vector<FloatImage> prefilteredCubes(const Environment& environment);
/// The scale and the bias of F0, by N.V from the left and by roughness from the bottom.
FloatImage splitSumTable();

}  // namespace shadelab
