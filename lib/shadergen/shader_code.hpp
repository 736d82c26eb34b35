#pragma once

#include "effect/inputs.hpp"
#include "language/stage_source.hpp"
#include "rewrite/stage/moved_work.hpp"
#include "shadergen/sources/scene_values.hpp"
#include "technique/post_chain.hpp"

// A user's whole shader as one technique and one scene set it up: its code, parameters and channels.
namespace shadelab {

struct BoundSampler {
    ShaderVariable variable;
    Channel channel;
};

/// A uniform as one pass has it.
struct PassParameter {
    Parameter parameter;                ///< `initial` is its value, unless it has a source.
    std::optional<ValueSource> source;  ///< The one that `parameter.source` names.
    bool isSet = false;    ///< Its value or source was typed, so the scene's values do not replace it.
    bool isUsual = false;  ///< The table of usual names gave it its value or source.
};

struct PassCode {
    std::string name;
    Drawing drawing = Drawing::Screen;  ///< With Nothing, the code has not been read.
    StageSource fragment;
    std::optional<StageSource> vertex;
    std::vector<BoundSampler> samplers;     ///< Those that the code reads.
    std::vector<PassParameter> parameters;  ///< Likewise, without the clock and the mouse.
    /// For each input that the lab supplies: of the vertex stage, or without one of the fragment stage.
    std::map<std::string, Meaning> attributes;
    /// What each implicit sampler would read, whether or not the code names it.
    std::vector<std::optional<Channel>> numbered;
    std::optional<Channel> sizingInput;
    glsl::Renames renames;     ///< Uniforms that take the pass's own values, in place of the frame's.
    glsl::Names absentImages;  ///< Samplers whose size is given as 0.
    bool isForGlslEs = false;
    bool usesMediump = false;
    bool keepsAlpha = false;  ///< In the picture. A buffer always does.
    bool isOpaque = false;    ///< The host ignores the picture's alpha, so nothing need compute it.
    bool flipsY = false;      ///< Its gl_FragCoord.y is 0 at the top of its target.
    /// By their names in the code.
    std::map<std::string, HostValue> hostUniforms;
    std::map<std::string, HostValue> hostAttributes;

    /// The output of the vertex stage that an input of the fragment stage gets, or null.
    [[nodiscard]] const ShaderVariable* linkOf(const ShaderVariable& input) const;

    [[nodiscard]] bool mentions(std::string_view word) const {
        return fragment.words.contains(word) || (vertex && vertex->words.contains(word));
    }
    [[nodiscard]] bool declares(std::string_view word) const {
        return fragment.declared.contains(word) || (vertex && vertex->declared.contains(word));
    }
    [[nodiscard]] bool reads(std::string_view variable) const {
        return fragment.reads(variable) || (vertex && vertex->reads(variable));
    }
    [[nodiscard]] bool takes(Meaning meaning) const {
        return std::ranges::any_of(attributes, [&](const auto& item) { return item.second == meaning; });
    }
};

struct ShaderCode {
    ShaderPart part;
    std::vector<PassCode> passes;
    std::vector<Parameter> parameters;  ///< Of all passes.
    std::vector<std::filesystem::path> includes;
    glsl::Names settable;          ///< What a technique's settings may name.
    glsl::Names usedChannels;      ///< Of the scene's.
    std::vector<MovedWork> moves;  ///< Those of stage=auto, which the part's effect has.
};

/// The technique's shader, or the scene's for `source`; for a chain, that of its scene and then each post.
/// Warns of placeholders and of inputs that get nothing. Throws InputError for a fault in the code, and for a
/// setting that the shader has no use for.
std::vector<ShaderCode> readShaderParts(const ShaderNode& node, const Technique& technique,
                                        bool forGlslEs = false);

/// Those of all the parts. It gives no warnings.
std::vector<MovedWork> movesOf(const ShaderNode& node, const Technique& technique);

/// The only one of those, for a whole shader that is no chain.
ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique);

/// The uniforms that the technique's own settings can vary: all but the clock, the mouse and those with a
/// source.
std::vector<Parameter> freeParametersOf(std::span<const ShaderCode> parts, const Technique& technique);

/// What the samplers of a reflectance model read. Warns of placeholders, and throws InputError for a wrong
/// kind.
std::vector<BoundSampler> samplersOf(const Technique& technique, const Model& model);

}  // namespace shadelab
