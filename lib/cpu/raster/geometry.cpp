#include "cpu/raster/geometry.hpp"

#include <algorithm>
#include <bit>
#include <glm/geometric.hpp>
#include <numeric>
#include <span>

#include "cpu/simd/columns.hpp"
#include "scene/adjacency.hpp"
#include "scene/tangents.hpp"
#include "technique/surface_features.hpp"

namespace shadelab::cpu {
namespace {

// Smaller clusters keep fewer lights, but cost more to test than that saves.
constexpr int kTrianglesInCluster = 32;

/// Which vertices are joined by triangles, or lie together with one normal.
class SmoothParts {
public:
    explicit SmoothParts(const Mesh& mesh)
        : mesh_(mesh), parts_(mesh.positions.size()), creased_(mesh.positions.size()) {
        std::vector<std::uint32_t> order(mesh.positions.size());
        std::iota(order.begin(), order.end(), 0);
        for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
            parts_.join(mesh.indices[i], mesh.indices[i - i % 3]);
        }
        std::sort(order.begin(), order.end(),
                  [&](std::uint32_t a, std::uint32_t b) { return keyOf(a) < keyOf(b); });
        for (std::size_t i = 1; i < order.size(); ++i) {
            if (together(order[i - 1], order[i]) && alike(order[i - 1], order[i])) {
                parts_.join(order[i - 1], order[i]);
            }
        }
        forEachPlace(order, [&](std::span<std::uint32_t> vertices) { markCreases(vertices); });
    }

    /// A number below twice that of the vertices. A crease may fade out or be walked round, so that both its
    /// sides are of one part; the triangles along it are then told apart by their vertices on it.
    std::uint32_t surfaceOf(const std::uint32_t* corners) {
        for (int corner = 0; corner < 3; ++corner) {
            if (creased_[corners[corner]]) {
                return static_cast<std::uint32_t>(creased_.size()) + corners[corner];
            }
        }
        return parts_.find(corners[0]);
    }

private:
    [[nodiscard]] std::array<std::uint32_t, 6> keyOf(std::uint32_t vertex) const {
        // Compared as bits, which are ordered even for NaN. Adding 0 turns -0 into 0.
        return std::bit_cast<std::array<std::uint32_t, 6>>(
            std::array{mesh_.positions[vertex] + 0.0F, mesh_.normals[vertex] + 0.0F});
    }
    [[nodiscard]] bool together(std::uint32_t a, std::uint32_t b) const {
        return mesh_.positions[a] == mesh_.positions[b];
    }
    [[nodiscard]] bool alike(std::uint32_t a, std::uint32_t b) const {
        return glm::dot(mesh_.normals[a], mesh_.normals[b]) > 0.99999F;
    }

    template <typename Visit>
    void forEachPlace(std::vector<std::uint32_t>& order, const Visit& visit) const {
        for (auto first = order.begin(); first != order.end();) {
            const auto end =
                std::find_if(first + 1, order.end(), [&](std::uint32_t v) { return !together(*first, v); });
            visit(std::span(first, end));
            first = end;
        }
    }

    void markCreases(std::span<std::uint32_t> vertices) {
        std::sort(vertices.begin(), vertices.end(),
                  [&](std::uint32_t a, std::uint32_t b) { return parts_.find(a) < parts_.find(b); });
        for (std::size_t i = 1; i < vertices.size(); ++i) {
            if (parts_.find(vertices[i - 1]) == parts_.find(vertices[i]) &&
                !alike(vertices[i - 1], vertices[i])) {
                creased_[vertices[i - 1]] = true;
                creased_[vertices[i]] = true;
            }
        }
    }

    const Mesh& mesh_;
    DisjointSets parts_;
    std::vector<bool> creased_;
};

void findSmoothSurfaces(Geometry& geometry) {
    SmoothParts parts(*geometry.mesh);
    constexpr std::uint32_t kUnseen = ~0U;
    std::vector<std::uint32_t> numbers(2 * geometry.mesh->positions.size(), kUnseen);
    const std::vector<std::uint32_t>& indices = geometry.indices();
    for (std::size_t first = 0; first + 2 < indices.size(); first += 3) {
        std::uint32_t& number = numbers[parts.surfaceOf(&indices[first])];
        if (number == kUnseen) {
            number = geometry.smoothSurfaceCount++;
        }
        geometry.smoothSurfaces.push_back(number);
    }
}

void findClustersOfBatches(Geometry& geometry, bool ofTriangles) {
    const Mesh& mesh = *geometry.mesh;
    geometry.clustersOfBatch.resize((ofTriangles ? mesh.triangleCount() : mesh.positions.size()) / kBatch +
                                    1);
    std::uint32_t number = 0;
    for (const Cluster& cluster : geometry.clustered.clusters) {
        const std::size_t end = std::size_t{3} * (cluster.firstTriangle + cluster.triangleCount);
        for (std::size_t corner = std::size_t{3} * cluster.firstTriangle; corner < end; ++corner) {
            const std::size_t site = ofTriangles ? corner / 3 : geometry.clustered.indices[corner];
            std::vector<std::uint32_t>& clusters = geometry.clustersOfBatch[site / kBatch];
            if (clusters.empty() || clusters.back() != number) {
                clusters.push_back(number);
            }
        }
        ++number;
    }
}

}  // namespace

Geometry::Geometry(const std::shared_ptr<const Mesh>& source, Tangents tangents, const Technique& technique,
                   const glm::mat4& world)
    : mesh(source) {
    if (tangents != Tangents::NotNeeded && source->tangents.empty()) {
        mesh = std::make_shared<const Mesh>(withTangents(*source, tangents == Tangents::FromSecondUvs));
    }
    if (listsLights(technique)) {
        clustered = clusterMesh(*mesh, kTrianglesInCluster, world);
        if (technique.rate == Rate::Vertex || technique.rate == Rate::Flat) {
            findClustersOfBatches(*this, technique.rate == Rate::Flat);
        }
    }
    if (technique.rate == Rate::Adaptive || technique.rate == Rate::Adaptive1d) {
        findSmoothSurfaces(*this);
    }
}

}  // namespace shadelab::cpu
