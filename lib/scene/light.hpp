#pragma once

#include <algorithm>
#include <glm/vec3.hpp>

namespace shadelab {

enum class LightType { Point, Spot, Directional };

/// A light in its node's space.
struct Light {
    LightType type = LightType::Point;
    glm::vec3 color{1.0F};
    glm::vec3 ambient{0.0F};
    glm::vec3 attenuation{1, 0, 0};  ///< k0, k1 and k2 of 1 / (k0 + k1 d + k2 d^2); not for directional.
    glm::vec3 direction{0, -1, 0};   ///< The way the light travels.
    float cutoffDegrees = 25;        ///< A spot's half angle, up to 90.
    float exponent = 0;              ///< A spot falls off as cos^exponent.
    float range = 0;                 ///< Unless 0, the distance at which it has faded to nothing, as in glTF.

    /// As rangeFalloff() in glsl/core/light.glsl takes it.
    [[nodiscard]] float inverseSquaredRange() const {
        return range > 0 && type != LightType::Directional ? 1 / std::max(range * range, 1e-30F) : 0;
    }
    bool operator==(const Light&) const = default;
};

}  // namespace shadelab
