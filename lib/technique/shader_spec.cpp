#include "technique/shader_spec.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <tuple>

#include "core/embedded.hpp"
#include "technique/glsl_text.hpp"
#include "technique/user_model.hpp"

namespace shadelab {
namespace {

bool isPlaced(const TextureMap& map) {
    return map.usesSecondUvs || map.transform != glm::mat3x2(1.0F);
}

}  // namespace

void arrangeLights(const Frame& frame, const Technique& technique, LightLayout& layout) {
    layout.slots.clear();
    layout.attenuates = layout.spotFalloff = layout.ambient = false;
    for (const PlacedLight& light : frame.lights) {
        layout.slots.push_back({light.type, technique.bake != Bake::Off && !light.moves,
                                static_cast<std::uint16_t>(layout.slots.size())});
        layout.attenuates |= light.type != LightType::Directional && light.attenuation != glm::vec3(1, 0, 0);
        layout.spotFalloff |= light.type == LightType::Spot && light.exponent != 0;
        layout.ambient |= light.ambient != glm::vec3(0);
    }
    std::sort(layout.slots.begin(), layout.slots.end(), [](const auto& a, const auto& b) {
        return std::tie(a.baked, a.type, a.light) < std::tie(b.baked, b.type, b.light);
    });
}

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
    if (model.source->entry == UserSource::Entry::Brdf) {
        return member == "N" || member == "V" || member == "T" || member == "B";
    }
    return glsl::readsMember(model.source->text, member);
}

ShaderSpec specForPass(ShaderSpec spec, Pass pass) {
    spec.pass = pass;
    SurfaceFeatures& surface = spec.surface;
    if (pass == Pass::Depth) {
        SurfaceFeatures opaque;
        opaque.model = surface.model;
        surface = surface.cutout ? surface : opaque;
    }
    if (pass != Pass::Shade && pass != Pass::Interpolate) {
        spec.view = DebugView::Shaded;
    }
    return spec;
}

ShaderSpec latticeSpec(ShaderSpec spec, const Model& model, bool tinted) {
    spec.pass = Pass::Lattice;
    spec.surface = {};
    spec.surface.model = &model;
    spec.surface.adaptive = true;
    spec.surface.textured = tinted;
    spec.view = showsLight(spec.view) ? spec.view : DebugView::Shaded;
    return spec;
}

bool drawsDepthFirst(const Technique& technique, const LightLayout& lights) {
    constexpr std::size_t kManyLights = 8;
    return lights.slots.size() >= kManyLights && technique.rate != Rate::Adaptive &&
           !lightsVertices(technique) && !isUnlit(*technique.model);
}

bool needsTangents(const ShaderSpec& spec) {
    const Model& model = *spec.surface.model;
    const bool reads = spec.view == DebugView::Tangents || modelReads(model, "T") || modelReads(model, "B");
    return spec.surface.bumped || spec.technique.space == Space::Tangent || (reads && spec.surface.hasUvs);
}

bool needsCorners(const ShaderSpec& spec) {
    return spec.technique.normalize == Normalize::Spherical || spec.view == DebugView::Wireframe;
}

}  // namespace shadelab
