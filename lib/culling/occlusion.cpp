// One shadow ray goes from each vertex to each static light. It starts slightly off the surface and toward
// the vertex's own triangles, so that no bias has to be set.
#include "culling/occlusion.hpp"

#include <limits>

#include "core/thread_pool.hpp"
#include "culling/angle.hpp"

namespace shadelab {
namespace {

/// In double, so that the result is off by no more than one rounding of its own.
glm::vec3 vertexInWorld(const Draw& draw, const glm::vec3& position) {
    return glm::dmat4(draw.world) * glm::dvec4(position, 1);
}

Bvh::Triangle triangleInWorld(const Draw& draw, const Mesh& mesh, std::size_t triangle) {
    Bvh::Triangle corners;
    for (std::size_t corner = 0; corner < 3; ++corner) {
        corners[corner] = vertexInWorld(draw, mesh.positions[mesh.indices[3 * triangle + corner]]);
    }
    return corners;
}

/// What the triangles around a vertex say about where its rays should start.
struct Surroundings {
    glm::dvec3 inward{0.0};  ///< Toward the triangles; it has a direction at a border or a crease.
    double offset = 0;       ///< Enough to get clear of rounding, and small beside the triangles.
};

std::vector<Surroundings> surroundings(const Draw& draw, const Mesh& mesh) {
    std::vector<Surroundings> all(mesh.positions.size());
    for (std::size_t triangle = 0; triangle < mesh.triangleCount(); ++triangle) {
        const Bvh::Triangle corners = triangleInWorld(draw, mesh, triangle);
        const float magnitude = std::max(
            {largestMagnitude(corners[0]), largestMagnitude(corners[1]), largestMagnitude(corners[2])});
        for (std::size_t corner = 0; corner < 3; ++corner) {
            const glm::dvec3 a = glm::dvec3(corners[(corner + 1) % 3]) - glm::dvec3(corners[corner]);
            const glm::dvec3 b = glm::dvec3(corners[(corner + 2) % 3]) - glm::dvec3(corners[corner]);
            const double shorter = std::min(glm::length(a), glm::length(b));
            Surroundings& around = all[mesh.indices[3 * triangle + corner]];
            around.offset = std::max(
                {around.offset, 1e-4 * shorter, 8.0 * std::numeric_limits<float>::epsilon() * magnitude});
            if (shorter > 0) {
                // Weighted by the sine, the triangles of a flat interior vertex mostly cancel.
                const glm::dvec3 unitA = glm::normalize(a);
                const glm::dvec3 unitB = glm::normalize(b);
                around.inward += (unitA + unitB) * glm::length(glm::cross(unitA, unitB));
            }
        }
    }
    return all;
}

glm::dvec3 directionOrZero(const glm::dvec3& v) {
    return glm::dot(v, v) > 0 ? glm::normalize(v) : v;
}

std::vector<Bvh::Triangle> staticTriangles(const Frame& frame) {
    std::vector<Bvh::Triangle> triangles;
    for (const Draw& draw : frame.draws) {
        for (std::size_t triangle = 0; !draw.moves && triangle < draw.mesh->triangleCount(); ++triangle) {
            triangles.push_back(triangleInWorld(draw, *draw.mesh, triangle));
        }
    }
    return triangles;
}

}  // namespace

Occluders::Occluders(const Frame& frame) : bvh_(staticTriangles(frame)) {}

std::vector<LightMask> Occluders::visibility(const Draw& draw, const Mesh& mesh,
                                             std::span<const PlacedLight> lights) const {
    LightMask everyLight;
    LightMask still;
    for (std::size_t light = 0; light < std::min(lights.size(), limits::kLights); ++light) {
        everyLight.set(light);
        if (!lights[light].moves && !draw.moves) {
            still.set(light);
        }
    }
    std::vector<LightMask> masks(mesh.positions.size(), everyLight);
    const std::vector<Surroundings> around = surroundings(draw, mesh);
    const auto trace = [&](std::size_t vertex, int /*worker*/) {
        const glm::dvec3 normal =
            directionOrZero(glm::dmat3(draw.normalMatrix) * glm::dvec3(mesh.normals[vertex]));
        // A step inward takes a floor's border off the plane of the wall that stands on it.
        const glm::dvec3 inward = around[vertex].inward - normal * glm::dot(normal, around[vertex].inward);
        const glm::dvec3 point = glm::dvec3(vertexInWorld(draw, mesh.positions[vertex])) +
                                 directionOrZero(inward) * (2 * around[vertex].offset);
        still.forEach([&](std::size_t index) {
            const PlacedLight& light = lights[index];
            const bool local = light.type != LightType::Directional;
            const auto toLight = [&](const glm::dvec3& from) {
                return local ? glm::dvec3(light.position) - from : -glm::dvec3(light.direction);
            };
            // The ray leaves from the side that the light is on.
            const glm::dvec3 origin =
                point + normal * std::copysign(around[vertex].offset, glm::dot(normal, toLight(point)));
            if (bvh_.blocks(origin, toLight(origin), local ? 1 : std::numeric_limits<double>::infinity())) {
                masks[vertex].reset(index);
            }
        });
    };
    constexpr std::size_t kRaysWorthThreads = 10'000;
    ThreadPool(masks.size() * still.count() < kRaysWorthThreads ? 1 : 0).forEach(masks.size(), trace);
    return masks;
}

}  // namespace shadelab
