#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "scene/environment/environment.hpp"

namespace shadelab {
namespace {

/// Angles are in degrees. The azimuth runs from -Z toward +X.
glm::vec3 directionAt(float azimuth, float elevation) {
    const glm::vec2 angles = glm::radians(glm::vec2(azimuth, elevation));
    return {std::sin(angles.x) * std::cos(angles.y), std::sin(angles.y),
            -std::cos(angles.x) * std::cos(angles.y)};
}

/// A bright rectangle at a distance of 1.
struct SoftBox {
    glm::vec3 center;
    glm::vec2 halfSides;
    glm::vec3 radiance;
    glm::vec3 right = glm::normalize(glm::cross(center, glm::vec3(0, 1, 0)));

    [[nodiscard]] glm::vec3 seenAlong(const glm::vec3& way) const {
        const glm::vec2 across(glm::dot(way, right), glm::dot(way, glm::cross(right, center)));
        const glm::vec2 place = glm::abs(across) / std::max(glm::dot(way, center), 1e-3F);
        const glm::vec2 inside = 1.0F - glm::smoothstep(halfSides - 0.02F, halfSides + 0.02F, place);
        return radiance * (inside.x * inside.y);
    }
};

glm::vec3 roomAt(float elevation) {
    const float floor = glm::mix(0.2F, 0.08F, glm::smoothstep(-90.0F, -5.0F, elevation));
    const float wall = glm::mix(0.42F, 0.22F, glm::smoothstep(0.0F, 60.0F, elevation));
    return glm::vec3(glm::mix(floor, wall, glm::smoothstep(-4.0F, 1.0F, elevation)));
}

}  // namespace

FloatImage studioPanorama() {
    // A warm key light and a cool fill behind the usual camera, and a rim light facing it.
    const std::array<SoftBox, 3> boxes = {{{directionAt(-145, 38), {0.3F, 0.24F}, {7.0F, 6.7F, 6.3F}},
                                           {directionAt(110, 14), {0.16F, 0.42F}, {2.6F, 2.8F, 3.1F}},
                                           {directionAt(10, 48), {0.5F, 0.1F}, {5.0F, 5.0F, 5.0F}}}};
    FloatImage panorama({512, 256});
    for (int y = 0; y < panorama.size.height; ++y) {
        for (int x = 0; x < panorama.size.width; ++x) {
            const glm::vec2 degrees =
                (glm::vec2(x, y) + 0.5F) * (180.0F / static_cast<float>(panorama.size.height));
            const glm::vec3 way = directionAt(degrees.x - 180, 90 - degrees.y);
            panorama.at(x, y) = roomAt(90 - degrees.y);
            for (const SoftBox& box : boxes) {
                panorama.at(x, y) += box.seenAlong(way);
            }
        }
    }
    return panorama;
}

}  // namespace shadelab
