#pragma once

#include <functional>

#include "hosts/retroarch/preset.hpp"
#include "language/glsl_text.hpp"

// The names by which a pass asks RetroArch for its textures, their sizes and the frame's number.
namespace shadelab::retroarch {

/// One pass of a preset, and where the others are in the effect.
struct PassPlace {
    const Preset& preset;
    std::size_t number = 0;
    std::size_t firstPass = 0;  ///< Those before it hold the game's frame, and then each earlier one.
    std::size_t lastPass = 0;   ///< It draws the picture.
    const glsl::Names& words;   ///< Only names among these are given anything.
    std::function<Channel(const PresetTexture&)> load;
};

/// How many earlier frames of the game the words ask for.
std::size_t historyNamedIn(const glsl::Names& words, bool isSlang);

/// Each fills in the pass's inputs and host values.
void bindGlslNames(const PassPlace& place, EffectPass& pass);
void bindSlangNames(const PassPlace& place, EffectPass& pass);

}  // namespace shadelab::retroarch
