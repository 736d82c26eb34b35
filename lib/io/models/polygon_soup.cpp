#include "io/models/polygon_soup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/limits.hpp"
#include "io/models/finishing.hpp"
#include "io/models/scanning.hpp"
#include "io/models/triangulator.hpp"

namespace shadelab {
namespace {

void linearizeColors(std::vector<glm::vec4>& colors) {
    // Rounding can leave a fraction a little over one.
    const bool inBytes = std::any_of(colors.begin(), colors.end(), [](const glm::vec4& c) {
        return std::max({c.r, c.g, c.b}) >= 2;
    });
    for (glm::vec4& color : colors) {
        if (color == PolygonSoup::kNoColor) {
            color = glm::vec4(1);
            continue;
        }
        for (int channel = 0; channel < 3; ++channel) {
            color[channel] =
                linearFromSrgb(std::clamp(color[channel] / (inBytes ? 255.0F : 1.0F), 0.0F, 1.0F));
        }
        color.a = std::clamp(color.a, 0.0F, 1.0F);
    }
}

glm::dvec3 originOfSoup(const PolygonSoup& soup) {
    DoubleBounds box;
    for (const PolygonSoup::Corner& corner : soup.corners) {
        box.add(soup.positions[corner.position]);
    }
    return localOriginFor(box);
}

struct UnfinishedMesh {
    Mesh mesh;
    std::vector<SmoothingGroup> groups;                   ///< For each triangle.
    std::vector<std::vector<std::uint32_t>> trianglesOf;  ///< For each material.
};

/// Gathers all faces into one mesh, with one vertex for each different corner.
class SoupMesher {
public:
    SoupMesher(PolygonSoup& soup, const glm::dvec3& origin, ModelContext& context)
        : soup_(soup), context_(context), lastVertexAt_(soup.positions.size(), kNoIndex) {
        positions_.reserve(soup.positions.size());
        for (const glm::dvec3& position : soup.positions) {
            positions_.emplace_back(position - origin);
        }
        release(soup.positions);
        if (soup.repeatsPositions) {
            const std::vector<std::uint32_t> first = weldPositions(positions_);
            for (PolygonSoup::Corner& corner : soup.corners) {
                corner.position = first[corner.position];
            }
        }
    }

    UnfinishedMesh gather() {
        result_.groups.reserve(soup_.triangleCount());
        result_.mesh.indices.reserve(3 * soup_.triangleCount());
        result_.trianglesOf.resize(soup_.materials.size());
        for (std::uint32_t face = 0; face < soup_.faces.size(); ++face) {
            addFace(face);
        }
        if (soup_.uvs.empty()) {
            release(result_.mesh.uvs);
        }
        return std::move(result_);
    }

private:
    void addFace(std::uint32_t index) {
        const PolygonSoup::Face& face = soup_.faces[index];
        const auto corners = std::span(soup_.corners).subspan(face.firstCorner, face.cornerCount);
        for (const std::uint32_t place : cut(corners)) {
            result_.mesh.indices.push_back(vertexFor(corners[place], index));
        }
        while (result_.groups.size() < result_.mesh.triangleCount()) {
            result_.trianglesOf[face.material].push_back(static_cast<std::uint32_t>(result_.groups.size()));
            result_.groups.push_back(face.smoothing);
        }
    }

    std::span<const std::uint32_t> cut(std::span<const PolygonSoup::Corner> corners) {
        static constexpr std::array<std::uint32_t, 3> kTriangle{0, 1, 2};
        if (corners.size() == 3) {
            return kTriangle;
        }
        outline_.clear();
        for (const PolygonSoup::Corner& corner : corners) {
            outline_.push_back(positions_[corner.position]);
        }
        const std::span<const std::uint32_t> triangles = triangulator_.cut(outline_);
        if (triangles.empty()) {
            context_.refuse(fmt::format("a concave face has {} corners, over the limit of {}", corners.size(),
                                        limits::kConcaveCorners));
        }
        return triangles;
    }

    std::uint32_t vertexFor(const PolygonSoup::Corner& corner, std::uint32_t face) {
        // A bounded search keeps the hub of a huge fan linear, at the price of a few spare vertices.
        constexpr int kVerticesSearched = 16;
        Mesh& mesh = result_.mesh;
        const glm::vec2 uv = corner.uv == kNoIndex ? glm::vec2(0) : soup_.uvs[corner.uv];
        const glm::vec3 normal = corner.normal == kNoIndex ? glm::vec3(0) : soup_.normals[corner.normal];
        const glm::vec4* color = !soup_.colors.empty()       ? &soup_.colors[corner.position]
                                 : !soup_.faceColors.empty() ? &soup_.faceColors[face]
                                                             : nullptr;
        std::uint32_t vertex = lastVertexAt_[corner.position];
        for (int tried = 0; vertex != kNoIndex && tried < kVerticesSearched; ++tried) {
            if (mesh.uvs[vertex] == uv && mesh.normals[vertex] == normal &&
                (color == nullptr || mesh.colors[vertex] == *color)) {
                return vertex;
            }
            vertex = earlierAtPosition_[vertex];
        }
        earlierAtPosition_.push_back(lastVertexAt_[corner.position]);
        mesh.positions.push_back(positions_[corner.position]);
        mesh.uvs.push_back(uv);
        mesh.normals.push_back(normal);
        if (color != nullptr) {
            mesh.colors.push_back(*color);
        }
        return lastVertexAt_[corner.position] = static_cast<std::uint32_t>(mesh.positions.size() - 1);
    }

    const PolygonSoup& soup_;
    ModelContext& context_;
    std::vector<glm::vec3> positions_;
    std::vector<std::uint32_t> lastVertexAt_;
    std::vector<std::uint32_t> earlierAtPosition_;
    std::vector<glm::vec3> outline_;
    Triangulator triangulator_;
    UnfinishedMesh result_;
};

/// Takes the soup, so that it is gone before the mesh is finished. That lowers the peak of memory.
UnfinishedMesh meshFromSoup(PolygonSoup soup, const glm::dvec3& origin, ModelContext& context) {
    linearizeColors(soup.colors);
    linearizeColors(soup.faceColors);
    return SoupMesher(soup, origin, context).gather();
}

Mesh pieceOf(const Mesh& whole, const std::vector<std::uint32_t>& triangles) {
    Mesh piece;
    for (const std::size_t triangle : triangles) {
        for (std::size_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
            piece.indices.push_back(whole.indices[corner]);
        }
    }
    for (const std::uint32_t vertex : compactIndices(piece.indices)) {
        copyVertex(whole, vertex, piece);
    }
    return piece;
}

}  // namespace

Node nodeFromSoup(PolygonSoup soup, ModelContext& context) {
    if (soup.faces.empty()) {
        context.refuse(soup.positions.empty() ? "the file holds no triangles"
                                              : "the file holds points but no triangles");
    }
    context.checkTriangleCount(soup.triangleCount());
    Node node;
    node.translation = originOfSoup(soup);
    const std::vector<std::shared_ptr<Material>> materials = soup.materials;
    UnfinishedMesh whole = meshFromSoup(std::move(soup), node.translation, context);
    for (std::size_t i = 0; i < materials.size(); ++i) {
        if (whole.trianglesOf[i].size() == whole.groups.size()) {
            node.parts.push_back({finishMesh(std::move(whole.mesh), whole.groups), materials[i]});
            return node;
        }
    }
    // Normals come before the split, so that a change of material does not show as a crease.
    completeNormals(whole.mesh, whole.groups);
    for (std::size_t i = 0; i < materials.size(); ++i) {
        if (!whole.trianglesOf[i].empty()) {
            node.parts.push_back({finishMesh(pieceOf(whole.mesh, whole.trianglesOf[i]), {}), materials[i]});
        }
    }
    return node;
}

}  // namespace shadelab
