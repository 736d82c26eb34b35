#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

// The one table of the names by which a user's shader asks for what the lab supplies.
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
    // A scene of meshes.
    CameraPosition,
    LightPosition,
    LightColor,
    LightIntensity,
    ModelMatrix,
    ViewMatrix,
    ProjectionMatrix,
    ModelViewProjectionMatrix,
    NormalMatrix,
    // Attributes and varyings.
    Position,
    Normal,
    Color,
    Uv,
};

/// Nothing for a uniform that the lab does not set, which is then a parameter.
std::optional<Meaning> meaningOfUniform(std::string_view name);

/// Of an attribute or a varying. Every word of the name must be known: vWorldPos is, and vLightPos is not.
std::optional<Meaning> meaningOfAttribute(std::string_view name);

std::span<const std::string_view> uniformsMeaning(Meaning meaning);

/// GLSL that declares the uniforms that a shader may read without declaring them, samplers aside.
std::string implicitUniforms();

/// The samplers that a shader may read without declaring them, by their numbers.
constexpr std::string_view kImplicitSamplers[] = {"iChannel0", "iChannel1", "iChannel2", "iChannel3"};

/// N for iChannelN and u_texN, and otherwise -1.
int channelNumberOf(std::string_view sampler);

}  // namespace shadelab
