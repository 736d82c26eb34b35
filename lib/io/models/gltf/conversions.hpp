#pragma once

#include <glm/mat4x4.hpp>

#include "io/models/gltf/document.hpp"
#include "scene/material.hpp"
#include "scene/scene.hpp"

namespace shadelab {

/// An `index` of -1 gives the specification's default material.
Material readGltfMaterial(GltfDocument& document, int index);

/// Makes a metallic-roughness material of one whose `diffuse` and `texture` are those of
/// KHR_materials_pbrSpecularGlossiness. In `map`, alpha is the glossiness.
void convertSpecularGlossiness(Material& material, const glm::vec3& specular, float glossiness,
                               const TextureMap& map);

/// A light of KHR_lights_punctual, still in the file's own units.
Light readGltfLight(const GltfDocument& document, int index);

/// Scales all lights by one factor, as a camera's exposure would, so that together they light the middle of
/// the model about fully. Files hold anything from 1 to 100,000 candela. Lights that are all dark are
/// removed.
void exposeLights(Node& root, ModelContext& context);

/// `content`, which has no transform yet, under an affine matrix. That may mirror or flatten. A shear takes
/// a second node, since one can only scale along its own axes.
Node transformedBy(Node content, const glm::dmat4& matrix);

}  // namespace shadelab
