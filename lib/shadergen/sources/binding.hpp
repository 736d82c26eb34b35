#pragma once

#include "shadergen/shader_code.hpp"

// Decides what each input of a pass gets. The technique's settings come first, then the scene's shader node,
// then what the shader's own file says, and then the table of usual names. Each throws InputError for a
// setting that does not fit.
namespace shadelab {

struct PassBinding {
    const ShaderNode& node;
    ShaderCode& code;  ///< Gains the names that can be set.
    const EffectPass& pass;
    PassCode& own;

    void bindUniforms() const;
    void bindSamplers() const;
    void bindAttributes() const;

    /// The source that the user named for this input, or nothing.
    [[nodiscard]] std::optional<std::string> sourceGivenTo(const std::string& name) const;
    [[nodiscard]] std::vector<std::string> usualValuesFor(std::string_view name) const;
    /// "-t a.frag,gain=VALUE" or "--post a.frag,gain=VALUE"
    [[nodiscard]] std::string flagToSet(const std::string& name, std::string_view value) const;
    [[noreturn]] void refuseSource(const std::string& name, const std::string& source,
                                   std::string_view kind) const;
};

const char* samplerTypeOf(const Channel& channel);
Channel placeholderOfType(const std::string& samplerType);
void requireSamplerType(const std::string& file, const ShaderVariable& sampler, const Channel& channel);

}  // namespace shadelab
