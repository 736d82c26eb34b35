#pragma once

#include "language/fragment_source.hpp"
#include "technique/technique.hpp"

// A user's whole shader as one technique and one scene set it up: its code, parameters and channels.
namespace shadelab {

struct BoundSampler {
    ShaderVariable variable;
    Channel channel;
    int number = -1;  ///< N, for iChannelN and u_texN.
};

struct PassCode {
    std::string name;
    FragmentSource source;
    std::vector<BoundSampler> samplers;  ///< Those that the code names.
    std::vector<float> channelResolutions;
    bool usesMediump = false;
};

struct ShaderCode {
    std::vector<PassCode> passes;
    std::vector<Parameter> parameters;  ///< Of all passes.
    std::vector<std::filesystem::path> includes;
};

/// The technique's shader, or the scene's for `source`. Warns of placeholders. Throws InputError for a fault
/// in the code, and for a setting that the shader has no use for.
ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique, Size size);

/// What the samplers of a reflectance model read. Warns of placeholders, and throws InputError for a wrong
/// kind.
std::vector<BoundSampler> samplersOf(const Technique& technique, const Model& model);

}  // namespace shadelab
