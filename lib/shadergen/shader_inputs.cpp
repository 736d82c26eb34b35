#include "shadergen/shader_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <glm/trigonometric.hpp>

namespace shadelab {
namespace {

glm::vec3 constantViewer(const Camera& camera) {
    return glm::normalize(glm::dvec3(camera.position) - glm::dvec3(camera.target));
}

}  // namespace

void packLights(const Frame& frame, const LightLayout& layout, std::vector<ShaderLight>& packed) {
    packed.clear();
    for (const LightLayout::Slot& slot : layout.slots) {
        const PlacedLight& light = frame.lights[slot.light];
        // Steps of the golden ratio keep any number of tags far apart.
        const auto tag = static_cast<float>(std::fmod((slot.light + 1) * 0.6180339887, 1.0));
        ShaderLight shaded{light.position,    1,
                           light.color,       -2,
                           light.direction,   0,
                           light.attenuation, tag,
                           light.ambient,     light.inverseSquaredRange()};
        if (light.type == LightType::Spot) {
            shaded.cosCutoff = std::cos(glm::radians(light.cutoffDegrees));
            shaded.exponent = light.exponent;
        } else if (light.type == LightType::Directional) {
            const glm::vec3 sum = constantViewer(frame.camera) - light.direction;
            shaded.position = sum / std::max(glm::length(sum), 1e-18F);
            shaded.positional = 0;
            shaded.attenuation = {1, 0, 0};
        }
        packed.push_back(shaded);
    }
}

void powerTableRows(const Frame& frame, std::vector<float>& rows) {
    rows.clear();
    for (const Draw& draw : frame.draws) {
        rows.push_back(draw.material.shininess);
    }
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

float powerTableRowOf(float shininess, std::span<const float> rows) {
    const auto row = std::lower_bound(rows.begin(), rows.end(), shininess) - rows.begin();
    return (static_cast<float>(row) + 0.5F) / static_cast<float>(std::max<std::size_t>(rows.size(), 1));
}

void packMaterials(const Frame& frame, std::span<const float> tableRows, std::vector<glm::vec4>& texels) {
    texels.clear();
    for (const Draw& draw : frame.draws) {
        const Material& material = draw.material;
        texels.insert(texels.end(), {{material.diffuse, material.shininess},
                                     {material.specular, material.roughness},
                                     {material.ambient, material.metallic},
                                     glm::vec4(powerTableRowOf(material.shininess, tableRows))});
    }
}

DrawUniforms::DrawUniforms(const Frame& frame, const glm::mat4& clipFromWorld, const Draw& draw,
                           const Technique& technique)
    : draw_(draw),
      technique_(technique),
      clipFromObject_(glm::dmat4(clipFromWorld) * glm::dmat4(draw.world)),
      eye_(frame.camera.position),
      toViewer_(constantViewer(frame.camera)),
      exposureScale_(std::exp2(frame.tone.exposure)),
      environment_(frame.environment) {
    if (frame.environment.isShown()) {
        const glm::mat4 rows = glm::transpose(clipFromWorld);
        rayFromClip_ = glm::inverse(glm::transpose(glm::mat3(rows[0], rows[1], rows[3])));
    }
    for (std::size_t i = 0; i < kMaterialMaps.size(); ++i) {
        const TextureMap& map = draw.material.*kMaterialMaps[i].member;
        mapScales_[i] = {map.transform[0], map.transform[1]};
        mapOffsets_[i] = {map.transform[2], map.usesSecondUvs && !draw.mesh->secondUvs.empty() ? 1 : 0};
    }
}

}  // namespace shadelab
