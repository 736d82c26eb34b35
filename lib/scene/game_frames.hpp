#pragma once

#include "scene/shader_node.hpp"

// The frames that an effect with Effect::filtersGame works on. The built-in ones are as unlike as games are.
namespace shadelab {

/// The key of the game's frame among a node's channels.
constexpr const char* kGameChannel = "0";
constexpr Size kGameFrameSize{320, 240};

/// One of each kind, with the source "builtin:game-KIND". Each version is another picture of that kind.
std::vector<Channel> builtInGameFrames(Size size = kGameFrameSize, int version = 0);
const Channel& defaultGameFrame();

inline bool showsGame(const ShaderNode& node) {
    return node.effect && node.effect->filtersGame;
}

/// The one that is drawn.
const Channel& gameFrameOf(const ShaderNode& node);
/// Nodes with the same key draw the same frame of a game, or none.
std::string gameFrameKeyOf(const ShaderNode& node);
/// All that a user gave, or else the built-in ones.
std::vector<Channel> allGameFramesOf(const ShaderNode& node);

/// Keeps the middle of the game's frame, and returns the screen on which that has the same scale.
/// `share` is of each side.
Size cropGameFrame(ShaderNode& node, Size screen, double share);

}  // namespace shadelab
