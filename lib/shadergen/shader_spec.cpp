#include "shadergen/shader_spec.hpp"

#include <algorithm>
#include <tuple>

namespace shadelab {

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
