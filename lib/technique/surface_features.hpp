#pragma once

#include "scene/frame.hpp"
#include "technique/technique.hpp"

namespace shadelab {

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
    bool adaptive = false;      ///< Its light may be interpolated under rate=adaptive.
    float fixedShininess = -1;  ///< Compiled in where the power's cost depends on it; else negative.

    bool operator==(const SurfaceFeatures&) const = default;
};

/// Whether rate=adaptive must keep specular light apart, since a texture or colours scale only the rest.
inline bool interpolatesTint(const SurfaceFeatures& surface) {
    return surface.adaptive && (surface.maps[kColorMap] || surface.vertexColors);
}

const Model& modelFor(const Frame& frame, const Draw& draw, const Technique& technique);
SurfaceFeatures surfaceFeatures(const Draw& draw, const Technique& technique, const Model& model);

/// Whether each cluster of triangles has its own list of lights.
inline bool listsLights(const Technique& technique) {
    return technique.cull != Cull::Off || technique.rate == Rate::Hybrid;
}

/// Whether such a list may keep a light's diffuse term and drop its highlight.
inline bool dropsHighlights(const Technique& technique) {
    return technique.cull == Cull::Cone || technique.cull == Cull::Both || technique.rate == Rate::Hybrid;
}

}  // namespace shadelab
