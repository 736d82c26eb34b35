#pragma once

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>

// Cone arithmetic with no trigonometric calls and no branches that a compiler cannot turn into selects.
namespace shadelab {

// By value: std::min and std::max return references, which can keep a loop from vectorising.
inline float lesser(float a, float b) {
    return a < b ? a : b;
}

inline float greater(float a, float b) {
    return a > b ? a : b;
}

/// An angle from 0 to 180 degrees.
struct Angle {
    float cos = 1;
    float sin = 0;

    static Angle fromCos(float cosine) { return {cosine, std::sqrt(greater(1 - cosine * cosine, 0))}; }

    /// The half angle of a ball whose radius is `ratio` times its distance; 180 degrees from inside.
    static Angle ofBall(float ratio) {
        const float cosine = std::sqrt(greater(1 - ratio * ratio, 0));
        return {ratio < 1 ? cosine : -1, ratio < 1 ? ratio : 0};
    }

    /// At least the distance between two unit vectors this far apart.
    [[nodiscard]] float chord() const { return cos < 0 ? 2 : sin * (1 + 0.415F * sin * sin); }
};

/// Stops at 180 degrees.
inline Angle operator+(const Angle& a, const Angle& b) {
    const float cosine = a.cos * b.cos - a.sin * b.sin;
    const float sine = a.sin * b.cos + a.cos * b.sin;
    const bool within = a.cos + b.cos > 0;
    return {within ? cosine : -1, within ? sine : 0};
}

/// The largest cosine between a direction and any in a cone, given the cosine to the cone's axis.
inline float nearestCos(float cosToAxis, const Angle& spread) {
    const float outside = cosToAxis * spread.cos + Angle::fromCos(cosToAxis).sin * spread.sin;
    return cosToAxis >= spread.cos ? 1 : outside;
}

/// The zero vector gives zero.
inline glm::vec3 unitVector(const glm::vec3& v) {
    return v * (1 / std::sqrt(greater(glm::dot(v, v), 1e-36F)));
}

inline float largestMagnitude(const glm::vec3& v) {
    return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

inline glm::vec3 axisScales(const glm::mat4& world) {
    return {glm::length(world[0]), glm::length(world[1]), glm::length(world[2])};
}

}  // namespace shadelab
