#include "scene/solid.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <optional>

#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

/// The triangles grouped into edge-connected pieces, or nothing if a piece is not closed.
std::optional<DisjointSets> closedPieces(const Mesh& mesh) {
    Adjacency adjacency(mesh.indices, weldPositions(mesh.positions));
    DisjointSets pieces(mesh.triangleCount());
    for (std::uint32_t point = 0; point < adjacency.pointCount(); ++point) {
        const std::span<const std::uint32_t> corners = adjacency.cornersAt(point);
        std::uint32_t paired = 0;
        for (const auto [leaving, arriving] : adjacency.sharedEdgesAt(point)) {
            if (leaving != paired++) {
                return std::nullopt;
            }
            pieces.join(corners[leaving] / 3, corners[arriving] / 3);
        }
        if (paired != corners.size()) {
            return std::nullopt;
        }
    }
    return pieces;
}

}  // namespace

bool isSolid(const Mesh& mesh) {
    std::optional<DisjointSets> pieces = closedPieces(mesh);
    if (!pieces) {
        return false;
    }
    std::vector<double> volumes(mesh.triangleCount(), 0.0);
    for (std::uint32_t triangle = 0; triangle < mesh.triangleCount(); ++triangle) {
        // Measured from a point on the piece, so that a small piece far away keeps its sign.
        const std::uint32_t piece = pieces->find(triangle);
        const glm::dvec3 offset = glm::dvec3(mesh.positions[mesh.indices[3 * triangle]]) -
                                  glm::dvec3(mesh.positions[mesh.indices[3 * piece]]);
        const auto [a, b] = edgesAt(mesh, 3 * triangle);
        volumes[piece] += glm::dot(offset, glm::cross(a, b));
    }
    // A collapsed triangle is a piece of its own, with no volume and nothing to show.
    return std::any_of(volumes.begin(), volumes.end(), [](double volume) { return volume > 0; }) &&
           std::none_of(volumes.begin(), volumes.end(), [](double volume) { return volume < 0; });
}

}  // namespace shadelab
