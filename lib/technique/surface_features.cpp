#include "technique/surface_features.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

namespace shadelab {
namespace {

std::ptrdiff_t pointLightsOf(const Frame& frame) {
    return std::ranges::count(frame.lights, LightType::Point, &PlacedLight::type);
}

}  // namespace

float highlightWidth(const Material& material, const Model& model) {
    if (model.reads.contains("roughness")) {
        return 0.71F * material.roughness * material.roughness;
    }
    const float exponent = (model.lobe == Lobe::Half ? 1.0F : 4.0F) * material.shininess;
    return model.lobe == Lobe::None ? 1 : 1 / std::sqrt(std::max(exponent, 1.0F));
}

bool hasLightsToGather(const Frame& frame, const Technique& technique) {
    return pointLightsOf(frame) > technique.directions + 1;
}

const Model& modelFor(const Frame& frame, const Draw& draw, const Technique& technique) {
    const bool isFar =
        technique.farModel && glm::distance(frame.camera.position, draw.bounds.center()) > technique.farFrom;
    return isFar ? *technique.farModel : *technique.model;
}

SurfaceFeatures withoutBlending(SurfaceFeatures surface) {
    surface.fades = surface.transmits = surface.hasSolidTexels = false;
    return surface;
}

SampleCounts sampleCountsOf(const Technique& technique, const Model& model) {
    const bool hasNarrowLobe = model.lobe != Lobe::None && model.lobe != Lobe::Fake;
    // An even number, since two widths of lobe take turns.
    const int ofLobe = hasNarrowLobe ? technique.environmentSamples / 4 * 2 : 0;
    return {technique.environmentSamples - ofLobe, ofLobe};
}

SurfaceFeatures surfaceFeatures(const Frame& frame, const Draw& draw, const Technique& technique,
                                const Model& model) {
    // Highlights this broad overlap, so that several lights look like one.
    constexpr float kBroadHighlight = 0.176F;
    const Material& material = draw.material;
    const bool readsMaps = model.lobe == Lobe::Microfacet || model.lobe == Lobe::Unknown;

    SurfaceFeatures surface;
    surface.model = &model;
    surface.hasUvs = !draw.mesh->uvs.empty();
    surface.emits = material.emissive != glm::vec3(0);
    surface.vertexColors = !draw.mesh->colors.empty();
    surface.unlit = model.unlit || material.unlit;
    surface.environment = surface.unlit || !frame.environment.map ? EnvironmentLight::Off
                                                                  : environmentLightOf(technique, model);
    surface.tintsHighlight = !surface.unlit && material.tintsHighlight && model.reads.contains("specular") &&
                             (surface.vertexColors || (surface.hasUvs && material.texture));
    surface.coated = !surface.unlit && model.metallicRoughness && material.clearcoat > 0;
    surface.transmits = !surface.unlit && material.transmission > 0;
    surface.fades = !model.is<WholeShader>() && material.blends && !material.alphaCutoff;
    surface.hasSolidTexels = surface.fades && !surface.transmits && material.alpha >= kSolidAlpha;

    surface.maps.fill(true);
    surface.maps[kOcclusionMap] = !surface.unlit;
    surface.maps[kTransmissionMap] = surface.transmits;
    surface.maps[kClearcoatMap] = surface.maps[kClearcoatRoughnessMap] = surface.coated;
    surface.maps[kNormalMap] = !surface.unlit && technique.bump == Bump::Auto && !lightsVertices(technique);
    surface.maps[kMetallicRoughnessMap] =
        !surface.unlit && (readsMaps || surface.tintsHighlight || surface.transmits);
    surface.maps[kEmissiveMap] = surface.emits;
    for (const MaterialMap& row : kMaterialMaps) {
        const TextureMap& map = material.*row.member;
        surface.maps[row.slot] &= surface.hasUvs && map;
        surface.transformsUvs |=
            surface.maps[row.slot] && (map.usesSecondUvs || map.transform != glm::mat3x2(1.0F));
    }
    surface.cutout = material.alphaCutoff.has_value();
    surface.twoSided = !draw.cullsBackFaces;

    // Light baked at vertices would lose the bumps and the occlusion.
    surface.baked = technique.bake != Bake::Off && !draw.moves && !surface.maps[kNormalMap] &&
                    !surface.maps[kOcclusionMap] && !surface.needsPixels();
    surface.bakedHighlights =
        !surface.baked || readsMaps || (model.lobe != Lobe::None && material.specular != glm::vec3(0));
    surface.shadowed = technique.bake == Bake::Occlusion && !draw.moves;

    // A tint can be applied after interpolation only where the model is known to be linear in it.
    const bool tintIsLinear =
        model.lobe != Lobe::Unknown || !(surface.maps[kColorMap] || surface.vertexColors);
    surface.adaptive = technique.rate == Rate::Adaptive && !surface.variesByPixel() && tintIsLinear;
    surface.gathers =
        (technique.gather == Gather::All ||
         (technique.gather == Gather::Rough && highlightWidth(material, model) > kBroadHighlight &&
          !surface.maps[kMetallicRoughnessMap])) &&
        !surface.adaptive && !surface.needsPixels() && hasLightsToGather(frame, technique);
    surface.shares =
        technique.share == Share::Quad && !surface.gathers && !surface.unlit && pointLightsOf(frame) > 2;
    if (freezesMaterials(technique) && !surface.unlit) {
        surface.frozen = FrozenMaterial{material.diffuse,   material.specular,  material.ambient,
                                        material.shininess, material.roughness, material.metallic};
    }
    if (model.usesPower && (technique.power == "squaring" || technique.power == "schlick-modified")) {
        surface.fixedShininess = material.shininess;
    }
    return surface;
}

}  // namespace shadelab
