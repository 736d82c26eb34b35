#include "technique/surface_features.hpp"

#include <glm/geometric.hpp>

#include "core/embedded.hpp"
#include "language/glsl_text.hpp"

namespace shadelab {
namespace {

bool isPlaced(const TextureMap& map) {
    return map.usesSecondUvs || map.transform != glm::mat3x2(1.0F);
}

}  // namespace

const Model& modelFor(const Frame& frame, const Draw& draw, const Technique& technique) {
    const bool isFar =
        technique.farModel && glm::distance(frame.camera.position, draw.bounds.center()) > technique.farFrom;
    return isFar ? *technique.farModel : *technique.model;
}

SurfaceFeatures surfaceFeatures(const Draw& draw, const Technique& technique, const Model& model) {
    const Material& material = draw.material;
    const bool lit = !isUnlit(model);
    const bool readsMaps = model.lobe == Lobe::Microfacet || model.lobe == Lobe::Unknown;

    SurfaceFeatures surface;
    surface.model = &model;
    surface.hasUvs = !draw.mesh->uvs.empty();
    // Without UVs there is nowhere to put a map.
    surface.textured = surface.hasUvs && material.texture;
    surface.bumped = surface.hasUvs && material.normalMap && lit && technique.bump == Bump::Auto &&
                     !lightsVertices(technique);
    surface.metallicRoughnessMap = surface.hasUvs && material.metallicRoughnessMap && readsMaps;
    surface.emits = material.emissive != glm::vec3(0);
    surface.emissiveMap = surface.hasUvs && material.emissiveMap && surface.emits;
    surface.placesMaps = (surface.textured && isPlaced(material.texture)) ||
                         (surface.bumped && isPlaced(material.normalMap)) ||
                         (surface.metallicRoughnessMap && isPlaced(material.metallicRoughnessMap)) ||
                         (surface.emissiveMap && isPlaced(material.emissiveMap));
    surface.vertexColors = !draw.mesh->colors.empty();
    surface.cutout = material.alphaCutoff.has_value();
    surface.twoSided = !draw.cullsBackFaces;

    // Light baked at vertices would lose the bumps.
    surface.baked = technique.bake != Bake::Off && !draw.moves && !surface.bumped;
    surface.bakedHighlights =
        !surface.baked || readsMaps || (model.lobe != Lobe::None && material.specular != glm::vec3(0));
    surface.shadowed = technique.bake == Bake::Occlusion && !draw.moves;

    // A tint can be applied after interpolation only where the model is known to be linear in it.
    const bool tintIsLinear = model.lobe != Lobe::Unknown || !(surface.textured || surface.vertexColors);
    surface.adaptive =
        technique.rate == Rate::Adaptive && !surface.bumped && !surface.metallicRoughnessMap && tintIsLinear;
    if (model.usesPower && (technique.power == "squaring" || technique.power == "schlick-modified")) {
        surface.fixedShininess = material.shininess;
    }
    return surface;
}

bool modelReads(const Model& model, std::string_view member) {
    if (!model.source) {
        return glsl::readsMember(embeddedFile("glsl/models/" + model.name + ".glsl").value_or(""), member);
    }
    if (model.isBrdf) {
        return member == "N" || member == "V" || member == "T" || member == "B";
    }
    return glsl::readsMember(model.source->text, member);
}

}  // namespace shadelab
