#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/warning.hpp"
#include "language/webgl_rules.hpp"
#include "scene/channel_patterns.hpp"
#include "shadergen/sources/binding.hpp"
#include "shadergen/sources/scene_images.hpp"

namespace shadelab {
namespace {

// What OpenGL 3.3 and WebGL 2 promise a fragment shader.
constexpr std::size_t kMostSamplers = 16;

Channels::const_iterator findChannel(const Channels& channels, const std::string& sampler) {
    const auto named = channels.find(sampler);
    return named != channels.end() ? named : channels.find(std::to_string(channelNumberOf(sampler)));
}

Channel sceneChannel(std::string source) {
    return {.kind = Channel::Kind::Scene, .source = std::move(source)};
}

// glslViewer leaves the size of a texture that it was not given at 0, and shaders test for that.
bool testsSizeOf(const std::string& sampler, const StageSource& stage) {
    static const glsl::Names comparisons = {"==", "!=", "<", ">", "<=", ">="};
    const std::vector<glsl::Token> tokens = glsl::tokenize(stage.source->text, true);
    for (std::size_t at = 1; at + 3 < tokens.size(); ++at) {
        if (tokens[at].text == sampler + "Resolution" &&
            (comparisons.contains(tokens[at - 1].text) ||
             comparisons.contains(tokens[at + (tokens[at + 1].text == "." ? 3 : 1)].text))) {
            return true;
        }
    }
    return false;
}

class SamplerBinder {
public:
    explicit SamplerBinder(const PassBinding& binding)
        : binding_(binding),
          own_(binding.own),
          part_(binding.code.part),
          awaitsPicture_(part_.post > 0 && !binding.pass.isBuiltIn) {}

    void bind() {
        std::vector<ShaderVariable> samplers = own_.fragment.samplers;
        for (const ShaderVariable& sampler :
             own_.vertex ? own_.vertex->samplers : std::vector<ShaderVariable>()) {
            if (findBy(samplers, sampler.name, &ShaderVariable::name) == nullptr) {
                samplers.push_back(sampler);
            }
        }
        for (const std::string_view implicit : kImplicitSamplers) {
            if (own_.mentions(implicit) && !own_.declares(implicit)) {
                samplers.push_back({std::string(implicit)});
            }
        }
        for (const ShaderVariable& sampler : samplers) {
            bindSampler(sampler);
        }
        if (own_.samplers.size() > kMostSamplers) {
            throw InputError(
                fmt::format("{} has more than the limit of {} samplers", part_.effect.name, kMostSamplers));
        }
        // Ghostty's shaders may ask for the size of the picture before them, and never read it.
        for (const std::string_view implicit : kImplicitSamplers) {
            const std::string name(implicit);
            const bool isBound = findChannel(binding_.pass.inputs, name) != binding_.pass.inputs.end() ||
                                 binding_.node.channels.contains(std::to_string(channelNumberOf(name))) ||
                                 (own_.mentions(name) && !part_.effect.listsAllInputs) ||
                                 (awaitsPicture_ && name.ends_with('0'));
            own_.numbered.push_back(isBound ? std::optional(channelFor(name, "")) : std::nullopt);
        }
        if (!binding_.pass.sizingInput.empty()) {
            own_.sizingInput = channelFor(binding_.pass.sizingInput, "");
        }
    }

private:
    void bindSampler(const ShaderVariable& sampler) {
        const std::string name = glsl::nameAsWritten(sampler.name);
        const Channel channel = channelFor(name, sampler.type);
        if (!own_.reads(sampler.name) && !own_.reads(sampler.name + "Resolution") && !sampler.type.empty()) {
            return;
        }
        requireSamplerType(part_.effect.name, {name, sampler.type}, channel);
        if (!channel.placeholderFor.empty()) {
            const int number = channelNumberOf(name);
            warn(fmt::format("{}: {} reads {} in place of {}; {} gives it an image", part_.effect.name, name,
                             channel.source, channel.placeholderFor,
                             part_.post > 0 ? binding_.flagToSet(name, "FILE")
                                            : fmt::format("--channel {}=FILE",
                                                          number < 0 ? name : std::to_string(number))));
        }
        own_.samplers.push_back(
            {{sampler.name, sampler.type.empty() ? typeOf(channel) : sampler.type}, channel});
    }

    [[nodiscard]] bool readsCubePass(const Channel& channel) const {
        return channel.kind == Channel::Kind::Buffer &&
               part_.effect.passes.at(channel.pass).role == EffectPass::Role::Cube;
    }

    [[nodiscard]] const char* typeOf(const Channel& channel) const {
        return readsCubePass(channel) ? "samplerCube" : samplerTypeOf(channel);
    }

    /// `type` is empty for an iChannel, which takes the type of what it is given.
    Channel channelFor(const std::string& name, const std::string& type) {
        const auto [entry, isNew] = chosen_.try_emplace(name);
        Channel& channel = entry->second;
        if (isNew) {
            channel = chooseChannel(name, type);
            if (channel.image && !channel.filter && !takesMipmapsByDefault(name)) {
                channel.filter = Channel::Filter::Linear;
            }
            channel.flips = channel.flips !=
                            (channel.kind == Channel::Kind::Image && part_.technique.yAxis == YAxis::Down);
        }
        return channel;
    }

    Channel chooseChannel(const std::string& name, const std::string& type) {
        auto input = findChannel(binding_.pass.inputs, name);
        input = input != binding_.pass.inputs.end() ? input : binding_.pass.inputs.find(kOtherSamplers);
        const std::optional<Channel> own =
            input != binding_.pass.inputs.end() ? std::optional(input->second) : std::nullopt;
        if (own && own->kind == Channel::Kind::Buffer) {
            return *own;
        }
        if (std::optional<Channel> given = givenChannel(name);
            given && (!own || std::string_view(samplerTypeOf(*own)) == samplerTypeOf(*given))) {
            if (own && binding_.pass.isOfPreset) {
                given->flips = own->flips;
            }
            given->filter = given->filter || !own ? given->filter : own->filter;
            given->wrap = given->wrap || !own ? given->wrap : own->wrap;
            return *given;
        }
        // glslViewer gives the depth map of the photo in u_tex0 to u_tex0Depth.
        if (const std::string photo = name.substr(0, name.rfind("Depth"));
            name.ends_with("Depth") && chosen_.contains(photo) && chosen_.at(photo).depth) {
            return {.image = chosen_.at(photo).depth, .source = chosen_.at(photo).source + "#depth"};
        }
        for (const std::string& value : own ? std::vector<std::string>() : binding_.usualValuesFor(name)) {
            if (findImageSource(value) != nullptr && !whyUnavailable(value) &&
                fitsType(type, sceneChannel(value))) {
                return sceneChannel(value);
            }
        }
        const bool isUnbound = !own || (own->kind == Channel::Kind::Image && !own->placeholderFor.empty());
        if (isUnbound && (type.empty() || type == "sampler2D") && std::exchange(awaitsPicture_, false)) {
            return sceneChannel("@previous");
        }
        if (own || part_.effect.listsAllInputs) {
            return own ? *own : builtInChannel("black");
        }
        if (name.starts_with("u_") && testsSizeOf(name, own_.fragment)) {
            own_.absentImages.insert(name);
            return builtInChannel("black");
        }
        return placeholderOfType(type);
    }

    static bool fitsType(const std::string& type, const Channel& channel) {
        return type.empty() || type == samplerTypeOf(channel) ||
               (type == "sampler2DShadow" && isShadowMap(channel.source));
    }

    // From the technique, or else from the scene.
    std::optional<Channel> givenChannel(const std::string& name) {
        std::optional<Channel> given;
        const auto setting = part_.technique.settings.find(name);
        // A preset's numbered channel is the game's frame, whatever its textures are called.
        const auto inScene = binding_.pass.isOfPreset ? binding_.node.channels.find(name)
                                                      : findChannel(binding_.node.channels, name);
        if (const std::optional<std::string> source = binding_.sourceGivenTo(name)) {
            given = sceneChannel(*source);
        } else if (setting != part_.technique.settings.end()) {
            if (!setting->second.channel) {
                throw InputError(fmt::format(
                    "{} is a sampler, so it takes an image file, builtin:NAME or @SOURCE, not \"{}\"", name,
                    setting->second.text));
            }
            given = setting->second.channel;
        } else if (inScene != binding_.node.channels.end()) {
            binding_.code.usedChannels.insert(inScene->first);
            given = inScene->second;
        }
        if (given && given->kind == Channel::Kind::Scene) {
            if (findImageSource(given->source) == nullptr) {
                binding_.refuseSource(name, given->source, "sampler");
            }
            if (const std::optional<std::string> reason = whyUnavailable(given->source)) {
                throw InputError(fmt::format("{}: {} cannot read {}, {}", part_.effect.name, name,
                                             given->source, *reason));
            }
        }
        return given;
    }

    [[nodiscard]] std::optional<std::string> whyUnavailable(const std::string& source) const {
        const ImageRow::Origin origin = findImageSource(source)->origin;
        if (origin == ImageRow::Origin::Chain && part_.post == 0) {
            return "which is for a post-process; see --post";
        }
        if (source.starts_with("@post") && numberOfSource(source) >= part_.post) {
            return "which is not drawn before it";
        }
        if (origin == ImageRow::Origin::Surfaces && binding_.node.effect) {
            return "since the scene is an image shader, and has no meshes";
        }
        if (origin == ImageRow::Origin::Material && own_.drawing != Drawing::Meshes) {
            return "since this pass does not shade meshes";
        }
        return std::nullopt;
    }

    const PassBinding& binding_;
    PassCode& own_;
    const ShaderPart& part_;
    bool awaitsPicture_;  ///< It is a post-process, and no sampler has taken the picture before it yet.
    Channels chosen_;
};

}  // namespace

const char* samplerTypeOf(const Channel& channel) {
    const ImageRow* row = channel.kind == Channel::Kind::Scene ? findImageSource(channel.source) : nullptr;
    return channel.kind == Channel::Kind::Cube || (row != nullptr && row->isCube) ? "samplerCube"
           : channel.kind == Channel::Kind::Volume                                ? "sampler3D"
                                                                                  : "sampler2D";
}

Channel placeholderOfType(const std::string& samplerType) {
    return placeholderChannel(samplerType == "samplerCube" ? "sky"
                              : samplerType == "sampler3D" ? "volume"
                              : samplerType.empty()        ? "noise"
                                                           : "stone",
                              "an image");
}

void requireSamplerType(const std::string& file, const ShaderVariable& sampler, const Channel& channel) {
    const bool comparesDepth = sampler.type == "sampler2DShadow" && isShadowMap(channel.source);
    if (!sampler.type.empty() && sampler.type != samplerTypeOf(channel) && !comparesDepth) {
        throw InputError(fmt::format("{}: {} is a {}, and {} is a {}", file, sampler.name, sampler.type,
                                     channel.source, samplerTypeOf(channel)));
    }
}

void PassBinding::bindSamplers() const {
    SamplerBinder(*this).bind();
}

}  // namespace shadelab
