#pragma once

#include <glm/vec2.hpp>

#include "scene/camera.hpp"

// Places and drags in a picture are in units of its height, from its centre, with y down.
namespace shadelab::viewer {

/// Turns about the target as if the scene were dragged. It stops short of the poles and keeps `up`.
Camera orbited(const Camera& camera, glm::vec2 drag);
/// The target follows the drag.
Camera panned(const Camera& camera, glm::vec2 drag);
/// Positive steps move toward the target, which is never reached.
Camera zoomed(const Camera& camera, float steps);

/// Where a point shows. One behind the camera gets a place far outside the picture, on its own side.
glm::vec2 placeInPicture(const Camera& camera, const glm::vec3& point);
/// The move across the line of sight that keeps `point` under the pointer.
glm::vec3 dragInWorld(const Camera& camera, const glm::vec3& point, glm::vec2 drag);

}  // namespace shadelab::viewer
