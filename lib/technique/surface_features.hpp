#pragma once

#include "scene/frame.hpp"
#include "technique/technique.hpp"

namespace shadelab {

/// The values that constants=materials compiles in.
struct FrozenMaterial {
    glm::vec3 diffuse{0.0F};
    glm::vec3 specular{0.0F};
    glm::vec3 ambient{0.0F};
    float shininess = 0;
    float roughness = 0;
    float metallic = 0;

    bool operator==(const FrozenMaterial&) const = default;
};

/// What a draw's mesh and material ask of a technique.
struct SurfaceFeatures {
    const Model* model = nullptr;        ///< The technique's own, or its far model.
    std::array<bool, kMapSlots> maps{};  ///< Which of the material's maps are read.
    bool emits = false;
    bool transformsUvs = false;  ///< A map has a transform or uses the second UVs.
    bool vertexColors = false;
    bool cutout = false;
    bool twoSided = false;
    bool hasUvs = false;
    bool baked = false;
    bool bakedHighlights = true;  ///< Baked lights still have highlights to add.
    bool shadowed = false;
    bool adaptive = false;  ///< Its light may be interpolated under rate=adaptive.
    bool unlit = false;     ///< By its model or by its material.
    bool gathers = false;   ///< Its point lights are merged at vertices.
    bool shares = false;    ///< The pixels of a quad take a quarter of its point lights each.
    bool tintsHighlight = false;
    bool coated = false;
    bool transmits = false;
    bool fades = false;           ///< It is blended by its alpha.
    bool hasSolidTexels = false;  ///< It fades, and may reach kSolidAlpha.
    EnvironmentLight environment = EnvironmentLight::Off;
    float fixedShininess = -1;  ///< Compiled in where the power's cost depends on it; else negative.
    std::optional<FrozenMaterial> frozen;

    [[nodiscard]] bool blends() const { return fades || transmits; }
    /// Whether it is shaded at each pixel even at a rate that lights vertices.
    [[nodiscard]] bool needsPixels() const { return unlit || coated || transmits; }
    /// Whether its light cannot be interpolated between pixels.
    [[nodiscard]] bool variesByPixel() const {
        return needsPixels() || fades || tintsHighlight || maps[kNormalMap] || maps[kMetallicRoughnessMap] ||
               maps[kOcclusionMap];
    }
    bool operator==(const SurfaceFeatures&) const = default;
};

/// The surface as a debug view draws it, with nothing showing through.
SurfaceFeatures withoutBlending(SurfaceFeatures surface);

/// How environment=sampled divides its samples between the map and the model's lobe.
struct SampleCounts {
    int ofMap = 0;
    int ofLobe = 0;
};
SampleCounts sampleCountsOf(const Technique& technique, const Model& model);

/// Whether rate=adaptive must keep specular light apart, since a texture or colours scale only the rest.
inline bool interpolatesTint(const SurfaceFeatures& surface) {
    return surface.adaptive && (surface.maps[kColorMap] || surface.vertexColors);
}

/// About how far the normal turns, in radians, from the centre of a highlight to its flank.
float highlightWidth(const Material& material, const Model& model);
/// Whether the frame has so many point lights that merging them into the technique's directions saves work.
bool hasLightsToGather(const Frame& frame, const Technique& technique);

const Model& modelFor(const Frame& frame, const Draw& draw, const Technique& technique);
SurfaceFeatures surfaceFeatures(const Frame& frame, const Draw& draw, const Technique& technique,
                                const Model& model);

/// Whether each cluster of triangles has its own list of lights.
inline bool listsLights(const Technique& technique) {
    return technique.cull != Cull::Off || technique.rate == Rate::Hybrid;
}

/// Whether such a list may keep a light's diffuse term and drop its highlight.
inline bool dropsHighlights(const Technique& technique) {
    return technique.cull == Cull::Cone || technique.cull == Cull::Both || technique.rate == Rate::Hybrid;
}

}  // namespace shadelab
