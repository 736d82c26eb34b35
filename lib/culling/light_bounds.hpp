#pragma once

#include <array>
#include <span>

#include "core/limits.hpp"
#include "culling/falloff.hpp"
#include "culling/placement.hpp"

// Upper bounds on what each light adds to a cluster. Lights lie one array to a component, and each step
// is a loop with no branches, so that compilers vectorise it.
namespace shadelab {

using PerLight = std::array<float, limits::kLights>;

struct VectorPerLight {
    PerLight x;
    PerLight y;
    PerLight z;

    glm::vec3 operator[](std::size_t light) const { return {x[light], y[light], z[light]}; }
    void set(std::size_t light, const glm::vec3& v) {
        x[light] = v.x;
        y[light] = v.y;
        z[light] = v.z;
    }
};

/// Every kind of light in one form.
struct LightTable {
    std::size_t count = 0;
    VectorPerLight position;  ///< For a directional light, the direction toward it.
    PerLight isLocal;         ///< 0 for a directional light, else 1.
    VectorPerLight attenuation;
    VectorPerLight axis;
    PerLight cosCutoff;  ///< Below -1 without a cutoff.
    PerLight exponent;
    PerLight color;  ///< The largest channel.
    PerLight ambient;

    void assign(std::span<const PlacedLight> lights);
};

/// Bounds on the direction and strength of each light over a cluster.
struct IncidenceBounds {
    VectorPerLight direction;  ///< From the centre toward the light.
    PerLight distance;         ///< From the centre.
    PerLight nearest;          ///< At most the distance from any point.
    PerLight spreadCos;        ///< Of the angle by which the direction varies.
    PerLight spreadSin;
    PerLight strength;  ///< At least attenuation times the spot factor.
    PerLight spotEdge;  ///< 1 where the cutoff may cross the cluster, else 0.

    IncidenceBounds(const LightTable& lights, const PlacedCluster& cluster);

    [[nodiscard]] Angle spread(std::size_t light) const { return {spreadCos[light], spreadSin[light]}; }
};

/// One side of a cluster, as the viewer sees it.
struct Side {
    PlacedCluster cluster;
    PlacedCone normals;
    PlacedCone toViewer;
    float viewerDistance = 0;
};

// Each of these gives the most that a cosine can be, anywhere on the side.

/// N.L. Where that is negative, any negative number.
PerLight boundNormalToLight(const LightTable& lights, const IncidenceBounds& incidence, const Side& side);
/// R.V, with normals whose squared length may be as little as `shortest`.
PerLight boundMirrorToViewer(const LightTable& lights, const IncidenceBounds& incidence, const Side& side,
                             float shortest);
/// N.H. With `byOrigins`, H points midway between a local light and the eye, as in highlight=moving.
PerLight boundNormalToHalf(const LightTable& lights, const IncidenceBounds& incidence, const Side& side,
                           bool byOrigins);

}  // namespace shadelab
