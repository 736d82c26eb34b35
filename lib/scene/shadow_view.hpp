#pragma once

#include "scene/frame.hpp"

namespace shadelab {

/// From the world to the clip space of the first light, fitted around the meshes. It is orthographic for a
/// directional light, and with `isParallel` for any. Otherwise a point light among the meshes sees only the
/// 140 degrees toward their centre.
glm::mat4 shadowViewProjection(const Frame& frame, bool isParallel);

}  // namespace shadelab
