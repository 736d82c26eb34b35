#pragma once

#include <cstdint>
#include <glm/mat4x4.hpp>
#include <vector>

#include "scene/mesh.hpp"

namespace shadelab {

/// The directions within an angle of an axis.
struct Cone {
    glm::vec3 axis{0, 0, 1};
    float cosAngle = -1;  ///< -1 holds every direction.
};

/// Triangles that lie together and face alike. Its bounds are in the mesh's space.
struct Cluster {
    std::uint32_t firstTriangle = 0;  ///< In the order of ClusteredMesh.
    std::uint32_t triangleCount = 0;
    glm::vec3 center{0.0F};      ///< Of both the box and the sphere.
    glm::vec3 halfExtent{0.0F};  ///< Of the box.
    float radius = 0;
    Cone normals;              ///< Holds every interpolated normal.
    Cone faces;                ///< Holds the normal of every triangle's plane.
    float brightestColor = 1;  ///< The largest component of a vertex colour.
};

struct ClusteredMesh {
    std::vector<std::uint32_t> indices;    ///< The mesh's, with each cluster's triangles together.
    std::vector<std::uint32_t> triangles;  ///< The number that each of those triangles has in the mesh.
    std::vector<Cluster> clusters;         ///< In the order of their triangles; neighbours are near.
};

/// Cuts a mesh into clusters of at most `maxTriangles`. Creases and large triangles give smaller ones.
/// They are valid under any transform, and most compact under `world`.
ClusteredMesh clusterMesh(const Mesh& mesh, int maxTriangles, const glm::mat4& world = glm::mat4(1.0F));

}  // namespace shadelab
