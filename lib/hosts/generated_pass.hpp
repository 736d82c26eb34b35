#pragma once

#include "core/text.hpp"
#include "effect/effect.hpp"
#include "language/uniforms.hpp"

// A pass whose code the lab wrote, before a host has put its own declarations round it.
namespace shadelab {

/// What the code of a pass calls a texture, and the vectors that start with its sizes.
struct InputNames {
    std::string sampler;
    std::string pictureSize;
    std::string textureSize;  ///< Of the whole, where the picture is only a corner.
};

/// Besides its uniforms and varyings, the code uses these names and texture().
constexpr const char* kCornerName = "corner";  ///< A vec2 of the vertex stage, from 0 to 1.
constexpr const char* kColorName = "FragColor";
constexpr const char* kOutputSizeName = "OutputSize";
constexpr const char* kIsGlslEsName = "IS_GLSL_ES";
constexpr const char* kMediumPrecisionName = "MEDIUMP";  ///< Older versions of GLSL have no such qualifier.

struct GeneratedPass {
    std::string alias;        ///< Empty for the one that takes the place of the author's.
    std::string comment;      ///< Whole sentences, on lines that fit a screen.
    SizeRule size;            ///< An Input is that of the author's pass.
    bool isStill = false;     ///< It is drawn only once.
    std::string sizingInput;  ///< The sampler of that Input, for a host that needs to be told.
    Channel sampling;         ///< With which its result is read.
    TargetFormat format = TargetFormat::Rgba8;
    std::vector<ShaderVariable> uniforms;
    std::vector<std::string> samplers;
    std::vector<ShaderVariable> varyings;
    std::string vertexBody;  ///< The statements of main(), but for that of gl_Position.
    std::string fragmentBody;
};

inline std::string commentLines(std::string_view text) {
    std::string lines;
    for (const std::string_view line : split(text, '\n')) {
        lines.append("// ").append(line).push_back('\n');
    }
    return lines;
}

/// By the place in the effect of the author's pass that they stand for. That one's own is last.
using GeneratedPasses = std::map<std::size_t, std::vector<GeneratedPass>>;

/// The new place of each of `count` passes of the effect, where its pass `first` starts the count at 0.
inline std::vector<std::size_t> placesAfterInserting(const GeneratedPasses& generated, std::size_t first,
                                                     std::size_t count) {
    std::vector<std::size_t> places;
    std::size_t total = 0;
    for (std::size_t index = first; index < first + count; ++index) {
        total += generated.contains(index) ? generated.at(index).size() : 1;
        places.push_back(total - 1);
    }
    return places;
}

}  // namespace shadelab
