#pragma once

#include "io/models/gltf/document.hpp"
#include "scene/material.hpp"

namespace shadelab {

/// An `index` of -1 gives the specification's default material.
Material readGltfMaterial(GltfDocument& document, int index);

}  // namespace shadelab
