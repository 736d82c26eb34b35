#include "culling/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>
#include <numbers>

#include "culling/angle.hpp"
#include "culling/subdivider.hpp"

namespace shadelab {
namespace {

glm::dvec3 vectorOf(const std::array<float, 3>& values) {
    return {values[0], values[1], values[2]};
}

bool needsHalving(const Mesh& mesh, std::uint32_t from, std::uint32_t to, const Fineness& fineness) {
    const glm::dvec3 scale = vectorOf(fineness.scale);
    const glm::dvec3 start = mesh.positions[from];
    const glm::dvec3 end = mesh.positions[to];
    const double length = glm::length((end - start) * scale);
    const auto isTooNear = [&, reach = length / fineness.mostAngle](const std::array<float, 3>& light) {
        const glm::dvec3 toLight = (vectorOf(light) - 0.5 * (start + end)) * scale;
        return glm::dot(toLight, toLight) < reach * reach;
    };
    const float turn = glm::distance(unitVector(mesh.normals[from]), unitVector(mesh.normals[to]));
    return length > fineness.shortestEdge && (length > fineness.longestEdge || turn > fineness.mostTurn ||
                                              std::ranges::any_of(fineness.lights, isTooNear));
}

}  // namespace

Fineness finenessFor(const Frame& frame, const Draw& draw, int divisions, float lobeWidth) {
    constexpr float kTurnInLobeWidths = 1.7F;
    constexpr float kBroadLobe = 0.23F;
    constexpr float kNarrowestLobe = 0.09F;
    const float width = std::max(lobeWidth, kNarrowestLobe);
    Fineness fineness{.mostTurn = kTurnInLobeWidths * width,
                      .mostAngle = 2 * std::numbers::pi_v<float> / static_cast<float>(divisions) *
                                   std::min(width / kBroadLobe, 1.0F)};
    const glm::vec3 scale = axisScales(draw.world);
    for (int axis = 0; axis < 3; ++axis) {
        // Rounding hides the last bits, which change as a mesh turns.
        fineness.scale.at(axis) = std::exp2(std::round(8 * std::log2(std::max(scale[axis], 1e-30F))) / 8);
    }
    const auto size = static_cast<float>(
        glm::length(glm::dvec3(draw.mesh->bounds.max - draw.mesh->bounds.min) * vectorOf(fineness.scale)));
    fineness.shortestEdge = size / 4096;
    fineness.longestEdge = size;

    const glm::dmat4 fromWorld = glm::inverse(glm::dmat4(draw.world));
    if (draw.moves || !std::isfinite(glm::determinant(fromWorld))) {
        // Lights are taken to pass within a quarter of its size.
        fineness.longestEdge = fineness.mostAngle * size / 4;
        return fineness;
    }
    for (const glm::vec3& place : frame.lightPlaces) {
        if (fineness.mostAngle * glm::distance(place, glm::clamp(place, draw.bounds.min, draw.bounds.max)) <
            size) {
            const glm::vec3 inMesh = fromWorld * glm::dvec4(place, 1);
            fineness.lights.push_back({inMesh.x, inMesh.y, inMesh.z});
        }
    }
    return fineness;
}

Mesh refined(const Mesh& mesh, const Fineness& fineness) {
    constexpr std::size_t kMostAdded = 32768;
    Subdivider subdivider(mesh);
    subdivider.reset();
    subdivider.addTriangles(mesh.indices, 0, true);
    const auto halveEdges = [&](const Subdivider::Corners& corners, std::uint32_t /*tag*/) {
        Cuts cuts;
        for (std::size_t edge = 0; edge < 3; ++edge) {
            cuts.edges.at(edge) =
                needsHalving(subdivider.mesh(), corners.at(edge), corners.at((edge + 1) % 3), fineness) ? 0.5F
                                                                                                        : 0;
        }
        return cuts;
    };
    while (subdivider.mesh().triangleCount() < mesh.triangleCount() + kMostAdded &&
           subdivider.refine(halveEdges)) {
    }
    // Normals and tangents keep their blended lengths, so that pixels interpolate them as on the source.
    return subdivider.mesh();
}

}  // namespace shadelab
