#pragma once

#include <array>
#include <tuple>
#include <vector>

#include "scene/frame.hpp"

// Gathered light is interpolated between vertices, so a mesh needs more of them where light changes fast.
namespace shadelab {

/// How fine a mesh must be. Neither the camera nor the time changes it, so a mesh is refined only once.
struct Fineness {
    std::array<float, 3> scale{1, 1, 1};  ///< From the mesh's space to the lengths below.
    float longestEdge = 0;
    float shortestEdge = 0;
    float mostTurn = 2;                        ///< Of the normal along an edge, in radians.
    float mostAngle = 0.5F;                    ///< That an edge spans from a light.
    std::vector<std::array<float, 3>> lights;  ///< In the mesh's space: where point lights are, or will be.

    bool operator==(const Fineness&) const = default;
    bool operator<(const Fineness& other) const {
        return std::tie(scale, longestEdge, shortestEdge, mostTurn, mostAngle, lights) <
               std::tie(other.scale, other.longestEdge, other.shortestEdge, other.mostTurn, other.mostAngle,
                        other.lights);
    }
};

/// For at least `divisions` edges in a circle round a light, and more for a narrow lobe. Its width is in
/// radians.
Fineness finenessFor(const Frame& frame, const Draw& draw, int divisions, float lobeWidth);

/// Halves the edges that are too long, too curved or too near a light. It stops early once 32,768 triangles
/// have been added.
Mesh refined(const Mesh& mesh, const Fineness& fineness);

}  // namespace shadelab
