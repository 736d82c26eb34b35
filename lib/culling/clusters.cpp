// Triangles are points in six dimensions, centroid and normal. They are split recursively, as in a k-d tree,
// until each group is small, compact and nearly flat; each then gets a bounding box and normal cones.
#include "culling/clusters.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "culling/angle.hpp"
#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

/// A triangle as a point in six dimensions: its centroid, then its mean normal.
struct ClusterItem {
    std::array<float, 6> key{};
    std::uint32_t triangle = 0;
};
using ClusterItems = std::span<ClusterItem>;

/// A narrow cone around unit vectors. `forEach(visit)` goes through them, and is called twice.
template <typename ForEach>
Cone coneAround(const ForEach& forEach) {
    Bounds box;
    forEach([&](const glm::vec3& direction) { box.add(direction); });
    if (box.empty()) {
        return {};
    }
    Cone cone{unitVector(box.center()), 1};
    forEach([&](const glm::vec3& direction) {
        cone.cosAngle = std::min(cone.cosAngle, glm::dot(direction, cone.axis));
    });
    // A cosine near 1 holds its angle poorly, so the cone is opened by a few roundings.
    cone.cosAngle -= 1e-6F;
    // Past a hemisphere a cone is not convex, and blends of its vectors can leave it.
    return cone.cosAngle > 0 ? cone : Cone{};
}

class ClusterCutter {
public:
    ClusterCutter(const Mesh& mesh, int maxTriangles)
        : mesh_(mesh), maxTriangles_(static_cast<std::size_t>(std::max(maxTriangles, 1))) {}

    ClusteredMesh run(const glm::vec3& scale) {
        std::vector<ClusterItem> items(mesh_.triangleCount());
        Bounds bounds;
        for (std::uint32_t triangle = 0; triangle < items.size(); ++triangle) {
            glm::vec3 centroid{0.0F};
            glm::vec3 normal{0.0F};
            for (const std::uint32_t vertex : corners(triangle)) {
                bounds.add(mesh_.positions[vertex]);
                centroid += scale * mesh_.positions[vertex] / 3.0F;
                normal += mesh_.normals[vertex] / 3.0F;
            }
            items[triangle] = {{centroid.x, centroid.y, centroid.z, normal.x, normal.y, normal.z}, triangle};
        }
        if (!items.empty()) {
            meshRadius_ = glm::distance(bounds.max, bounds.center());
            scaledRadius_ = glm::length(scale * (bounds.max - bounds.center()));
            result_.indices.reserve(mesh_.indices.size());
            result_.triangles.reserve(items.size());
            cut(items);
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] std::span<const std::uint32_t, 3> corners(std::uint32_t triangle) const {
        return std::span<const std::uint32_t, 3>(&mesh_.indices[std::size_t{3} * triangle], 3);
    }

    template <typename Visit>
    void forEachVertex(ClusterItems items, const Visit& visit) const {
        for (const ClusterItem& item : items) {
            for (const std::uint32_t vertex : corners(item.triangle)) {
                visit(vertex);
            }
        }
    }

    template <typename Visit>
    void forEachFaceNormal(ClusterItems items, const Visit& visit) const {
        for (const ClusterItem& item : items) {
            const auto [a, b] = edgesAt(mesh_, 3 * item.triangle);
            const glm::dvec3 normal = glm::cross(a, b);
            if (glm::dot(normal, normal) > 0) {
                visit(glm::vec3(glm::normalize(normal)));
            }
        }
    }

    [[nodiscard]] Cluster describe(ClusterItems items) const {
        Cluster cluster;
        Bounds box;
        forEachVertex(items, [&](std::uint32_t vertex) { box.add(mesh_.positions[vertex]); });
        cluster.center = box.center();
        cluster.halfExtent = glm::max(box.max - cluster.center, cluster.center - box.min);
        cluster.brightestColor = mesh_.colors.empty() ? 1.0F : 0.0F;
        forEachVertex(items, [&](std::uint32_t vertex) {
            cluster.radius = std::max(cluster.radius, glm::distance(mesh_.positions[vertex], cluster.center));
            if (!mesh_.colors.empty()) {
                cluster.brightestColor =
                    std::max(cluster.brightestColor, largestMagnitude(glm::vec3(mesh_.colors[vertex])));
            }
        });
        cluster.normals = coneAround([&](const auto& visit) {
            forEachVertex(items, [&](std::uint32_t vertex) { visit(unitVector(mesh_.normals[vertex])); });
        });
        cluster.faces = coneAround([&](const auto& visit) { forEachFaceNormal(items, visit); });
        return cluster;
    }

    /// Reorders two or more items into two groups, and gives the size of the first.
    [[nodiscard]] std::size_t divide(ClusterItems items) const {
        std::array<float, 6> low = items[0].key;
        std::array<float, 6> high = low;
        for (const ClusterItem& item : items) {
            for (std::size_t axis = 0; axis < 6; ++axis) {
                low[axis] = lesser(low[axis], item.key[axis]);
                high[axis] = greater(high[axis], item.key[axis]);
            }
        }
        const auto range = [&](std::size_t axis) { return high[axis] - low[axis]; };
        const auto narrower = [&](std::size_t a, std::size_t b) { return range(a) < range(b); };
        const auto place = std::max<std::size_t>({0, 1, 2}, narrower);
        const auto facing = std::max<std::size_t>({3, 4, 5}, narrower);

        // Normals weigh less in a small group, so that a rough surface still gives compact clusters.
        const bool byFacing = range(facing) > 0.01F &&
                              range(facing) * std::min(scaledRadius_, 2 * range(place)) >= range(place);
        const std::size_t axis = byFacing ? facing : place;

        // A whole number of full clusters goes to the first group.
        const std::size_t clusters = (items.size() + maxTriangles_ - 1) / maxTriangles_;
        const std::size_t first = clusters > 1 ? clusters / 2 * maxTriangles_ : items.size() / 2;
        std::nth_element(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(first), items.end(),
                         [&](const ClusterItem& a, const ClusterItem& b) {
                             return std::pair(a.key[axis], a.triangle) < std::pair(b.key[axis], b.triangle);
                         });
        const float median = items[first].key[axis];
        const auto alike = std::count_if(items.begin(), items.end(), [&](const ClusterItem& item) {
            return std::abs(item.key[axis] - median) < 1e-4F;
        });
        if (!byFacing || static_cast<std::size_t>(alike) <= items.size() / 8 + (clusters > 1 ? 4 : 0)) {
            return first;
        }
        // The median lies in a flat face, which should stay whole.
        const auto isLow = [&](const ClusterItem& item) {
            return item.key[axis] < low[axis] + range(axis) / 2;
        };
        return static_cast<std::size_t>(std::partition(items.begin(), items.end(), isLow) - items.begin());
    }

    /// Whether a group that is few enough should still be cut: its triangles are large or creased, and
    /// cutting mends that.
    [[nodiscard]] bool gainsByCutting(ClusterItems items, const Cluster& whole) const {
        constexpr float kCreaseCos = 0.8F;
        constexpr float kFlatCos = 0.9999F;
        const bool large = whole.radius > meshRadius_ / 10 * std::sqrt(static_cast<float>(items.size()));
        const bool creased = whole.normals.cosAngle < kCreaseCos;
        if (items.size() < 2 || !(large || creased)) {
            return false;
        }
        const std::size_t first = divide(items);
        const Cluster a = describe(items.first(first));
        const Cluster b = describe(items.subspan(first));
        return (large &&
                (whole.faces.cosAngle < 0.5F || std::min(a.radius, b.radius) < 0.85F * whole.radius)) ||
               (creased && std::max(a.normals.cosAngle, b.normals.cosAngle) > kFlatCos);
    }

    void cut(ClusterItems items) {
        if (items.size() <= maxTriangles_) {
            const Cluster whole = describe(items);
            if (!gainsByCutting(items, whole)) {
                emit(items, whole);
                return;
            }
        }
        const std::size_t first = divide(items);
        cut(items.first(first));
        cut(items.subspan(first));
    }

    void emit(ClusterItems items, Cluster cluster) {
        // The mesh's own order is the best guess at what a vertex cache likes.
        std::sort(items.begin(), items.end(),
                  [](const ClusterItem& a, const ClusterItem& b) { return a.triangle < b.triangle; });
        cluster.firstTriangle = static_cast<std::uint32_t>(result_.triangles.size());
        cluster.triangleCount = static_cast<std::uint32_t>(items.size());
        result_.clusters.push_back(cluster);
        for (const ClusterItem& item : items) {
            result_.triangles.push_back(item.triangle);
        }
        forEachVertex(items, [&](std::uint32_t vertex) { result_.indices.push_back(vertex); });
    }

    const Mesh& mesh_;
    std::size_t maxTriangles_;
    float meshRadius_ = 0;
    float scaledRadius_ = 0;
    ClusteredMesh result_;
};

}  // namespace

ClusteredMesh clusterMesh(const Mesh& mesh, int maxTriangles, const glm::mat4& world) {
    const glm::vec3 scale = axisScales(world);
    return ClusterCutter(mesh, maxTriangles).run(scale / std::max(largestMagnitude(scale), 1e-30F));
}

}  // namespace shadelab
