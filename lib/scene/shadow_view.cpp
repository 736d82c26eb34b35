#include "scene/shadow_view.hpp"

#include <glm/ext/matrix_clip_space.hpp>

namespace shadelab {

glm::mat4 shadowViewProjection(const Frame& frame, bool isParallel) {
    constexpr double kWidestHalfAngle = 70;
    constexpr double kMargin = 1.01;
    DoubleBounds bounds;
    for (const Draw& draw : frame.draws) {
        bounds.add(draw.bounds.min);
        bounds.add(draw.bounds.max);
    }
    const glm::dvec3 center = bounds.empty() ? glm::dvec3(frame.camera.target) : bounds.center();
    const double radius = bounds.empty() ? 1 : std::max(kMargin * glm::distance(center, bounds.max), 1e-6);
    const PlacedLight light =
        frame.lights.empty() ? PlacedLight{{}, frame.camera.position} : frame.lights.front();
    const double distance = glm::distance(center, glm::dvec3(light.position));
    if (light.type == LightType::Directional || isParallel) {
        const bool hasDirection = light.type == LightType::Directional || distance == 0;
        const Camera camera{
            center - radius * (hasDirection ? glm::dvec3(light.direction)
                                            : (center - glm::dvec3(light.position)) / distance),
            center};
        return glm::ortho(-radius, radius, -radius, radius, 0.0, 2 * radius) * viewMatrix(camera);
    }
    const bool isSpot = light.type == LightType::Spot;
    const double halfAngle =
        isSpot ? light.cutoffDegrees : glm::degrees(std::asin(std::min(radius / distance, 1.0)));
    const Camera camera{light.position, isSpot ? light.position + light.direction : glm::vec3(center)};
    const glm::dmat4 view = viewMatrix(camera);
    // A shader's bias is in units of depth, so the near plane goes as far out as the meshes allow.
    double nearest = distance + radius;
    for (const Draw& draw : frame.draws) {
        for (int corner = 0; corner < 8; ++corner) {
            nearest = std::min(nearest, -(view * glm::dvec4(draw.bounds.corner(corner), 1)).z);
        }
    }
    const double farthest = distance + radius;
    return glm::perspective(2 * glm::radians(std::clamp(halfAngle, 1e-3, kWidestHalfAngle)), 1.0,
                            std::max(nearest / kMargin, 0.05 * farthest), farthest) *
           view;
}

}  // namespace shadelab
