#include "shadergen/shader_spec.hpp"
#include "shadergen/light_code.hpp"

#include <algorithm>
#include <tuple>

namespace shadelab {

void arrangeLights(const Frame& frame, const Technique& technique, LightLayout& layout) {
    layout.slots.clear();
    layout.attenuates = layout.spotFalloff = layout.ranges = false;
    for (const PlacedLight& light : frame.lights) {
        layout.slots.push_back({light.type, technique.bake != Bake::Off && !light.moves,
                                static_cast<std::uint16_t>(layout.slots.size()),
                                light.ambient != glm::vec3(0)});
        layout.attenuates |= light.type != LightType::Directional && light.attenuation != glm::vec3(1, 0, 0);
        layout.spotFalloff |= light.type == LightType::Spot && light.exponent != 0;
        layout.ranges |= light.inverseSquaredRange() > 0;
    }
    std::sort(layout.slots.begin(), layout.slots.end(), [](const auto& a, const auto& b) {
        return std::tie(a.baked, a.type, a.light) < std::tie(b.baked, b.type, b.light);
    });
    if (freezesLights(technique)) {
        freezeLights(frame, technique, layout);
    }
}

bool needsTangents(const ShaderSpec& spec) {
    const Model& model = *spec.surface.model;
    const bool reads = spec.view == DebugView::Tangents || model.is<WholeShader>() ||
                       model.reads.contains("T") || model.reads.contains("B");
    return spec.surface.maps[kNormalMap] || spec.technique.space == Space::Tangent ||
           (reads && spec.surface.hasUvs);
}

bool needsCorners(const ShaderSpec& spec) {
    return spec.technique.normalize == Normalize::Spherical || spec.view == DebugView::Wireframe;
}

}  // namespace shadelab
