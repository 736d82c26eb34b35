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
    const bool inBytes = std::any_of(colors.begin(), colors.end(),
                                     [](const glm::vec4& c) { return std::max({c.r, c.g, c.b}) >= 2; });
    for (glm::vec4& color : colors) {
        if (color == PolygonSoup::kNoColor) {
            color = glm::vec4(1);
            continue;
        }
        for (int channel = 0; channel < 3; ++channel) {
            color[channel] = linearFromSrgb(std::clamp(color[channel] / (inBytes ? 255.0F : 1.0F), 0.0F, 1.0F));
        }
        color.a = std::clamp(color.a, 0.0F, 1.0F);
    }
}

glm::dvec3 originOfSoup(const PolygonSoup& soup) {
    glm::dvec3 min(std::numeric_limits<double>::max());
    glm::dvec3 max = -min;
    for (const PolygonSoup::Corner& corner : soup.corners) {
        min = glm::min(min, soup.positions[corner.position]);
        max = glm::max(max, soup.positions[corner.position]);
    }
    return localOriginFor(min, max);
}

struct UnfinishedMesh {
    Mesh mesh;
    std::vector<SmoothingGroup> groups;
};

/// Gathers faces into meshes, with one vertex for each different corner.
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

    UnfinishedMesh gather(const std::vector<std::uint32_t>& faces) {
        result_ = {};
        result_.groups.reserve(faces.size());
        result_.mesh.indices.reserve(3 * faces.size());
        for (const std::uint32_t face : faces) {
            addFace(face);
        }
        if (std::all_of(sources_.begin(), sources_.end(),
                        [](const VertexSource& source) { return source.corner.uv == kNoIndex; })) {
            release(result_.mesh.uvs);
        }
        for (const VertexSource& source : sources_) {
            lastVertexAt_[source.corner.position] = kNoIndex;
        }
        sources_.clear();
        return std::move(result_);
    }

private:
    struct VertexSource {
        PolygonSoup::Corner corner;
        std::uint32_t earlierAtPosition;
    };

    void addFace(std::uint32_t index) {
        const PolygonSoup::Face& face = soup_.faces[index];
        const auto corners = std::span(soup_.corners).subspan(face.firstCorner, face.cornerCount);
        for (const std::uint32_t place : trianglesOf(corners)) {
            result_.mesh.indices.push_back(vertexFor(corners[place], index));
        }
        result_.groups.insert(result_.groups.end(), corners.size() - 2, face.smoothing);
    }

    std::span<const std::uint32_t> trianglesOf(std::span<const PolygonSoup::Corner> corners) {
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
            vertex = sources_[vertex].earlierAtPosition;
        }
        sources_.push_back({corner, lastVertexAt_[corner.position]});
        mesh.positions.push_back(positions_[corner.position]);
        mesh.uvs.push_back(uv);
        mesh.normals.push_back(normal);
        if (color != nullptr) {
            mesh.colors.push_back(*color);
        }
        return lastVertexAt_[corner.position] = static_cast<std::uint32_t>(sources_.size() - 1);
    }

    const PolygonSoup& soup_;
    ModelContext& context_;
    std::vector<glm::vec3> positions_;
    std::vector<std::uint32_t> lastVertexAt_;
    std::vector<VertexSource> sources_;
    std::vector<glm::vec3> outline_;
    Triangulator triangulator_;
    UnfinishedMesh result_;
};

/// One mesh for each material, used or not.
std::vector<UnfinishedMesh> meshesByMaterial(PolygonSoup soup, const glm::dvec3& origin, ModelContext& context) {
    linearizeColors(soup.colors);
    linearizeColors(soup.faceColors);
    std::vector<std::vector<std::uint32_t>> facesOf(soup.materials.size());
    for (std::uint32_t face = 0; face < soup.faces.size(); ++face) {
        facesOf[soup.faces[face].material].push_back(face);
    }
    SoupMesher mesher(soup, origin, context);
    std::vector<UnfinishedMesh> meshes;
    meshes.reserve(facesOf.size());
    for (const std::vector<std::uint32_t>& faces : facesOf) {
        meshes.push_back(mesher.gather(faces));
    }
    return meshes;
}

}  // namespace

Node nodeFromSoup(PolygonSoup soup, ModelContext& context) {
    if (soup.faces.empty()) {
        context.refuse(soup.positions.empty() ? "the file holds no triangles"
                                              : "the file holds points but no triangles");
    }
    context.checkTriangleCount(soup.corners.size() - 2 * soup.faces.size());
    Node node;
    node.translation = originOfSoup(soup);
    const std::vector<std::shared_ptr<Material>> materials = soup.materials;
    // The soup is gone before the meshes are finished, which halves the peak of memory.
    std::vector<UnfinishedMesh> meshes = meshesByMaterial(std::move(soup), node.translation, context);
    for (std::size_t i = 0; i < meshes.size(); ++i) {
        if (!meshes[i].groups.empty()) {
            node.parts.push_back({finishMesh(std::move(meshes[i].mesh), meshes[i].groups), materials[i]});
        }
    }
    return node;
}

}  // namespace shadelab
