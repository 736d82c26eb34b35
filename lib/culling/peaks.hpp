#pragma once

#include <array>
#include <optional>

#include "culling/angle.hpp"

// Where a blend of unit normals, made unit again, comes nearest to a direction H.
namespace shadelab {

/// On an edge, as a share of the way from a to b. Romanyuk, Hast and Lyashenko, equation 3.
inline std::optional<float> edgePeak(const glm::vec3& a, const glm::vec3& b, const glm::vec3& half) {
    // In double, as the cosine between close normals is within a few floats of 1.
    const glm::dvec3 from = glm::normalize(glm::dvec3(a));
    const glm::dvec3 to = glm::normalize(glm::dvec3(b));
    const double cosGamma = glm::dot(from, glm::dvec3(half));
    const double cosBeta = glm::dot(to, glm::dvec3(half));
    const double cosPhi = glm::dot(from, to);
    const double t = (cosGamma * cosPhi - cosBeta) / ((cosPhi - 1) * (cosBeta + cosGamma));
    // With H behind the normals, the same equation gives the minimum.
    if (cosBeta + cosGamma > 0 && t > 0 && t < 1) {
        return static_cast<float>(t);
    }
    return std::nullopt;
}

/// Inside a triangle, where the blend is parallel to H, as barycentric weights.
inline std::optional<glm::vec3> insidePeak(const std::array<glm::vec3, 3>& normals, const glm::vec3& half) {
    const glm::vec3 a = normals[0] - half;
    const glm::vec3 b = normals[1] - half;
    const glm::vec3 c = normals[2] - half;
    glm::vec3 weights{glm::dot(half, glm::cross(b, c)), glm::dot(half, glm::cross(c, a)),
                      glm::dot(half, glm::cross(a, b))};
    weights /= weights.x + weights.y + weights.z;
    const glm::vec3 blend = weights.x * normals[0] + weights.y * normals[1] + weights.z * normals[2];
    if (weights.x > 0 && weights.y > 0 && weights.z > 0 && glm::dot(blend, half) > 0) {
        return weights;
    }
    return std::nullopt;
}

}  // namespace shadelab
