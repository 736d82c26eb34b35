#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The names by which a user's shader asks for the clock, the mouse and the attributes of meshes. Those of a
// scene's matrices, lights and materials are in shadergen/sources/usual_names.cpp.
namespace shadelab {

enum class Meaning {
    // The picture, the clock and the mouse.
    Resolution,
    PixelDensity,
    Time,
    TimeStep,
    FrameNumber,
    FrameRate,
    Date,
    Mouse,
    MouseFraction,  ///< From 0 to 1.
    // What the samplers read.
    SampleRate,
    ChannelTimes,
    ChannelSizes,
    SamplerSize,
    OfStep,  ///< A PassStep sets it.
    // Attributes and varyings.
    Position,
    Normal,
    Color,
    Uv,
    SecondUv,
    Tangent,
    Bitangent,
    TangentFrame,    ///< A matrix of the tangent, the bitangent and the normal.
    ShadowPosition,  ///< In the shadow map, from 0 to 1.
};

/// Nothing for a uniform that the lab does not set, which is then a parameter.
std::optional<Meaning> meaningOfUniform(std::string_view name);

/// Of an attribute or a varying. Every word of the name must be known: vWorldPos is, and vLightPos is not.
std::optional<Meaning> meaningOfAttribute(std::string_view name);

std::span<const std::string_view> uniformsMeaning(Meaning meaning);

/// GLSL that declares the uniforms that a shader may read without declaring them, samplers aside.
std::string implicitUniforms();

/// The declarations that three.js and Ghostty add to a stage, and those that the profiler and glslViewer's
/// defines need. Each has no semicolon, and its name is its third word.
std::vector<std::string_view> hostDeclarations(bool isVertex);

/// In texels.
constexpr int kShadowMapSide = 1024;

/// The samplers that a shader may read without declaring them, by their numbers.
constexpr std::string_view kImplicitSamplers[] = {"iChannel0", "iChannel1", "iChannel2", "iChannel3"};

/// N for iChannelN and u_texN, and otherwise -1.
int channelNumberOf(std::string_view sampler);

/// glslViewer, whose names start with u_, makes no mipmaps for images.
inline bool takesMipmapsByDefault(std::string_view sampler) {
    return !sampler.starts_with("u_");
}

}  // namespace shadelab
