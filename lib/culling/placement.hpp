#pragma once

#include <array>

#include "culling/angle.hpp"
#include "culling/clusters.hpp"
#include "scene/frame.hpp"

namespace shadelab {

/// A cluster's bounds in the world.
struct PlacedCluster {
    glm::vec3 center{0.0F};
    glm::mat3 halfEdges{0.0F};  ///< Of its box, which is turned with the draw.
    float rounding = 0;         ///< How far float arithmetic may have moved a point out of the box.
    float radius = 0;

    /// How far the cluster reaches from its centre along a unit vector.
    [[nodiscard]] float reach(const glm::vec3& direction) const {
        const glm::vec3 along = glm::abs(direction * halfEdges);
        return lesser(along.x + along.y + along.z + rounding, radius);
    }
    /// The same along any direction of a cone.
    [[nodiscard]] float reach(const glm::vec3& axis, const Angle& spread) const {
        return spread.cos > 0 ? lesser(reach(axis) + radius * spread.sin, radius) : radius;
    }
};

struct PlacedCone {
    glm::vec3 axis{0, 0, 1};
    Angle spread{-1, 0};
};

/// Takes the bounds of a draw's clusters to the world, under any affine transform.
class Placement {
public:
    explicit Placement(const Draw& draw);

    [[nodiscard]] PlacedCluster place(const Cluster& cluster) const;
    /// For a cone of normals.
    [[nodiscard]] PlacedCone place(const Cone& cone) const;

    /// The most that a small angle grows.
    [[nodiscard]] float distortion() const { return distortion_; }

private:
    const Draw& draw_;
    float stretch_ = 1;  ///< The most that a length grows.
    float distortion_ = 1;
    float normalStretch_ = 1;
};

/// The four sides of what a camera sees. The near and far planes are fitted to the draws, so they cut
/// nothing.
class Frustum {
public:
    Frustum() = default;
    Frustum(const Frame& frame, Size size);

    [[nodiscard]] bool excludes(const PlacedCluster& cluster) const;

private:
    glm::vec3 eye_{0.0F};
    std::array<glm::vec3, 4> inward_{};
};

}  // namespace shadelab
