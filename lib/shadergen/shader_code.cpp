#include "shadergen/shader_code.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "effect/inputs.hpp"
#include "language/webgl_rules.hpp"
#include "scene/channel_patterns.hpp"
#include "technique/table.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

// What OpenGL 3.3 and WebGL 2 promise a fragment shader.
constexpr std::size_t kMostSamplers = 16;

const char* samplerTypeOf(const Channel& channel) {
    return channel.kind == Channel::Kind::Cube     ? "samplerCube"
           : channel.kind == Channel::Kind::Volume ? "sampler3D"
                                                   : "sampler2D";
}

Channel placeholderOfType(const std::string& samplerType) {
    return placeholderChannel(samplerType == "samplerCube" ? "sky"
                              : samplerType == "sampler3D" ? "volume"
                              : samplerType.empty()        ? "noise"
                                                           : "stone",
                              "an image");
}

Channels::const_iterator findChannel(const Channels& channels, const std::string& sampler) {
    const auto named = channels.find(sampler);
    return named != channels.end() ? named : channels.find(std::to_string(channelNumberOf(sampler)));
}

void requireSamplerType(const std::string& file, const ShaderVariable& sampler, const Channel& channel) {
    if (!sampler.type.empty() && sampler.type != samplerTypeOf(channel)) {
        throw InputError(fmt::format("{}: {} is a {}, and {} is a {}", file, sampler.name, sampler.type,
                                     channel.source, samplerTypeOf(channel)));
    }
}

class ShaderCodeReader {
public:
    ShaderCodeReader(const ShaderNode& node, const Technique& technique)
        : node_(node), technique_(technique), effect_(*effectOf(technique, node)) {}

    ShaderCode read() {
        for (const EffectPass& pass : effect_.passes) {
            PassCode code{pass.name, readStage(StageKind::Fragment)};
            if (!pass.vertex.text.empty()) {
                code.vertex = readStage(StageKind::Vertex);
            }
            if (!pass.sizingInput.empty()) {
                code.sizingInput = channelFor(pass, pass.sizingInput, "");
            }
            for (const std::string_view name : uniformsMeaning(Meaning::Resolution)) {
                if (pass.size != SizeRule() && code.mentions(name)) {
                    code.renames.emplace(name, prefixedName(name));
                }
            }
            // A uniform must have the same precision in both stages.
            code.usesMediump = technique_.precision == Precision::Mediump && !code.vertex;
            code.keepsAlpha = technique_.keepAlpha == KeepAlpha::On;
            code.isOpaque = effect_.isOpaque;
            bindSamplers(pass, code);
            code_.passes.push_back(std::move(code));
        }
        checkSettings();
        warnOfIdleInputs();
        return std::move(code_);
    }

private:
    // Of the next pass.
    StageSource readStage(StageKind kind) {
        StageSource stage = readStageSource(*preprocessPass(node_, technique_, code_.passes.size(), kind),
                                            effect_.name, kind);
        for (const Parameter& parameter : stage.parameters) {
            if (settable_.insert(parameter.name).second) {
                code_.parameters.push_back(parameter);
            }
        }
        for (const std::string& macro : stage.macros) {
            settable_.insert(std::string(kDefinePrefix) + macro);
        }
        code_.includes.insert(code_.includes.end(), stage.includes.begin(), stage.includes.end());
        return stage;
    }

    // From the technique, or else from the scene.
    const Channel* givenChannel(const std::string& name) {
        settable_.insert(name);
        if (const auto given = technique_.settings.find(name); given != technique_.settings.end()) {
            if (!given->second.channel) {
                throw InputError(
                    fmt::format("{} is a sampler, so it takes an image file or builtin:NAME, not \"{}\"",
                                name, given->second.text));
            }
            return &*given->second.channel;
        }
        const auto given = findChannel(node_.channels, name);
        if (given == node_.channels.end()) {
            return nullptr;
        }
        usedChannels_.insert(given->first);
        return &given->second;
    }

    // `type` is empty for an iChannel, which takes the type of what it is given.
    Channel channelFor(const EffectPass& pass, const std::string& name, const std::string& type) {
        const auto input = findChannel(pass.inputs, name);
        const std::optional<Channel> own =
            input != pass.inputs.end() ? std::optional(input->second) : std::nullopt;
        if (own && own->kind == Channel::Kind::Buffer) {
            return *own;
        }
        if (const Channel* given = givenChannel(name);
            given != nullptr && (!own || own->kind == given->kind)) {
            Channel channel = *given;
            channel.filter = channel.filter || !own ? channel.filter : own->filter;
            channel.wrap = channel.wrap || !own ? channel.wrap : own->wrap;
            return channel;
        }
        if (own || effect_.listsAllInputs) {
            return own ? *own : builtInChannel("black");
        }
        return placeholderOfType(type);
    }

    void bindSamplers(const EffectPass& pass, PassCode& code) {
        std::vector<ShaderVariable> samplers = code.fragment.samplers;
        if (code.vertex) {
            std::ranges::copy_if(code.vertex->samplers, std::back_inserter(samplers),
                                 [&](const ShaderVariable& sampler) {
                                     return !code.fragment.declared.contains(sampler.name);
                                 });
        }
        for (const std::string_view implicit : kImplicitSamplers) {
            const std::string name(implicit);
            if (code.mentions(name) && !code.declares(name)) {
                samplers.push_back({name});
            }
            const bool isBound = findChannel(pass.inputs, name) != pass.inputs.end() ||
                                 node_.channels.contains(std::to_string(channelNumberOf(name))) ||
                                 (code.mentions(name) && !effect_.listsAllInputs);
            code.numbered.push_back(isBound ? std::optional(channelFor(pass, name, "")) : std::nullopt);
        }
        if (samplers.size() > kMostSamplers) {
            throw InputError(
                fmt::format("{} has more than the limit of {} samplers", effect_.name, kMostSamplers));
        }
        for (const auto& [uniform, type] : samplers) {
            const std::string name = glsl::nameAsWritten(uniform);
            const Channel channel = channelFor(pass, name, type);
            requireSamplerType(effect_.name, {name, type}, channel);
            const int number = channelNumberOf(name);
            if (!channel.placeholderFor.empty()) {
                warn(fmt::format("{}: {} reads {} in place of {}; --channel {}=FILE gives it an image",
                                 effect_.name, name, channel.source, channel.placeholderFor,
                                 number < 0 ? name : std::to_string(number)));
            }
            code.samplers.push_back({{uniform, samplerTypeOf(channel)}, channel});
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
            if (!parameter.hasInitializer && !meaningOfUniform(parameter.name) &&
                !technique_.settings.contains(parameter.name) && !node_.uniforms.contains(parameter.name)) {
                warn(
                    fmt::format("{0}: the uniform {1} has no value, so it is 0; set it with -t {2},{1}=VALUE",
                                effect_.name, parameter.name, technique_.model->name));
            }
        }
        // Another version of the shader may well have other inputs than the scene's own.
        if (technique_.model->effect() && node_.effect) {
            return;
        }
        for (const auto& [name, values] : node_.uniforms) {
            if (!settable_.contains(name)) {
                warn(fmt::format("{} has no uniform {} for the scene to set", effect_.name, name));
            }
        }
        for (const auto& [key, channel] : node_.channels) {
            if (!usedChannels_.contains(key) && technique_.settings.empty()) {
                warn(fmt::format("{} reads no image from channel {}", effect_.name, key));
            }
        }
    }

    const ShaderNode& node_;
    const Technique& technique_;
    const Effect& effect_;
    ShaderCode code_;
    glsl::Names settable_;
    glsl::Names usedChannels_;
};

}  // namespace

ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique) {
    return ShaderCodeReader(node, technique).read();
}

std::vector<BoundSampler> samplersOf(const Technique& technique, const Model& model) {
    if (model.code() == nullptr) {
        return {};
    }
    std::vector<BoundSampler> bound;
    for (const ShaderVariable& sampler : model.code()->samplers) {
        const auto given = technique.settings.find(sampler.name);
        const Channel channel = given != technique.settings.end() ? *given->second.channel
                                : model.is<MeasuredModel>()       ? std::get<MeasuredModel>(model.kind).table
                                                                  : placeholderOfType(sampler.type);
        requireSamplerType(model.name, sampler, channel);
        if (!channel.placeholderFor.empty()) {
            warn(fmt::format("{0}: {1} reads {2} in place of an image; -t {0},{1}=FILE gives it one",
                             model.name, sampler.name, channel.source));
        }
        bound.push_back({{prefixedName(sampler.name), sampler.type}, channel});
    }
    return bound;
}

}  // namespace shadelab
