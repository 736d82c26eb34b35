#pragma once

#include <cstdint>
#include <span>

#include "scene/mesh.hpp"

namespace shadelab {

/// Neighbouring triangles share normals when they are in the same group. Two groups are special.
using SmoothingGroup = std::uint32_t;
constexpr SmoothingGroup kFlatShaded = 0;
constexpr SmoothingGroup kSmoothUpToCrease = 0xFFFFFFFF;

/// In kSmoothUpToCrease, an edge that bends by more than this stays hard.
constexpr float kCreaseDegrees = 55;

/// Scales the mesh's normals to unit length, and generates those that are absent or zero. Vertices are split
/// at hard edges and smoothed across seams. `groups` has an entry for each triangle, or is empty for
/// kSmoothUpToCrease throughout.
void completeNormals(Mesh& mesh, std::span<const SmoothingGroup> groups = {});

}  // namespace shadelab
