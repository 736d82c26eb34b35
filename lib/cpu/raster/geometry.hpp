#pragma once

#include <glm/mat4x4.hpp>
#include <memory>
#include <vector>

#include "culling/clusters.hpp"
#include "technique/technique.hpp"

namespace shadelab::cpu {

enum class Tangents { NotNeeded, FromUvs, FromSecondUvs };

/// What a technique works out from a mesh once.
struct Geometry {
    /// `world`, that of any draw of the mesh, only guides the shape of the clusters.
    Geometry(const std::shared_ptr<const Mesh>& source, Tangents tangents, const Technique& technique,
             const glm::mat4& world);

    /// In the order of the clusters, if there are any.
    [[nodiscard]] const std::vector<std::uint32_t>& indices() const {
        return clustered.clusters.empty() ? mesh->indices : clustered.indices;
    }

    std::shared_ptr<const Mesh> mesh;  ///< The source, or its copy with tangents.
    ClusteredMesh clustered;           ///< Only for a technique that culls lights.
    /// For one that also lights vertices or flat triangles: the clusters that each batch of those is in.
    std::vector<std::vector<std::uint32_t>> clustersOfBatch;
    /// For the adaptive rates: a number for each triangle. Where two with one number meet, there is no
    /// crease.
    std::vector<std::uint32_t> smoothSurfaces;
    std::uint32_t smoothSurfaceCount = 0;
};

}  // namespace shadelab::cpu
