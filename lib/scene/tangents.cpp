#include "scene/tangents.hpp"

#include <cmath>
#include <glm/geometric.hpp>

#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

constexpr glm::vec4 kNoTangent{0.0F};

glm::dvec3 flattenedOnto(const glm::dvec3& normal, const glm::dvec3& vector) {
    return vector - glm::dot(normal, vector) * normal;
}

/// The direction of growing u on a triangle, with w = -1 where its UVs are mirrored; zero without a UV area.
glm::vec4 faceTangent(const Mesh& mesh, const std::vector<glm::vec2>& uvs, std::uint32_t corner) {
    const auto [a, b] = edgesAt(mesh, corner);
    const glm::dvec2 origin = uvs[mesh.indices[corner]];
    const glm::dvec2 uvA = glm::dvec2(uvs[mesh.indices[corner + 1]]) - origin;
    const glm::dvec2 uvB = glm::dvec2(uvs[mesh.indices[corner + 2]]) - origin;
    const double area = uvA.x * uvB.y - uvA.y * uvB.x;
    const glm::vec3 tangent = unitOrZero((uvB.y * a - uvA.y * b) * area);
    return tangent == glm::vec3(0) ? kNoTangent : glm::vec4(tangent, area > 0 ? 1 : -1);
}

/// Mikkelsen 2008: triangles share a tangent at a vertex when position, normal and UV are all equal there,
/// and they are joined through edges without a change of mirroring.
class UvTangents {
public:
    UvTangents(const Mesh& mesh, const std::vector<glm::vec2>& uvs)
        : mesh_(mesh),
          adjacency_(mesh.indices, firstWithSameKey(uvs.size(), [&](std::uint32_t vertex) {
                         const glm::vec3& p = mesh.positions[vertex];
                         const glm::vec3& n = mesh.normals[vertex];
                         return std::array{p.x, p.y, p.z, n.x, n.y, n.z, uvs[vertex].x, uvs[vertex].y};
                     })) {
        faces_.reserve(mesh.triangleCount());
        for (std::uint32_t corner = 0; corner < mesh.indices.size(); corner += 3) {
            faces_.push_back(faceTangent(mesh, uvs, corner));
        }
    }

    /// Marks in `written` the corners whose UVs gave a tangent.
    void write(CornerWriter<glm::vec4>& writer, std::vector<bool>& written) {
        for (std::uint32_t point = 0; point < adjacency_.pointCount(); ++point) {
            const std::span<const std::uint32_t> corners = adjacency_.cornersAt(point);
            sumFans(point);
            for (std::uint32_t place = 0; place < corners.size(); ++place) {
                // Flattened again: what is left of tangents that nearly cancel is mostly rounding.
                const glm::vec3 tangent =
                    unitOrZero(flattenedOnto(mesh_.normals[point], sums_[fans_.find(place)]));
                if (tangent != glm::vec3(0)) {
                    writer.write(corners[place], glm::vec4(tangent, faces_[corners[place] / 3].w));
                    written[corners[place]] = true;
                }
            }
        }
    }

private:
    void sumFans(std::uint32_t point) {
        constexpr double kAlongNormal = 1e-4;
        const std::span<const std::uint32_t> corners = adjacency_.cornersAt(point);
        fans_.reset(corners.size());
        for (const auto [leaving, arriving] : adjacency_.sharedEdgesAt(point)) {
            if (faces_[corners[leaving] / 3].w == faces_[corners[arriving] / 3].w) {
                fans_.join(leaving, arriving);
            }
        }
        const glm::dvec3 normal = mesh_.normals[point];
        sums_.assign(corners.size(), glm::vec3(0));
        for (std::uint32_t place = 0; place < corners.size(); ++place) {
            const glm::dvec3 tangent = flattenedOnto(normal, glm::vec3(faces_[corners[place] / 3]));
            if (glm::length(tangent) > kAlongNormal) {
                const auto [a, b] = edgesAt(mesh_, corners[place]);
                sums_[fans_.find(place)] +=
                    angleBetween(flattenedOnto(normal, a), flattenedOnto(normal, b)) * unitOrZero(tangent);
            }
        }
    }

    const Mesh& mesh_;
    Adjacency adjacency_;
    std::vector<glm::vec4> faces_;
    DisjointSets fans_;
    std::vector<glm::vec3> sums_;
};

/// The coordinate axis that is farthest from all of a triangle's normals. No field of tangents is smooth over
/// a whole sphere, so each triangle picks the chart that suits it.
glm::vec3 chartAxis(const Mesh& mesh, std::uint32_t firstCorner) {
    glm::vec3 nearness(0);
    for (std::uint32_t corner = firstCorner; corner < firstCorner + 3; ++corner) {
        nearness = glm::max(nearness, glm::abs(mesh.normals[mesh.indices[corner]]));
    }
    // Staying with X while it is good enough keeps the charts large and the split vertices few.
    constexpr float kGoodEnough = 0.6F;
    if (nearness.x < kGoodEnough || (nearness.x <= nearness.y && nearness.x <= nearness.z)) {
        return {1, 0, 0};
    }
    return nearness.y <= nearness.z ? glm::vec3(0, 1, 0) : glm::vec3(0, 0, 1);
}

glm::vec4 chartTangent(const glm::vec3& normal, const glm::vec3& axis) {
    const bool alongNormal = std::abs(glm::dot(normal, axis)) > 0.999F;
    const glm::vec3 guide = alongNormal ? glm::vec3(axis.z, axis.x, axis.y) : axis;
    return {unitOrZero(flattenedOnto(normal, guide)), 1};
}

}  // namespace

Mesh withTangents(const Mesh& mesh, bool fromSecondUvs) {
    Mesh result = mesh;
    result.tangents.assign(mesh.positions.size(), kNoTangent);
    CornerWriter writer(result, result.tangents);
    std::vector<bool> written(mesh.indices.size(), false);

    const std::vector<glm::vec2>& uvs = fromSecondUvs ? mesh.secondUvs : mesh.uvs;
    if (!uvs.empty()) {
        UvTangents(mesh, uvs).write(writer, written);
    }
    for (std::uint32_t corner = 0; corner < mesh.indices.size(); ++corner) {
        if (!written[corner]) {
            const glm::vec3 axis = chartAxis(mesh, corner - corner % 3);
            writer.write(corner, chartTangent(mesh.normals[mesh.indices[corner]], axis));
        }
    }
    for (std::size_t unused = 0; unused < mesh.positions.size(); ++unused) {
        if (result.tangents[unused] == kNoTangent) {
            result.tangents[unused] = chartTangent(mesh.normals[unused], {1, 0, 0});
        }
    }
    return result;
}

}  // namespace shadelab
