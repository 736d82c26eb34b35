#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "shadergen/shader_spec.hpp"

// The values that the assembled shaders take, the same for the GL renderer and for export.
namespace shadelab {

/// One element of the Lights block of shadergen/templates/uniforms.glsl.
struct ShaderLight {
    glm::vec3 position;
    float positional;
    glm::vec3 color;
    float cosCutoff;
    glm::vec3 axis;
    float exponent;
    glm::vec3 attenuation;
    float tag;
    glm::vec3 ambient;
    float inverseSquaredRange;
};
static_assert(sizeof(ShaderLight) == 80, "std140");

/// In the layout's order. Reuses the vector's memory.
void packLights(const Frame& frame, const LightLayout& layout, std::vector<ShaderLight>& packed);

/// The shininess of each row of a frame's power table. Reuses the vector's memory.
void powerTableRows(const Frame& frame, std::vector<float>& rows);
/// The texture coordinate of that shininess's row.
float powerTableRowOf(float shininess, std::span<const float> rows);

/// materialMap: four texels for each draw, as lattice.frag.glsl reads them. Reuses the vector's memory.
void packMaterials(const Frame& frame, std::span<const float> tableRows, std::vector<glm::vec4>& texels);

/// The uniforms of shadergen/templates/uniforms.glsl, for one draw.
struct DrawUniforms {
    DrawUniforms(const Frame& frame, const glm::mat4& clipFromWorld, const Draw& draw,
                 const Technique& technique);

    /// Calls visit(name, components) for each, always in the same order. Matrices are column by column.
    template <typename Visit>
    void forEach(const Visit& visit) const {
        const auto floats = [&](const char* name, const auto& value) {
            const std::size_t bytes = sizeof(value);
            visit(name, std::span(reinterpret_cast<const float*>(&value), bytes / sizeof(float)));
        };
        const Material& material = draw_.material;
        floats("clipFromObject", clipFromObject_);
        floats("worldFromObject", draw_.world);
        floats("normalMatrix", draw_.normalMatrix);
        floats("handedness", draw_.mirrored ? -1.0F : 1.0F);
        floats("eye", eye_);
        floats("toViewer", toViewer_);
        floats("materialDiffuse", material.diffuse);
        floats("materialSpecular", material.specular);
        floats("materialAmbient", material.ambient);
        floats("materialEmissive", material.emissive);
        floats("materialShininess", material.shininess);
        floats("materialRoughness", material.roughness);
        floats("materialMetallic", material.metallic);
        floats("materialAlpha", material.alpha);
        floats("alphaCutoff", material.alphaCutoff.value_or(kSolidAlpha));
        floats("normalScale", material.normalScale);
        floats("mapScales", mapScales_);
        floats("mapOffsets", mapOffsets_);
        floats("threshold", technique_.threshold);
        floats("spread", technique_.spread);
        floats("occlusionStrength", material.occlusionStrength);
        floats("materialTransmission", material.transmission);
        floats("materialClearcoat", material.clearcoat);
        floats("materialClearcoatRoughness", material.clearcoatRoughness);
        floats("exposureScale", exposureScale_);
        // These are last, since not every frame has them.
        if (const EnvironmentMap* map = environment_.map) {
            floats("rayFromClip", rayFromClip_);
            floats("environmentTexel", 1.0F / glm::vec2(map->atlas.size.width, map->atlas.size.height));
            floats("environmentLastLevel", environment_.lastLevel);
            floats("environmentScale", environment_.scale);
            floats("environmentMeanLuminance", map->meanLuminance);
            floats("environmentTurn", environment_.turn);
            floats("environmentHarmonics", map->irradiance.harmonics);
            floats("environmentSunDirections", map->irradiance.sunDirections);
            floats("environmentSunColors", map->irradiance.sunColors);
        }
    }

private:
    const Draw& draw_;
    const Technique& technique_;
    glm::mat4 clipFromObject_;
    glm::vec3 eye_;
    glm::vec3 toViewer_;
    float exposureScale_;
    EnvironmentInputs environment_;
    glm::mat3 rayFromClip_{1.0F};
    std::array<glm::vec4, kMapSlots> mapScales_{};
    std::array<glm::vec3, kMapSlots> mapOffsets_{};
};

}  // namespace shadelab
