#pragma once

#include <glm/vec3.hpp>
#include <memory>
#include <span>

#include "io/models/model_context.hpp"
#include "scene/material.hpp"
#include "scene/mesh.hpp"
#include "scene/normals.hpp"

// The last steps of reading, which all formats share.
namespace shadelab {

/// The point to subtract from vertices in this box so that floats keep their detail. Zero unless they are far
/// from the origin for their size.
glm::dvec3 localOriginFor(const DoubleBounds& box);

/// Completes the normals, the bounds and `solid`.
std::shared_ptr<const Mesh> finishMesh(Mesh mesh, std::span<const SmoothingGroup> groups);

/// Whether a vertex's normal, tangent, UV or colour is not finite, which earns a warning about `what`. The
/// reader then puts white for a colour and zero for the rest. Zero normals and tangents are generated afresh.
bool isLeftOut(const glm::dvec4& value, std::string_view what, ModelContext& context);
/// That warning, for values that a reader could not parse at all.
void warnOfReplaced(std::string_view what, ModelContext& context);

/// Gives a material that has roughness and metallic a Blinn-Phong highlight of about the same look.
void deriveHighlight(Material& material);
/// The roughness whose highlight is as wide as Blinn-Phong's.
float roughnessFromShininess(float shininess);

}  // namespace shadelab
