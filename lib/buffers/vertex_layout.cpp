#include "buffers/vertex_layout.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <limits>
#include <numeric>

#include "scene/tangents.hpp"

namespace shadelab {
namespace {

constexpr std::uint32_t kNoVertex = std::numeric_limits<std::uint32_t>::max();

// Culling costs time for each cluster, so a large mesh gets larger ones.
int clusterSizeFor(const Mesh& mesh) {
    return static_cast<int>(std::max<std::size_t>(16, mesh.triangleCount() / 4096));
}

VertexLayout clusteredLayout(const Mesh& mesh, const std::array<int, 3>& stretch) {
    glm::mat4 scale(1);
    for (int axis = 0; axis < 3; ++axis) {
        scale[axis][axis] = std::ldexp(1.0F, stretch.at(axis));
    }
    ClusteredMesh clustered = clusterMesh(mesh, clusterSizeFor(mesh), scale);
    VertexLayout layout;
    layout.clusters = std::move(clustered.clusters);
    layout.indices = std::move(clustered.indices);
    std::vector<std::uint32_t> latestCopy(mesh.positions.size(), kNoVertex);
    for (std::uint32_t number = 0; number < layout.clusters.size(); ++number) {
        const Cluster& cluster = layout.clusters[number];
        const auto first = layout.indices.begin() + std::ptrdiff_t{3} * cluster.firstTriangle;
        std::for_each(first, first + std::ptrdiff_t{3} * cluster.triangleCount, [&](std::uint32_t& index) {
            std::uint32_t& copy = latestCopy[index];
            if (copy == kNoVertex || layout.clusterOf[copy] != number) {
                copy = static_cast<std::uint32_t>(layout.sources.size());
                layout.sources.push_back(index);
                layout.clusterOf.push_back(number);
            }
            index = copy;
        });
    }
    return layout;
}

// Adds a copy of a vertex of `from` to `to`, which may be the same layout.
std::uint32_t copyVertex(const VertexLayout& from, std::uint32_t vertex, VertexLayout& to) {
    to.sources.push_back(from.sources[vertex]);
    if (!from.clusterOf.empty()) {
        to.clusterOf.push_back(from.clusterOf[vertex]);
    }
    return static_cast<std::uint32_t>(to.sources.size() - 1);
}

void giveOwnLastVertices(VertexLayout& layout) {
    std::vector<bool> taken(layout.sources.size());
    for (auto triangle = layout.indices.begin(); triangle != layout.indices.end(); triangle += 3) {
        const auto free = std::find_if(triangle, triangle + 3, [&](std::uint32_t v) { return !taken[v]; });
        if (free == triangle + 3) {
            triangle[2] = copyVertex(layout, triangle[2], layout);
        } else {
            taken[*free] = true;
            std::rotate(triangle, free + 1, triangle + 3);
        }
    }
}

VertexLayout unshared(VertexLayout shared) {
    VertexLayout layout;
    layout.clusters = std::move(shared.clusters);
    for (const std::uint32_t vertex : shared.indices) {
        layout.indices.push_back(copyVertex(shared, vertex, layout));
    }
    return layout;
}

std::array<int, 3> stretchOf(const glm::mat4& world) {
    const auto length = [&](int axis) { return glm::length(glm::dvec3(world[axis])); };
    const double longest = std::max({length(0), length(1), length(2), 1e-300});
    const auto octaves = [&](int axis) {
        return static_cast<int>(std::lround(std::log2(std::max(length(axis) / longest, 1e-3))));
    };
    return {octaves(0), octaves(1), octaves(2)};
}

}  // namespace

MeshNeeds meshNeedsOf(const Frame& frame, const Draw& draw, const ShaderSpec& spec) {
    using Sharing = MeshNeeds::Sharing;
    const bool flat = spec.technique.rate == Rate::Flat && showsLight(spec.view);
    MeshNeeds needs;
    needs.sharing = needsCorners(spec) ? Sharing::None : flat ? Sharing::OwnLastVertex : Sharing::Any;
    if (spec.surface.gathers) {
        findFineness(frame, draw, *spec.surface.model, spec.technique.deviation, needs.fineness.emplace());
    }
    needs.clusters = listsLights(spec.technique);
    needs.tangents = needsTangents(spec) && draw.mesh->tangents.empty();
    needs.tangentsFromSecondUvs = needs.tangents && spec.surface.maps[kNormalMap] &&
                                  draw.material.normalMap.usesSecondUvs && !draw.mesh->secondUvs.empty();
    if (needs.clusters) {
        needs.stretch = stretchOf(draw.world);
    }
    return needs;
}

std::unique_ptr<const Mesh> preparedCopyOf(const Mesh& mesh, const MeshNeeds& needs) {
    std::unique_ptr<const Mesh> copy;
    if (needs.tangents && mesh.tangents.empty()) {
        copy = std::make_unique<const Mesh>(withTangents(mesh, needs.tangentsFromSecondUvs));
    }
    if (needs.fineness) {
        copy = std::make_unique<const Mesh>(refined(copy ? *copy : mesh, *needs.fineness));
    }
    return copy;
}

VertexLayout layOutVertices(const Mesh& mesh, const MeshNeeds& needs) {
    VertexLayout layout;
    if (needs.clusters) {
        layout = clusteredLayout(mesh, needs.stretch);
    } else if (needs.sharing != MeshNeeds::Sharing::Any) {
        layout.sources.resize(mesh.positions.size());
        std::iota(layout.sources.begin(), layout.sources.end(), 0U);
        layout.indices = mesh.indices;
    }
    if (needs.sharing == MeshNeeds::Sharing::OwnLastVertex) {
        giveOwnLastVertices(layout);
    }
    return needs.sharing == MeshNeeds::Sharing::None ? unshared(std::move(layout)) : std::move(layout);
}

}  // namespace shadelab
