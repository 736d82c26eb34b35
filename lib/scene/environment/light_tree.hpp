#pragma once

#include <glm/vec2.hpp>

#include "core/thread_pool.hpp"
#include "scene/environment/environment.hpp"

namespace shadelab {

/// The direction at a point of an octahedral map whose edges lie on the centres of its outer texels. The
/// inverse of octahedralPoint() in glsl/environment/atlas.glsl.
glm::vec3 octahedralDirection(glm::vec2 texel, int side);

/// A quadtree over an octahedral map, in which each node stands for all the light below it.
class LightTree {
public:
    struct Cluster {
        glm::vec3 power{0.0F};  ///< Radiance times solid angle.
        float solidAngle = 0;
        glm::vec3 direction{0.0F};  ///< The centre of its light, so a cluster that holds the sun lies on it.
        float width = 0;            ///< About its side, in radians.
    };

    /// Resamples a panorama. `side` is a power of two.
    LightTree(const FloatImage& panorama, int side, ThreadPool& pool);

    /// The clusters of the level that has this many along a side, row by row.
    [[nodiscard]] const std::vector<Cluster>& level(int side) const;
    [[nodiscard]] float meanLuminance() const;

    /// Clusters that make up the whole, each small for its distance from a cone, or for `detail` radians.
    [[nodiscard]] std::vector<Cluster> cut(const glm::vec3& axis, float radius, float detail) const;

    /// Maps the unit square to directions, half by their light and half evenly.
    [[nodiscard]] glm::vec3 warp(glm::dvec2 point) const;

private:
    std::vector<std::vector<Cluster>> levels_;  ///< From the root.
};

}  // namespace shadelab
