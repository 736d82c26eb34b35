#include "culling/placement.hpp"

#include <glm/matrix.hpp>
#include <limits>
#include <numbers>
#include <utility>

namespace shadelab {
namespace {

/// The least and greatest singular values, from the eigenvalues of MtM in closed form (Smith 1961).
std::pair<double, double> singularRange(const glm::dmat3& matrix) {
    const glm::dmat3 gram = glm::transpose(matrix) * matrix;
    const double mean = (gram[0][0] + gram[1][1] + gram[2][2]) / 3;
    const glm::dmat3 rest = gram - glm::dmat3(mean);
    const double spread =
        std::sqrt((glm::dot(rest[0], rest[0]) + glm::dot(rest[1], rest[1]) + glm::dot(rest[2], rest[2])) / 6);
    const double phase =
        spread > 0 ? std::acos(std::clamp(glm::determinant(rest / spread) / 2, -1.0, 1.0)) / 3 : 0;
    // The arc cosine loses half the digits when two values are equal.
    const double error = 1e-7 * spread;
    const double least = mean + 2 * spread * std::cos(phase + 2 * std::numbers::pi / 3) - error;
    const double greatest = mean + 2 * spread * std::cos(phase) + error;
    return {std::sqrt(std::max(least, 0.0)), std::sqrt(greatest)};
}

Angle angleOf(float along, float across) {
    const float inverse = 1 / std::sqrt(along * along + across * across);
    return {along * inverse, across * inverse};
}

}  // namespace

Placement::Placement(const Draw& draw) : draw_(draw) {
    const auto [least, greatest] = singularRange(glm::dmat3(glm::mat3(draw.world)));
    stretch_ = static_cast<float>(greatest);
    normalStretch_ = static_cast<float>(singularRange(draw.normalMatrix).second);
    distortion_ = least > 0 ? static_cast<float>(greatest / least) : std::numeric_limits<float>::infinity();
}

PlacedCluster Placement::place(const Cluster& cluster) const {
    PlacedCluster placed;
    placed.center = draw_.world * glm::vec4(cluster.center, 1);
    for (int axis = 0; axis < 3; ++axis) {
        placed.halfEdges[axis] = glm::vec3(draw_.world[axis]) * cluster.halfExtent[axis];
    }
    const float magnitude = stretch_ * (largestMagnitude(cluster.center) + cluster.radius) +
                            largestMagnitude(glm::vec3(draw_.world[3]));
    placed.rounding = 8 * std::numeric_limits<float>::epsilon() * magnitude;

    // The farthest corner is the tighter bound when the stretch is along the cluster's thin side.
    const glm::mat3& edges = placed.halfEdges;
    float cornerSquared = 0;
    for (int axis = 0; axis < 3; ++axis) {
        cornerSquared +=
            glm::dot(edges[axis], edges[axis]) + 2 * std::abs(glm::dot(edges[axis], edges[(axis + 1) % 3]));
    }
    placed.radius = std::min(stretch_ * cluster.radius, std::sqrt(cornerSquared)) + placed.rounding;
    return placed;
}

PlacedCone Placement::place(const Cone& cone) const {
    if (cone.cosAngle <= 0) {
        return {};
    }
    const glm::vec3 moved = draw_.normalMatrix * cone.axis;
    const glm::vec3 axis = unitVector(moved);
    // Wielandt's inequality: the tangent of half an angle grows by at most the condition number.
    const float tanHalf = distortion_ * std::sqrt((1 - cone.cosAngle) / (1 + cone.cosAngle));
    const Angle anywhere = tanHalf < 1 ? angleOf(1 - tanHalf * tanHalf, 2 * tanHalf) : Angle{-1, 0};
    // Much tighter for a stretched pillar or floor: how far the rim can go from the axis, and back along it.
    const Angle before = Angle::fromCos(cone.cosAngle);
    const float shear = glm::length(glm::cross(axis * draw_.normalMatrix, cone.axis));
    const Angle here =
        angleOf(before.cos * glm::length(moved) - before.sin * shear, before.sin * normalStretch_);
    const Angle spread = here.cos > anywhere.cos ? here : anywhere;
    return spread.cos > 0 ? PlacedCone{axis, spread} : PlacedCone{};
}

Frustum::Frustum(const Frame& frame, Size size) : eye_(frame.camera.position) {
    const glm::mat4 rows = glm::transpose(viewProjection(frame, size));
    // A pixel of margin covers the snapping of vertices.
    const glm::vec3 wide = glm::vec3(rows[3]) * (1 + 2.0F / static_cast<float>(size.width));
    const glm::vec3 tall = glm::vec3(rows[3]) * (1 + 2.0F / static_cast<float>(size.height));
    inward_ = {unitVector(wide + glm::vec3(rows[0])), unitVector(wide - glm::vec3(rows[0])),
               unitVector(tall + glm::vec3(rows[1])), unitVector(tall - glm::vec3(rows[1]))};
}

bool Frustum::excludes(const PlacedCluster& cluster) const {
    return std::any_of(inward_.begin(), inward_.end(), [&](const glm::vec3& inward) {
        return glm::dot(inward, cluster.center - eye_) + cluster.reach(inward) < 0;
    });
}

}  // namespace shadelab
