#include "io/models/finishing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/models/scanning.hpp"
#include "scene/solid.hpp"

namespace shadelab {
namespace {

template <typename Vector>
auto largestComponent(const Vector& vector) {
    return std::max({vector.x, vector.y, vector.z});
}

}  // namespace

glm::dvec3 localOriginFor(const DoubleBounds& box) {
    // Nearer than this many times its size, a model loses under four bits.
    constexpr double kFar = 16;
    const glm::dvec3 center = box.center();
    return largestComponent(glm::abs(center)) > kFar * largestComponent(box.max - box.min) ? center
                                                                                           : glm::dvec3(0);
}

std::shared_ptr<const Mesh> finishMesh(Mesh mesh, std::span<const SmoothingGroup> groups) {
    mesh.solid = isSolid(mesh);
    completeNormals(mesh, groups);
    for (const std::uint32_t vertex : mesh.indices) {
        mesh.bounds.add(mesh.positions[vertex]);
    }
    return std::make_shared<const Mesh>(std::move(mesh));
}

// Walter et al. 2007: a Blinn-Phong exponent n matches a microfacet width of sqrt(2 / (n + 2)), and that
// width is roughness squared.
void deriveHighlight(Material& material) {
    // A mirror's highlight would be smaller than a pixel.
    constexpr float kSharpest = 512;
    constexpr float kDielectric = 0.04F;
    const glm::vec2 mean = meanRoughnessAndMetallic(material);
    const float roughness = mean.x;
    material.tintsHighlight = hasMetal(material);
    material.shininess = std::clamp(2 / std::max(std::pow(roughness, 4.0F), 1e-6F) - 2, 1.0F, kSharpest);

    // A metal keeps its colour as diffuse, or it would be black with nothing to mirror. That already stands
    // for the broad lobe of a rough one.
    const glm::vec3 metal = material.diffuse * (1 - roughness) * (1 - roughness);
    const glm::vec3 reflectance = glm::mix(glm::vec3(kDielectric), metal, mean.y);
    const glm::vec3 peak = reflectance * (material.shininess + 8) / 8.0F;
    material.specular = peak / std::max(largestComponent(peak), 1.0F);
}

void warnOfReplaced(std::string_view what, ModelContext& context) {
    context.warn(fmt::format("some {} are not finite numbers, and are replaced", what));
}

bool isLeftOut(const glm::dvec4& value, std::string_view what, ModelContext& context) {
    const bool isSound = fitsFloat(value.x) && fitsFloat(value.y) && fitsFloat(value.z) && fitsFloat(value.w);
    if (!isSound) {
        warnOfReplaced(what, context);
    }
    return !isSound;
}

float roughnessFromShininess(float shininess) {
    return std::pow(2 / (shininess + 2), 0.25F);
}

}  // namespace shadelab
