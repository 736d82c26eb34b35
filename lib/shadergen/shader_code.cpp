#include "shadergen/shader_code.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "language/webgl_rules.hpp"
#include "scene/channel_patterns.hpp"
#include "shadergen/shader_uniforms.hpp"
#include "technique/table.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

// What OpenGL 3.3 and WebGL 2 promise a fragment shader.
constexpr std::size_t kMostSamplers = 16;

int channelNumberOf(std::string_view sampler) {
    for (const std::string_view prefix : {"iChannel", "u_tex"}) {
        if (sampler.starts_with(prefix) && sampler.size() == prefix.size() + 1 && sampler.back() >= '0' &&
            sampler.back() <= '9') {
            return sampler.back() - '0';
        }
    }
    return -1;
}

const char* samplerTypeOf(const Channel& channel) {
    return channel.kind == Channel::Kind::Cube     ? "samplerCube"
           : channel.kind == Channel::Kind::Volume ? "sampler3D"
                                                   : "sampler2D";
}

std::array<float, 3> resolutionOf(const Channel& channel, Size picture) {
    const Size size = channel.image ? channel.image->size : picture;
    const auto width = static_cast<float>(size.width);
    const bool isStack = channel.kind == Channel::Kind::Cube || channel.kind == Channel::Kind::Volume;
    return {width, isStack ? width : static_cast<float>(size.height),
            channel.kind == Channel::Kind::Volume ? width : 1};
}

Channel standInFor(const std::string& samplerType) {
    Channel standIn = builtInChannel(samplerType == "samplerCube" ? "sky"
                                     : samplerType == "sampler3D" ? "volume"
                                     : samplerType.empty()        ? "noise"
                                                                  : "stone");
    standIn.standsInFor = "an image";
    return standIn;
}

void requireSamplerType(const std::string& file, const ShaderVariable& sampler, const Channel& channel) {
    if (!sampler.type.empty() && sampler.type != samplerTypeOf(channel)) {
        throw InputError(fmt::format("{}: {} is a {}, and {} is a {}", file, sampler.name, sampler.type,
                                     channel.source, samplerTypeOf(channel)));
    }
}

class ShaderCodeReader {
public:
    ShaderCodeReader(const ShaderNode& node, const Technique& technique, Size size)
        : node_(node),
          technique_(technique),
          shader_(technique.model->shader ? *technique.model->shader : *node.shader),
          size_(size) {}

    ShaderCode read() {
        for (const ShaderTab& tab : shader_.tabs) {
            const auto preprocessed = preprocessTab(node_, technique_, code_.tabs.size());
            TabCode& code =
                code_.tabs.emplace_back(TabCode{tab.name, readFragmentSource(*preprocessed, shader_.name)});
            code.usesMediump = technique_.precision == Precision::Mediump;
            bindSamplers(tab, code);
            for (const Parameter& parameter : code.source.parameters) {
                if (settable_.insert(parameter.name).second) {
                    code_.parameters.push_back(parameter);
                }
            }
            for (const std::string& macro : code.source.macros) {
                settable_.insert(std::string(kDefinePrefix) + macro);
            }
            code_.includes.insert(code_.includes.end(), code.source.includes.begin(),
                                  code.source.includes.end());
        }
        checkSettings();
        warnOfIdleInputs();
        return std::move(code_);
    }

private:
    // From the technique, or else from the scene.
    const Channel* givenChannel(const std::string& name, int number) {
        settable_.insert(name);
        if (const auto given = technique_.settings.find(name); given != technique_.settings.end()) {
            if (!given->second.channel) {
                throw InputError(
                    fmt::format("{} is a sampler, so it takes an image file or builtin:NAME, not \"{}\"",
                                name, given->second.text));
            }
            return &*given->second.channel;
        }
        for (const std::string& key : {name, std::to_string(number)}) {
            if (const auto given = node_.channels.find(key); given != node_.channels.end()) {
                usedChannels_.insert(key);
                return &given->second;
            }
        }
        return nullptr;
    }

    // `type` is empty for an iChannel, which takes the type of what it is given.
    Channel channelFor(const ShaderTab& tab, const std::string& name, const std::string& type) {
        const int number = channelNumberOf(name);
        const std::optional<Channel> own = number >= 0 && number < 4 ? tab.channels.at(number) : std::nullopt;
        if (own && own->kind == Channel::Kind::Buffer) {
            return *own;
        }
        if (const Channel* given = givenChannel(name, number);
            given != nullptr && (!own || own->kind == given->kind)) {
            Channel channel = *given;
            channel.filter = channel.filter || !own ? channel.filter : own->filter;
            channel.wrap = channel.wrap || !own ? channel.wrap : own->wrap;
            return channel;
        }
        if (own || shader_.isShadertoyJson) {
            return own ? *own : builtInChannel("black");
        }
        return standInFor(type);
    }

    void bindSamplers(const ShaderTab& tab, TabCode& code) {
        std::vector<ShaderVariable> samplers = code.source.samplers;
        for (int number = 0; number < 4; ++number) {
            const std::string name = fmt::format("iChannel{}", number);
            if (code.source.words.contains(name) && !code.source.declared.contains(name)) {
                samplers.push_back({name});
            }
            const bool isBound = tab.channels.at(number) || node_.channels.contains(std::to_string(number)) ||
                                 (code.source.words.contains(name) && !shader_.isShadertoyJson);
            const auto sides =
                isBound ? resolutionOf(channelFor(tab, name, ""), size_) : std::array<float, 3>{};
            code.channelResolutions.insert(code.channelResolutions.end(), sides.begin(), sides.end());
        }
        if (samplers.size() > kMostSamplers) {
            throw InputError(
                fmt::format("{} has more than the limit of {} samplers", shader_.name, kMostSamplers));
        }
        for (const auto& [uniform, type] : samplers) {
            const std::string name = glsl::nameAsWritten(uniform);
            const Channel channel = channelFor(tab, name, type);
            requireSamplerType(shader_.name, {name, type}, channel);
            const int number = channelNumberOf(name);
            if (!channel.standsInFor.empty()) {
                warn(fmt::format("{}: {} reads {} in place of {}; --channel {}=FILE gives it an image",
                                 shader_.name, name, channel.source, channel.standsInFor,
                                 number < 0 ? name : std::to_string(number)));
            }
            code.samplers.push_back({{uniform, samplerTypeOf(channel)}, channel, number});
        }
    }

    void checkSettings() const {
        for (const auto& [name, setting] : technique_.settings) {
            if (settable_.contains(name)) {
                continue;
            }
            const bool isDefine = name.starts_with(kDefinePrefix);
            std::vector<std::string> known = {"rate", "step", "threshold"};
            known.resize(isDefine ? 0 : known.size());
            std::copy_if(settable_.begin(), settable_.end(), std::back_inserter(known),
                         [&](const std::string& other) {
                             return other.starts_with(kDefinePrefix) == isDefine &&
                                    !other.starts_with("define.GL_") && !other.starts_with("define.__");
                         });
            const Option* option = findOption(name);
            const std::string cause =
                option != nullptr
                    ? fmt::format("{} has no effect: {}", name,
                                  option->whyUnused(technique_).value_or("it is no uniform"))
                    : fmt::format("the shader has no {} \"{}\"{}",
                                  isDefine ? "#define" : "option or settable uniform",
                                  name.substr(isDefine ? kDefinePrefix.size() : 0), suggest(name, known));
            throw InputError(fmt::format("technique \"{}\": {}", toString(technique_), cause));
        }
    }

    void warnOfIdleInputs() const {
        for (const Parameter& parameter : code_.parameters) {
            if (!parameter.hasInitializer && !isSuppliedUniform(parameter.name) &&
                !technique_.settings.contains(parameter.name) && !node_.uniforms.contains(parameter.name)) {
                warn(
                    fmt::format("{0}: the uniform {1} has no value, so it is 0; set it with -t {2},{1}=VALUE",
                                shader_.name, parameter.name, technique_.model->name));
            }
        }
        // Another version of the shader may well have other inputs than the scene's own.
        if (technique_.model->shader && node_.shader) {
            return;
        }
        for (const auto& [name, values] : node_.uniforms) {
            if (!settable_.contains(name)) {
                warn(fmt::format("{} has no uniform {} for the scene to set", shader_.name, name));
            }
        }
        for (const auto& [key, channel] : node_.channels) {
            if (!usedChannels_.contains(key) && technique_.settings.empty()) {
                warn(fmt::format("{} reads no image from channel {}", shader_.name, key));
            }
        }
    }

    const ShaderNode& node_;
    const Technique& technique_;
    const ImageShader& shader_;
    Size size_;
    ShaderCode code_;
    glsl::Names settable_;
    glsl::Names usedChannels_;
};

}  // namespace

ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique, Size size) {
    return ShaderCodeReader(node, technique, size).read();
}

std::vector<BoundSampler> samplersOf(const Technique& technique, const Model& model) {
    std::vector<BoundSampler> bound;
    for (const ShaderVariable& sampler : model.samplers) {
        const auto given = technique.settings.find(sampler.name);
        const Channel channel = given != technique.settings.end() ? *given->second.channel
                                : model.measurements              ? *model.measurements
                                                                  : standInFor(sampler.type);
        requireSamplerType(model.name, sampler, channel);
        if (!channel.standsInFor.empty()) {
            warn(fmt::format("{0}: {1} reads {2} in place of an image; -t {0},{1}=FILE gives it one",
                             model.name, sampler.name, channel.source));
        }
        bound.push_back({{prefixedName(sampler.name), sampler.type}, channel});
    }
    return bound;
}

}  // namespace shadelab
