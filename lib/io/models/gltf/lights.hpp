#pragma once

#include "io/models/gltf/document.hpp"
#include "scene/scene.hpp"

namespace shadelab {

/// A light of KHR_lights_punctual, still in the file's own units.
Light readGltfLight(const GltfDocument& document, int index);

/// Scales all lights by one factor, as a camera's exposure would, so that together they light the middle of
/// the model about fully. Files hold anything from 1 to 100,000 candela.
void exposeLights(Node& root);

}  // namespace shadelab
