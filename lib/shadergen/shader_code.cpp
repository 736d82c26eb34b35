#include "shadergen/shader_code.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/path.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "language/webgl_rules.hpp"
#include "rewrite/stage/staging.hpp"
#include "shadergen/sources/binding.hpp"
#include "shadergen/sources/scene_passes.hpp"
#include "technique/table.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

StageSource readStage(ShaderCode& code, std::size_t pass, StageKind kind) {
    StageSource stage =
        readStageSource(*preprocessPass(code.part, pass, kind), code.part.effect.passes[pass], kind);
    for (const std::string& macro : stage.macros) {
        code.settable.insert(std::string(kDefinePrefix) + macro);
    }
    code.includes.insert(code.includes.end(), stage.includes.begin(), stage.includes.end());
    return stage;
}

PassCode readPass(const ShaderNode& node, ShaderCode& code, std::size_t index) {
    const Technique& technique = code.part.technique;
    const Effect& effect = code.part.effect;
    const EffectPass& pass = effect.passes[index];
    PassCode own{pass.name, drawingOf(effect, index, code.part.hasMeshes)};
    if (own.drawing == Drawing::Nothing) {
        return own;
    }
    own.fragment = readStage(code, index, StageKind::Fragment);
    if (!pass.vertex.text.empty()) {
        own.vertex = readStage(code, index, StageKind::Vertex);
    }
    for (const std::string_view name : uniformsMeaning(Meaning::Resolution)) {
        if ((pass.size != SizeRule() || pass.steps != nullptr) && own.mentions(name) && !pass.isOfPreset) {
            own.renames.emplace(name, prefixedName(name));
        }
    }
    own.isForGlslEs = pass.isForGlslEs;
    own.usesMediump = technique.precision == Precision::Mediump && pass.isForGlslEs && !own.vertex;
    own.keepsAlpha = technique.keepAlpha == KeepAlpha::On;
    own.isOpaque = effect.isOpaque;
    own.flipsY = (own.fragment.hasOriginAtTop || pass.hasOriginAtTop) !=
                 (technique.yAxis == YAxis::Down && index + 1 == effect.passes.size());
    const PassBinding binding{node, code, pass, own};
    binding.bindAttributes();
    binding.bindUniforms();
    binding.bindSamplers();
    return own;
}

void checkSettings(const Technique& technique, const glsl::Names& settable) {
    for (const auto& [name, setting] : technique.settings) {
        if (settable.contains(name)) {
            continue;
        }
        const bool isDefine = name.starts_with(kDefinePrefix);
        std::vector<std::string> known = {"rate", "step", "threshold", "vertex"};
        known.resize(isDefine ? 0 : known.size());
        std::ranges::copy_if(settable, std::back_inserter(known), [&](const std::string& other) {
            return other.starts_with(kDefinePrefix) == isDefine && !other.starts_with("define.GL_") &&
                   !other.starts_with("define.__");
        });
        const Option* option = findOption(name);
        const std::string cause =
            option != nullptr
                ? fmt::format("{} has no effect: {}", name,
                              option->whyUnused(technique).value_or("it is no uniform"))
                : fmt::format("the shader has no {} \"{}\"{}",
                              isDefine ? "#define" : "option or settable uniform",
                              name.substr(isDefine ? kDefinePrefix.size() : 0), suggest(name, known));
        throw InputError(fmt::format("technique \"{}\": {}", toString(technique), cause));
    }
}

stage::BoundPass boundPassOf(const PassCode& pass) {
    stage::BoundPass bound{pass.drawing != Drawing::Nothing ? &pass.fragment : nullptr,
                           pass.drawing == Drawing::Screen && !pass.vertex && !pass.flipsY,
                           {},
                           pass.attributes};
    for (const auto& [variable, channel] : pass.samplers) {
        bound.samplers[variable.name] =
            channel.kind == Channel::Kind::Scene ? withScreenSampling(channel) : channel;
    }
    for (const PassParameter& parameter : pass.parameters) {
        bound.givenUniforms.insert(parameter.parameter.uniform);
    }
    return bound;
}

ShaderCode readPart(const ShaderNode& node, ShaderPart part, bool forGlslEs) {
    ShaderCode code{std::move(part)};
    const auto readPasses = [&] {
        for (std::size_t index = 0; index < code.part.effect.passes.size(); ++index) {
            code.part.effect.passes[index].isForGlslEs = forGlslEs;
            code.passes.push_back(readPass(node, code, index));
        }
    };
    readPasses();
    for (const HostParameter& parameter : code.part.effect.parameters) {
        code.settable.insert(parameter.name);
    }
    checkSettings(code.part.technique, code.settable);
    if (code.part.technique.stage == Stage::Auto) {
        stage::StagedEffect staged = stage::stagedEffect(code.part, mapped(code.passes, boundPassOf));
        if (staged.moves.empty()) {
            warn(fmt::format(
                "{}: stage=auto changes nothing. {}", code.part.effect.name,
                staged.obstacles.empty() ? "No move was found that pays." : join(staged.obstacles, " ")));
            return code;
        }
        const WarningCapture givenAlready;
        code.part.effect = std::move(staged.effect);
        code.moves = std::move(staged.moves);
        code.passes.clear();
        readPasses();
    }
    return code;
}

void warnOfIdleInputs(const ShaderNode& node, std::span<const ShaderCode> parts) {
    const auto isTaken = [&](glsl::Names ShaderCode::*names, const std::string& name) {
        return std::ranges::any_of(parts,
                                   [&](const ShaderCode& code) { return (code.*names).contains(name); });
    };
    const std::string& file = parts.front().part.effect.name;
    const auto warnOfNames = [&](const auto& values) {
        for (const auto& [name, value] : values) {
            if (!isTaken(&ShaderCode::settable, name)) {
                warn(fmt::format("{} has no uniform {} for the scene to set", file, name));
            }
        }
    };
    warnOfNames(node.uniforms);
    warnOfNames(node.bindings);
    for (const auto& [key, channel] : node.channels) {
        if (!isTaken(&ShaderCode::usedChannels, key) && parts.front().part.technique.settings.empty()) {
            warn(fmt::format("{} reads no image from channel {}", file, key));
        }
    }
}

}  // namespace

const ShaderVariable* PassCode::linkOf(const ShaderVariable& input) const {
    const ShaderVariable* link = vertex && input.location
                                     ? findBy(vertex->passedOn, input.location, &ShaderVariable::location)
                                     : nullptr;
    return link != nullptr || !vertex ? link : findBy(vertex->passedOn, input.name, &ShaderVariable::name);
}

std::vector<ShaderCode> readShaderParts(const ShaderNode& node, const Technique& technique, bool forGlslEs) {
    const Technique& ofScene = sceneTechniqueOf(technique);
    std::vector<ShaderCode> parts;
    for (ShaderPart& part : shaderPartsOf(ofScene, node)) {
        parts.push_back(readPart(node, std::move(part), forGlslEs));
    }
    if (chainOf(technique) != nullptr) {
        // Numbered channels are those of the scene's own shader, if there is one.
        ShaderNode forPosts = node;
        std::erase_if(forPosts.channels,
                      [&](const auto& item) { return !parts.empty() && parseNumber(item.first); });
        glsl::Names settable;
        for (ShaderPart& part : shaderPartsOf(technique, node)) {
            parts.push_back(readPart(forPosts, std::move(part), forGlslEs));
            settable.insert(parts.back().settable.begin(), parts.back().settable.end());
        }
        checkSettings(technique, settable);
    }
    // Another version of the shader may well have other inputs than the scene's own.
    if (!parts.empty() && !(ofScene.model->effect() && node.effect)) {
        warnOfIdleInputs(node, parts);
    }
    return parts;
}

std::vector<MovedWork> movesOf(const ShaderNode& node, const Technique& technique) {
    const WarningCapture unwanted;
    std::vector<MovedWork> moves;
    for (const ShaderCode& code : readShaderParts(node, technique)) {
        moves.insert(moves.end(), code.moves.begin(), code.moves.end());
    }
    return moves;
}

ShaderCode readShaderCode(const ShaderNode& node, const Technique& technique) {
    return std::move(readShaderParts(node, technique).at(0));
}

std::vector<Parameter> freeParametersOf(std::span<const ShaderCode> parts, const Technique& technique) {
    std::vector<Parameter> parameters;
    for (const ShaderCode& code : parts) {
        for (const Parameter& parameter : code.parameters) {
            if ((code.part.post > 0) == (chainOf(technique) != nullptr) && parameter.source.empty() &&
                !meaningOfUniform(parameter.name) &&
                findBy(parameters, parameter.name, &Parameter::name) == nullptr) {
                parameters.push_back(parameter);
            }
        }
    }
    return parameters;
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
