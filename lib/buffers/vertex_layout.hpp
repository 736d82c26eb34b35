#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "culling/clusters.hpp"
#include "culling/refinement.hpp"
#include "shadergen/shader_spec.hpp"

namespace shadelab {

/// What a technique needs of a mesh beyond its own attributes.
struct MeshNeeds {
    enum class Sharing : std::uint8_t {
        Any,
        OwnLastVertex,  ///< Each triangle ends with a vertex that no other ends with: rate=flat.
        None,           ///< Vertex i is corner i % 3 of triangle i / 3.
    };

    Sharing sharing = Sharing::Any;
    bool clusters = false;         ///< Triangles in clusters, which share no vertices with each other.
    std::array<int, 3> stretch{};  ///< The draw's scale in powers of two; clusters are compact under it.
    bool tangents = false;
    bool tangentsFromSecondUvs = false;
    std::optional<Fineness> fineness;

    // Written out, as Apple's std::array has no <=>.
    bool operator<(const MeshNeeds& other) const {
        return std::tie(sharing, clusters, stretch, tangents, tangentsFromSecondUvs, fineness) <
               std::tie(other.sharing, other.clusters, other.stretch, other.tangents,
                        other.tangentsFromSecondUvs, other.fineness);
    }
};

/// A mesh's vertices, repeated and renumbered to meet those needs.
struct VertexLayout {
    std::vector<std::uint32_t> sources;    ///< Each vertex's number in the mesh.
    std::vector<std::uint32_t> indices;    ///< Triangles of these vertices.
    std::vector<std::uint32_t> clusterOf;  ///< For each vertex; empty without clusters.
    std::vector<Cluster> clusters;
};

MeshNeeds meshNeedsOf(const Frame& frame, const Draw& draw, const ShaderSpec& spec);

/// The mesh with the tangents or the finer triangles that it needs. Null if it will do as it is.
std::unique_ptr<const Mesh> preparedCopyOf(const Mesh& mesh, const MeshNeeds& needs);

/// Empty if the mesh will do as it is.
VertexLayout layOutVertices(const Mesh& mesh, const MeshNeeds& needs);

}  // namespace shadelab
