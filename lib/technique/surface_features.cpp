#include "technique/surface_features.hpp"

#include <glm/geometric.hpp>

namespace shadelab {

const Model& modelFor(const Frame& frame, const Draw& draw, const Technique& technique) {
    const bool isFar =
        technique.farModel && glm::distance(frame.camera.position, draw.bounds.center()) > technique.farFrom;
    return isFar ? *technique.farModel : *technique.model;
}

SurfaceFeatures surfaceFeatures(const Draw& draw, const Technique& technique, const Model& model) {
    const Material& material = draw.material;
    const bool readsMaps = model.lobe == Lobe::Microfacet || model.lobe == Lobe::Unknown;

    SurfaceFeatures surface;
    surface.model = &model;
    surface.hasUvs = !draw.mesh->uvs.empty();
    surface.emits = material.emissive != glm::vec3(0);
    surface.maps.fill(true);
    surface.maps[kNormalMap] = !model.unlit && technique.bump == Bump::Auto && !lightsVertices(technique);
    surface.maps[kMetallicRoughnessMap] = readsMaps;
    surface.maps[kEmissiveMap] = surface.emits;
    for (const MaterialMap& row : kMaterialMaps) {
        const TextureMap& map = material.*row.member;
        surface.maps[row.slot] &= surface.hasUvs && map;
        surface.transformsUvs |=
            surface.maps[row.slot] && (map.usesSecondUvs || map.transform != glm::mat3x2(1.0F));
    }
    surface.vertexColors = !draw.mesh->colors.empty();
    surface.cutout = material.alphaCutoff.has_value();
    surface.twoSided = !draw.cullsBackFaces;

    // Light baked at vertices would lose the bumps.
    surface.baked = technique.bake != Bake::Off && !draw.moves && !surface.maps[kNormalMap];
    surface.bakedHighlights =
        !surface.baked || readsMaps || (model.lobe != Lobe::None && material.specular != glm::vec3(0));
    surface.shadowed = technique.bake == Bake::Occlusion && !draw.moves;

    // A tint can be applied after interpolation only where the model is known to be linear in it.
    const bool tintIsLinear =
        model.lobe != Lobe::Unknown || !(surface.maps[kColorMap] || surface.vertexColors);
    surface.adaptive = technique.rate == Rate::Adaptive && !surface.maps[kNormalMap] &&
                       !surface.maps[kMetallicRoughnessMap] && tintIsLinear;
    if (model.usesPower && (technique.power == "squaring" || technique.power == "schlick-modified")) {
        surface.fixedShininess = material.shininess;
    }
    return surface;
}

}  // namespace shadelab
