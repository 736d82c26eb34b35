#pragma once

#include <algorithm>
#include <cmath>
#include <glm/vec2.hpp>

#include "effect/effect.hpp"

namespace shadelab {

using UniformValues = std::map<std::string, std::vector<float>>;

/// Small square tiles of a larger picture, side by side. They stand for it at a fraction of its cost.
struct Mosaic {
    Size whole;
    int tile = 4;
    glm::vec2 first{0.0F};   ///< Where the first tile is in the whole, in pixels from the bottom left.
    glm::vec2 stride{4.0F};  ///< From one tile to the next.
};

/// An image shader in a scene, and its inputs.
struct ShaderNode {
    /// Null in a scene of meshes, where the inputs are for a fragment shader that is given as the technique.
    std::shared_ptr<const Effect> effect;
    Channels channels;
    glm::vec2 mouse{0.0F};  ///< In pixels from the bottom left.
    UniformValues uniforms;
    /// Where the button went down, as iMouse.zw has it: negative once it is up. By default it is held at
    /// `mouse`.
    std::optional<glm::vec2> click;
    /// Only for an effect of one pass at rate=pixel. A pipeline takes frames that all have one, or none.
    std::optional<Mosaic> mosaic;
    std::map<std::string, std::string> bindings;  ///< For a uniform, a sampler or an attribute, "@SOURCE".
    SceneTraits traits;                           ///< In a frame, those of its scene.
    std::vector<Channel> furtherGameFrames;       ///< For a preset's tuning, besides the one in its channel.
    bool fillsLights = false;  ///< The lights that a shader has room for, and the scene lacks, shine too.

    /// iMouse.zw. The second number is positive only in the frame of the click.
    [[nodiscard]] glm::vec2 clicked() const { return click.value_or(glm::vec2(mouse.x, 0 - mouse.y)); }
};

/// Gives the node the channels, values and bindings of `given`, in place of its own for the same names.
inline void addInputs(const ShaderNode& given, ShaderNode& node) {
    for (const auto& [name, channel] : given.channels) {
        node.channels[name] = channel;
    }
    node.furtherGameFrames = given.furtherGameFrames;
    for (const auto& [name, values] : given.uniforms) {
        node.uniforms[name] = values;
        node.bindings.erase(name);
    }
    for (const auto& [name, source] : given.bindings) {
        node.bindings[name] = source;
        node.uniforms.erase(name);
    }
}

constexpr double kShaderFramesPerSecond = 60;

inline int shaderFrameNumber(double seconds) {
    return static_cast<int>(std::lround(std::clamp(seconds * kShaderFramesPerSecond, 0.0, 2e9)));
}

}  // namespace shadelab
