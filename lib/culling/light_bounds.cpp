#include "culling/light_bounds.hpp"

#include <glm/trigonometric.hpp>

namespace shadelab {
namespace {

/// Keeps divisions finite for a light at a cluster's centre.
constexpr float kLeastDistance = 1e-18F;

}  // namespace

void LightTable::assign(std::span<const PlacedLight> lights) {
    count = std::min(lights.size(), limits::kLights);
    for (std::size_t i = 0; i < count; ++i) {
        const PlacedLight& light = lights[i];
        const bool local = light.type != LightType::Directional;
        const bool spot = light.type == LightType::Spot;
        position.set(i, local ? light.position : -light.direction);
        isLocal[i] = local ? 1 : 0;
        attenuation.set(i, local ? light.attenuation : glm::vec3(1, 0, 0));
        axis.set(i, light.direction);
        cosCutoff[i] = spot ? std::cos(glm::radians(light.cutoffDegrees)) : -2;
        exponent[i] = spot ? light.exponent : 0;
        color[i] = largestMagnitude(light.color);
        ambient[i] = largestMagnitude(light.ambient);
    }
}

IncidenceBounds::IncidenceBounds(const LightTable& lights, const PlacedCluster& cluster) {
    constexpr float kCosRounding = 2e-6F;
    const glm::vec3 center = cluster.center;
    const float radius = cluster.radius;
    const glm::vec3 box{cluster.reach({1, 0, 0}), cluster.reach({0, 1, 0}), cluster.reach({0, 0, 1})};
    const std::size_t count = lights.count;
    for (std::size_t i = 0; i < count; ++i) {
        const float local = lights.isLocal[i];
        const glm::vec3 toLight = lights.position[i] - local * center;
        const float length = greater(glm::length(toLight), kLeastDistance);
        const float inverse = 1 / length;
        const glm::vec3 toBox{greater(std::abs(toLight.x) - local * box.x, 0),
                              greater(std::abs(toLight.y) - local * box.y, 0),
                              greater(std::abs(toLight.z) - local * box.z, 0)};
        const float gap = greater(greater(length - local * radius, glm::length(toBox)), kLeastDistance);
        const Angle ball = Angle::ofBall(local * radius * inverse);

        const Angle offAxis = Angle::fromCos(-glm::dot(toLight, lights.axis[i]) * inverse);
        const float innermost = nearestCos(offAxis.cos, ball) + kCosRounding;
        const float outermost = (offAxis + ball).cos - kCosRounding;
        const float falloff = decayBound(lights.exponent[i] * greater(1 - innermost, 0));
        const glm::vec3 k = lights.attenuation[i];
        const float attenuated = falloff / greater(k.x + gap * (k.y + gap * k.z), 1e-30F);
        const float cutoff = lights.cosCutoff[i];

        direction.set(i, toLight * inverse);
        distance[i] = length;
        nearest[i] = gap;
        spreadCos[i] = ball.cos;
        spreadSin[i] = ball.sin;
        strength[i] = innermost < cutoff ? 0 : attenuated;
        spotEdge[i] = outermost < cutoff ? 1 : 0;
    }
}

PerLight boundNormalToLight(const LightTable& lights, const IncidenceBounds& incidence, const Side& side) {
    const float thickness = side.cluster.reach(side.normals.axis, side.normals.spread);
    const PlacedCone normals = side.normals;
    PerLight bound;
    for (std::size_t i = 0; i < lights.count; ++i) {
        // The light's height over the tangent planes, which stays tight for a large flat cluster.
        const float cosine = nearestCos(glm::dot(normals.axis, incidence.direction[i]), normals.spread);
        const float height = incidence.distance[i] * cosine + lights.isLocal[i] * thickness;
        const float farthest = incidence.distance[i] + lights.isLocal[i] * side.cluster.radius;
        const float nearest = incidence.nearest[i];
        bound[i] = lesser(height / (height > 0 ? nearest : farthest), 1);
    }
    return bound;
}

PerLight boundMirrorToViewer(const LightTable& lights, const IncidenceBounds& incidence, const Side& side,
                             float shortest) {
    // Turning the normal turns the reflection by at most twice as much. Unlike a cone around the
    // reflections at the vertices, this holds inside the triangles too.
    const glm::vec3 toViewer = side.toViewer.axis;
    const glm::vec3 reflected = -glm::reflect(toViewer, side.normals.axis);
    const Angle spread = side.normals.spread + side.normals.spread + side.toViewer.spread;
    const float viewerChord = side.toViewer.spread.chord();
    PerLight bound;
    for (std::size_t i = 0; i < lights.count; ++i) {
        const glm::vec3 toLight = incidence.direction[i];
        const float cosine = nearestCos(glm::dot(reflected, toLight), spread + incidence.spread(i));
        // A short normal blends R toward -L.
        const float against =
            lesser(viewerChord + incidence.spread(i).chord() - glm::dot(toLight, toViewer), 1);
        bound[i] = cosine + (1 - shortest) * greater(against - cosine, 0);
    }
    return bound;
}

PerLight boundNormalToHalf(const LightTable& lights, const IncidenceBounds& incidence, const Side& side,
                           bool byOrigins) {
    const PlacedCone normals = side.normals;
    const glm::vec3 toViewer = side.toViewer.axis;
    const float viewerChord = side.toViewer.spread.chord();
    const float origins = byOrigins ? 1 : 0;
    const float viewerDistance = greater(side.viewerDistance, kLeastDistance);
    const float originsBall = 2 * side.cluster.radius / viewerDistance;
    PerLight bound;
    for (std::size_t i = 0; i < lights.count; ++i) {
        // L + V stays within a ball about its value at the centre.
        const bool weighted = origins * lights.isLocal[i] > 0;
        const float weight = incidence.distance[i] / viewerDistance;
        const float chords = viewerChord + incidence.spread(i).chord();
        const glm::vec3 half = incidence.direction[i] * (weighted ? weight : 1) + toViewer;
        const float inverse = 1 / greater(glm::length(half), kLeastDistance);
        const Angle ball = Angle::ofBall(((weighted ? originsBall : chords) + 1e-6F) * inverse);
        bound[i] = nearestCos(glm::dot(normals.axis, half) * inverse, normals.spread + ball);
    }
    return bound;
}

}  // namespace shadelab
