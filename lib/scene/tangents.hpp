#pragma once

#include "scene/mesh.hpp"

namespace shadelab {

/// A copy with tangents by MikkTSpace's conventions. Vertices are split where the frame is not continuous;
/// triangles keep their order. Without usable UVs the frames are arbitrary, but smooth within a triangle.
Mesh withTangents(const Mesh& mesh, bool fromSecondUvs = false);

}  // namespace shadelab
