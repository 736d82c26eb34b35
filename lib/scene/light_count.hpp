#pragma once

#include "scene/scene.hpp"

namespace shadelab {

/// The scene with exactly `count` lights, whose colours sum to the same. Fewer keeps the first ones; more
/// adds copies of its own, turned a little about the camera's target. Throws InputError past the limit.
Scene withLightCount(Scene scene, int count);

}  // namespace shadelab
