#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "scene/mesh.hpp"

namespace shadelab {

/// Where a triangle would like new vertices.
struct Cuts {
    /// The share of the way from corner i to the next; 0 for no cut.
    std::array<float, 3> edges{};
    std::optional<glm::vec3> inside;  ///< Barycentric.
};

/// Refines a copy of a mesh in rounds. A cut edge is cut in every triangle that has its two end positions,
/// whatever their UVs and normals, so no crack opens.
class Subdivider {
public:
    explicit Subdivider(const Mesh& source);

    /// Goes back to the source's vertices, and no triangles.
    void reset();
    /// `tag` passes to the triangles' parts.
    void addTriangles(std::span<const std::uint32_t> indices, std::uint32_t tag, bool open);

    /// One round: calls ask(corners, tag) for the Cuts of each open triangle, and makes them. Afterwards
    /// only the new triangles are open. False if nothing was cut.
    template <typename Ask>
    bool refine(const Ask& ask) {
        for (const std::uint32_t triangle : open_) {
            request(triangle, ask(corners(triangle), tags_[triangle]));
        }
        return cutAll();
    }

    /// New normals are blends of the source's, as a rasteriser would make them, until finish().
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    const Mesh& finish();

    using Corners = std::array<std::uint32_t, 3>;

private:
    struct EdgeCut {
        std::uint64_t key = 0;  ///< The places of its ends, the lower first.
        float share = 0;
        std::uint32_t from = 0;  ///< The vertex made last on this edge, and what it was made from.
        std::uint32_t to = 0;
        std::optional<std::uint32_t> vertex;
    };
    struct InsideCut {
        std::uint32_t triangle = 0;
        glm::vec3 weights{0.0F};
    };

    [[nodiscard]] Corners corners(std::uint32_t triangle) const;
    void request(std::uint32_t triangle, const Cuts& cuts);
    bool cutAll();
    void cut(std::uint32_t triangle, const InsideCut* inside);
    std::optional<std::uint32_t> vertexOnEdge(std::uint32_t from, std::uint32_t to);
    std::uint32_t blend(const Corners& corners, const glm::vec3& weights);

    Mesh mesh_;
    std::size_t sourceVertices_;
    std::vector<std::uint32_t> places_;  ///< For each vertex, one vertex that stands for all at its position.
    std::vector<std::uint8_t> touched_;  ///< For each place, whether a cut edge ends there.
    std::vector<std::uint32_t> tags_;
    std::vector<std::uint32_t> open_;  ///< Rising.
    std::vector<EdgeCut> edgeCuts_;
    std::vector<InsideCut> insideCuts_;
};

}  // namespace shadelab
