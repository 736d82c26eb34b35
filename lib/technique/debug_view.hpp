#pragma once

#include <span>

#include "technique/table.hpp"

namespace shadelab {

/// What a frame shows. All but the first three are written without sRGB encoding, on black;
/// glsl/core/debug.glsl has their colours.
enum class DebugView {
    Shaded,
    Diffuse,
    Specular,
    Normals,
    Tangents,
    Uvs,
    Wireframe,
    LengthError,
    Samples,
    Lights,
    SpecularSkipped,
};

std::span<const Choice> debugViews();

inline bool showsLight(DebugView view) {
    return view == DebugView::Shaded || view == DebugView::Diffuse || view == DebugView::Specular;
}

}  // namespace shadelab
