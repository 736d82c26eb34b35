#pragma once

#include "scene/mesh.hpp"

namespace shadelab {

/// The value for Mesh::solid: whether every edge joins exactly two triangles that agree on the winding, and
/// every connected piece encloses a positive volume. Vertices at one position count as one.
bool isSolid(const Mesh& mesh);

}  // namespace shadelab
