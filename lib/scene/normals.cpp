#include "scene/normals.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>

#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

constexpr glm::vec3 kNoNormal{0.0F};

/// Angle-weighted normals (Thürmer and Wüthrich 1998), which do not depend on how faces were triangulated.
class NormalGenerator {
public:
    NormalGenerator(Mesh& mesh, std::span<const SmoothingGroup> groups)
        : mesh_(mesh),
          groups_(groups),
          adjacency_(mesh.indices, weldPositions(mesh.positions)),
          writer_(mesh, mesh.normals) {
        faceNormals_.reserve(mesh.triangleCount());
        for (std::uint32_t corner = 0; corner < mesh.indices.size(); corner += 3) {
            const auto [a, b] = edgesAt(mesh, corner);
            faceNormals_.push_back(unitOrZero(glm::cross(a, b)));
        }
        given_.reserve(mesh.normals.size());
        for (const glm::vec3& normal : mesh.normals) {
            given_.push_back(normal != kNoNormal);
        }
    }

    void run() {
        for (std::uint32_t point = 0; point < adjacency_.pointCount(); ++point) {
            if (!adjacency_.cornersAt(point).empty()) {
                findSmoothFans(point);
                writeFans(adjacency_.cornersAt(point));
            }
        }
    }

private:
    [[nodiscard]] SmoothingGroup groupAt(std::uint32_t corner) const {
        return groups_.empty() ? kSmoothUpToCrease : groups_[corner / 3];
    }

    [[nodiscard]] bool smoothBetween(std::uint32_t a, std::uint32_t b) const {
        // Even within a group, the two sides of a sheet must not cancel each other.
        constexpr float kFoldedBack = -0.999F;
        const SmoothingGroup group = groupAt(a);
        return group == groupAt(b) && group != kFlatShaded &&
               glm::dot(faceNormals_[a / 3], faceNormals_[b / 3]) >
                   (group == kSmoothUpToCrease ? creaseCosine_ : kFoldedBack);
    }

    void findSmoothFans(std::uint32_t point) {
        const std::span<const std::uint32_t> corners = adjacency_.cornersAt(point);
        fans_.reset(corners.size());
        for (const auto [leaving, arriving] : adjacency_.sharedEdgesAt(point)) {
            if (smoothBetween(corners[leaving], corners[arriving])) {
                fans_.join(leaving, arriving);
            }
        }
    }

    void writeFans(std::span<const std::uint32_t> corners) {
        sums_.assign(corners.size(), kNoNormal);
        for (std::uint32_t place = 0; place < corners.size(); ++place) {
            const auto [a, b] = edgesAt(mesh_, corners[place]);
            sums_[fans_.find(place)] += angleBetween(a, b) * faceNormals_[corners[place] / 3];
        }
        for (glm::vec3& sum : sums_) {
            sum = unitOrZero(sum);
        }
        for (std::uint32_t place = 0; place < corners.size(); ++place) {
            const std::uint32_t corner = corners[place];
            const glm::vec3& face = faceNormals_[corner / 3];
            const glm::vec3& smooth = sums_[fans_.find(place)];
            if (face != kNoNormal && !given_[mesh_.indices[corner]]) {
                writer_.write(corner, smooth == kNoNormal || groupAt(corner) == kFlatShaded ? face : smooth);
            }
        }
    }

    Mesh& mesh_;
    std::span<const SmoothingGroup> groups_;
    Adjacency adjacency_;
    CornerWriter<glm::vec3> writer_;
    float creaseCosine_ = std::cos(glm::radians(kCreaseDegrees));
    std::vector<glm::vec3> faceNormals_;
    std::vector<bool> given_;
    DisjointSets fans_;
    std::vector<glm::vec3> sums_;
};

}  // namespace

void completeNormals(Mesh& mesh, std::span<const SmoothingGroup> groups) {
    mesh.normals.resize(mesh.positions.size(), kNoNormal);
    for (glm::vec3& normal : mesh.normals) {
        normal = unitOrZero(normal);
    }
    if (std::find(mesh.normals.begin(), mesh.normals.end(), kNoNormal) != mesh.normals.end()) {
        NormalGenerator(mesh, groups).run();
        // What is left belongs to no triangle with an area, so any direction serves.
        std::replace(mesh.normals.begin(), mesh.normals.end(), kNoNormal, glm::vec3(0, 0, 1));
    }
}

}  // namespace shadelab
