#pragma once

#include "language/stage_source.hpp"
#include "technique/technique.hpp"

// A user's whole shader as one technique and one scene set it up: its code, parameters and channels.
namespace shadelab {

struct BoundSampler {
    ShaderVariable variable;
    Channel channel;
};

struct PassCode {
    std::string name;
    StageSource fragment;
    std::optional<StageSource> vertex;
    std::vector<BoundSampler> samplers;  ///< Those that the code names.
    /// What each implicit sampler would read, whether or not the code names it.
    std::vector<std::optional<Channel>> numbered;
    std::optional<Channel> sizingInput;
    glsl::Renames renames;  ///< Uniforms that take the pass's own values, in place of the frame's.
    bool usesMediump = false;
    bool keepsAlpha = false;  ///< In the picture. A buffer always does.
    bool isOpaque = false;    ///< The host ignores the picture's alpha, so nothing need compute it.

    [[nodiscard]] bool mentions(std::string_view word) const {
        return fragment.words.contains(word) || (vertex && vertex->words.contains(word));
    }
    [[nodiscard]] bool declares(std::string_view word) const {
        return fragment.declared.contains(word) || (vertex && vertex->declared.contains(word));
    }
};

struct ShaderCode {
    std::vector<PassCode> passes;
    std::vector<Parameter> parameters;  ///< Of all passes.
    std::vector<std::filesystem::path> includes;
};

/// The technique's shader, or the scene's for `source`. Warns of placeholders. Throws InputError for a fault
/// in the code, and for a setting that the shader has no use for.
ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique);

/// What the samplers of a reflectance model read. Warns of placeholders, and throws InputError for a wrong
/// kind.
std::vector<BoundSampler> samplersOf(const Technique& technique, const Model& model);

}  // namespace shadelab
