#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "technique/debug_view.hpp"
#include "technique/surface_features.hpp"

// Everything that a shader is specialised for when it is compiled.
namespace shadelab {

enum class Dialect { Glsl330, Glsl410, Glsl300Es };

enum class Pass {
    Depth,              ///< Depth alone, so that the next pass shades each pixel once.
    Shade,              ///< The picture, or a debug view.
    Count,              ///< What each fragment of Shade does, as numbers.
    Bake,               ///< Static light for each vertex, by transform feedback.
    GBuffer,            ///< rate=adaptive: the surface at the points of the finest lattice.
    Lattice,            ///< rate=adaptive: lights or interpolates one level of samples.
    Interpolate,        ///< rate=adaptive: the pixels of the picture that need not be lit.
    CountInterpolated,  ///< Count, for those pixels.
    Background,         ///< The environment, where nothing was drawn.
    Probe,              ///< reflectance() on given directions.
};

/// The order of a frame's lights in a shader, and what they need of the lighting equation.
struct LightLayout {
    struct Slot {
        LightType type = LightType::Point;
        bool baked = false;
        std::uint16_t light = 0;  ///< Its place in Frame::lights.
        bool ambient = false;
        /// Under constants=lights: a GLSL constructor of a light that has code of its own, and the values
        /// that stay the same even if it moves.
        std::string frozen;
        std::array<float, 12> steadyValues{};

        bool operator==(const Slot&) const = default;
    };

    std::vector<Slot> slots;  ///< Lights that take the same code are together.
    bool attenuates = false;
    bool spotFalloff = false;
    bool ranges = false;

    bool operator==(const LightLayout&) const = default;
};

/// Reuses the layout's memory.
void arrangeLights(const Frame& frame, const Technique& technique, LightLayout& layout);

struct ShaderSpec {
    Pass pass = Pass::Shade;
    Technique technique;
    SurfaceFeatures surface;
    LightLayout lights;
    DebugView view = DebugView::Shaded;
    Dialect dialect = Dialect::Glsl330;
    bool encodesSrgb = false;        ///< In the shader, rather than in the framebuffer.
    bool countsSamples = false;      ///< The lattice records why each point was lit.
    std::optional<Tonemap> tonemap;  ///< Nothing if light is written as it is, with no exposure either.
    bool filters = false;            ///< A second output multiplies what is behind.
    bool isUnbounded = false;        ///< Light is not clamped at 1, since a post-process reads it.
    bool hasPrecisions = false;      ///< precision=mediump is written out.
};

/// ShaderSpec::tonemap for this frame.
inline std::optional<Tonemap> tonemapOf(const Frame& frame) {
    return frame.tone.changesLight() ? std::optional(frame.tone.curve) : std::nullopt;
}

/// Whether the draw's mesh must come with tangents, and with vertices that no triangles share.
bool needsTangents(const ShaderSpec& spec);
bool needsCorners(const ShaderSpec& spec);

}  // namespace shadelab
