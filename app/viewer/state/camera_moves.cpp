#include "app/viewer/state/camera_moves.hpp"

#include <algorithm>
#include <cmath>
#include <glm/gtc/quaternion.hpp>
#include <numbers>

#include "scene/frame.hpp"

namespace shadelab::viewer {
namespace {

struct CameraAxes {
    glm::vec3 right;
    glm::vec3 up;
    glm::vec3 back;
};

CameraAxes axesOf(const Camera& camera) {
    const glm::mat3 toWorld = glm::transpose(glm::mat3(viewMatrix(camera)));
    return {toWorld[0], toWorld[1], toWorld[2]};
}

float pictureHeightAt(const Camera& camera, float depth) {
    return 2 * depth * std::tan(glm::radians(camera.fovYDegrees) / 2);
}

}  // namespace

Camera orbited(const Camera& camera, glm::vec2 drag) {
    constexpr float kPi = std::numbers::pi_v<float>;
    constexpr float kPoleGap = 0.01F;
    const CameraAxes axes = axesOf(camera);
    const glm::vec3 pole = glm::length(camera.up) > 0 ? glm::normalize(camera.up) : axes.up;
    const float fromPole = std::acos(std::clamp(glm::dot(axes.back, pole), -1.0F, 1.0F));
    const float tilt = std::clamp(fromPole - drag.y * kPi, kPoleGap, kPi - kPoleGap) - fromPole;
    const glm::quat turn = glm::angleAxis(-drag.x * kPi, pole) * glm::angleAxis(tilt, axes.right);
    Camera moved = camera;
    moved.position = camera.target + turn * (camera.position - camera.target);
    return moved;
}

Camera panned(const Camera& camera, glm::vec2 drag) {
    const glm::vec3 move = dragInWorld(camera, camera.target, drag);
    Camera moved = camera;
    moved.position -= move;
    moved.target -= move;
    return moved;
}

Camera zoomed(const Camera& camera, float steps) {
    const glm::vec3 offset = (camera.position - camera.target) * std::pow(0.88F, steps);
    // Any nearer, and a float could no longer tell the position from the target.
    const float nearest = std::max(1e-5F * glm::length(camera.target), 1e-6F);
    const float distance = glm::length(offset);
    Camera moved = camera;
    if (steps > 0 ? distance > nearest : distance < 1e12F) {
        moved.position = camera.target + offset;
    }
    return moved;
}

glm::vec2 placeInPicture(const Camera& camera, const glm::vec3& point) {
    const CameraAxes axes = axesOf(camera);
    const glm::vec3 offset = point - camera.position;
    const glm::vec2 across(glm::dot(offset, axes.right), -glm::dot(offset, axes.up));
    const float depth = -glm::dot(offset, axes.back);
    if (depth > 0) {
        return across / pictureHeightAt(camera, depth);
    }
    constexpr float kFarOutside = 100;
    return kFarOutside * (glm::length(across) > 0 ? glm::normalize(across) : glm::vec2(0, -1));
}

glm::vec3 dragInWorld(const Camera& camera, const glm::vec3& point, glm::vec2 drag) {
    const CameraAxes axes = axesOf(camera);
    const float depth = glm::dot(camera.position - point, axes.back);
    const float reach = glm::distance(camera.position, camera.target);
    // A point beside or behind the camera has no place to keep, so it moves as the target would.
    const float height = pictureHeightAt(camera, depth > 0.05F * reach ? depth : reach);
    return height * (drag.x * axes.right - drag.y * axes.up);
}

}  // namespace shadelab::viewer
