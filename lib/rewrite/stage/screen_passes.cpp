// The passes of an image shader or a post-process. Nothing tells the range of their uniforms and textures, so
// only moves that are exact are made, and what they store is kept in floats.
#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "language/webgl_rules.hpp"
#include "rewrite/stage/graph_import.hpp"
#include "rewrite/stage/pass_source.hpp"
#include "rewrite/stage/simulation.hpp"
#include "technique/user_code.hpp"

namespace shadelab::stage {
namespace {

InputNames namesOfSampler(const std::string& sampler) {
    const std::string size = fmt::format("vec2(textureSize({}, 0))", sampler);
    return {sampler, size, size};
}

/// Such as @scene.color, @previous or @post1.
bool isPictureOfScreen(const Channel& channel) {
    return channel.kind == Channel::Kind::Scene && channel.filter &&
           (channel.source.starts_with("@scene") || channel.source.starts_with("@p"));
}

class ScreenReader {
public:
    ScreenReader(const ShaderPart& part, std::size_t index, const BoundPass& bound)
        : effect_(part.effect), index_(index), bound_(bound), fragment_(*bound.fragment) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            setup_.screen[lane] = kScreens[lane % std::size(kScreens)];
        }
        setup_.knowsRanges = setup_.hasVertexStage = false;
        setup_.drawsOnce = true;
        setup_.format = TargetFormat::Rgba32f;
        setup_.formats = {TargetFormat::Rgba32f};
        setup_.isPicture = index + 1 == effect_.passes.size() && part.post == 0;
        setup_.keepsAlpha = !setup_.isPicture || !effect_.isOpaque;
    }

    ReadPass read() && {
        const auto input = [&](const ShaderVariable& variable, std::size_t place) {
            return attribute(variable, place);
        };
        graph_.outputs = importStage(
            fragment_, StageKind::Fragment,
            {input, [&](const scalar::Leaf& leaf, ValueType type) { return uniform(leaf, type); },
             [&](const std::string& sampler) { return textureOf(sampler); }},
            setup_, graph_)[fragment_.hasMain ? fragment_.outputs.front().name : "shadelab_color"];
        if (graph_.outputs.size() != 4 || fragment_.outputs.size() > 1) {
            throw InputError("its output is not one vec4");
        }
        graph_.outputs.back() = setup_.keepsAlpha ? graph_.outputs.back() : graph_.number(1);
        if (setup_.textures.empty()) {
            setup_.textures.push_back({.picture = setup_.screen, .whole = setup_.screen});
        }
        return {std::move(setup_), {graph_.compacted(), effect_.passes[index_].size}};
    }

private:
    Id attribute(const ShaderVariable& variable, std::size_t place) {
        const auto meaning = bound_.attributes.find(variable.name);
        if (meaning == bound_.attributes.end() ||
            (meaning->second != Meaning::Color && (meaning->second != Meaning::Uv || place > 1))) {
            throw InputError("it reads " + variable.name);
        }
        return meaning->second == Meaning::Color ? graph_.number(1) : graph_.input(kCorner, place);
    }

    /// Nothing if it is not the size of a texture.
    std::optional<Id> sideOfTexture(const std::string& name, std::size_t axis) {
        for (const auto& [sampler, channel] : bound_.samplers) {
            const bool isOwn = name == sampler + "Resolution" ||
                               (name == fmt::format("iChannelResolution[{}]", channelNumberOf(sampler)) &&
                                sampler.starts_with('i'));
            if (isOwn && axis < 2 && (channel.kind == Channel::Kind::Buffer || isPictureOfScreen(channel))) {
                return setup_.sizeLeaf(graph_, Uniform::Role::PictureSize, axis, textureOf(sampler));
            }
        }
        return std::nullopt;
    }

    Id uniform(const scalar::Leaf& leaf, ValueType type) {
        const std::string root(rootOfUniform(leaf.name));
        const auto component = static_cast<std::size_t>(leaf.component);
        const Parameter* declared = findBy(fragment_.parameters, root, &Parameter::uniform);
        if (leaf.name.find('.') != std::string::npos ||
            (declared == nullptr && fragment_.declared.contains(root))) {
            throw InputError("it reads the uniform " + leaf.name);
        }
        if (meaningOfUniform(root) == Meaning::Resolution && !bound_.givenUniforms.contains(root) &&
            type == ValueType::Float) {
            return component < 2 ? setup_.sizeLeaf(graph_, Uniform::Role::OutputSize, component)
                                 : graph_.number(1);
        }
        if (const std::optional<Id> side =
                type == ValueType::Float ? sideOfTexture(leaf.name, component) : std::nullopt) {
            return *side;
        }
        const glsl::Type whole = glsl::builtInType(leaf.type).value_or(glsl::Type());
        const auto rows = static_cast<std::size_t>(whole.rows);
        Uniform uniform{
            .name = whole.isMatrix() ? fmt::format("{}[{}]", leaf.name, component / rows) : leaf.name,
            .type = whole.isMatrix() ? glsl::typeName(whole.element()) : leaf.type,
            .component = component % rows};
        for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
            const std::uint32_t hash = hashOf({lane, static_cast<std::uint32_t>(setup_.uniforms.size())});
            // From the size of a texel up to 16.
            const float size = std::exp2(static_cast<float>(hash % 1400) / 100 - 10);
            uniform.values.front()[lane] = type == ValueType::Float
                                               ? std::bit_cast<std::uint32_t>(size)
                                               : hash % (type == ValueType::Bool ? 2 : 5);
        }
        return setup_.leaf(graph_, std::move(uniform), type);
    }

    std::size_t textureOf(const std::string& sampler) {
        const auto known = std::ranges::find(setup_.textures, sampler,
                                             [](const Texture& texture) { return texture.names.sampler; });
        if (known != setup_.textures.end()) {
            return known - setup_.textures.begin();
        }
        if (!bound_.samplers.contains(sampler)) {
            throw InputError("it reads the sampler " + sampler);
        }
        const Channel& channel = bound_.samplers.at(sampler);
        Texture texture{namesOfSampler(sampler),
                        channel,
                        setup_.screen,
                        setup_.screen,
                        channel.image ? TargetFormat::Rgba8 : TargetFormat::Rgba32f,
                        std::nullopt};
        const EffectPass* drawn =
            channel.kind == Channel::Kind::Buffer ? &effect_.passes[channel.pass] : nullptr;
        // A tap of a texture whose size is not known is left where it is, as one with mipmaps is.
        const bool isSized =
            channel.image || isPictureOfScreen(channel) || (drawn != nullptr && drawn->sizingInput.empty());
        texture.channel.filter =
            isSized ? channel.filter.value_or(Channel::Filter::Mipmap) : Channel::Filter::Mipmap;
        for (std::size_t lane = 0; lane < kLanes && isSized; ++lane) {
            texture.whole[lane] = texture.picture[lane] = channel.image ? channel.image->size
                                                          : drawn != nullptr
                                                              ? drawn->size.sizeFor(setup_.screen[lane])
                                                              : setup_.screen[lane];
        }
        setup_.textures.push_back(std::move(texture));
        return setup_.textures.size() - 1;
    }

    const Effect& effect_;
    std::size_t index_;
    const BoundPass& bound_;
    const StageSource& fragment_;
    Setup setup_;
    Graph graph_;
};

/// Those of the author's that the body reads, with their initial values.
std::string uniformsFor(const StageSource& fragment, const glsl::Program& program, const glsl::Names& words) {
    std::string text;
    for (const Parameter& parameter : fragment.parameters) {
        const auto variable = std::ranges::find_if(program.variables, [&](const glsl::Variable& item) {
            return item.name == parameter.uniform && item.storage == glsl::Variable::Storage::Uniform;
        });
        if (variable == program.variables.end() || !words.contains(parameter.uniform)) {
            continue;
        }
        const glsl::Type element = variable->type.length != 0 ? variable->type.element() : variable->type;
        std::vector<std::string> values;
        for (auto first = parameter.initial.begin();
             parameter.hasInitializer && first < parameter.initial.end(); first += element.components()) {
            values.push_back(glsl::literalOf(element, {first, first + element.components()}));
        }
        const std::string type = glsl::typeName(variable->type);
        text += fmt::format("uniform {} {}{};\n", type, parameter.name,
                            values.empty()               ? ""
                            : variable->type.length != 0 ? fmt::format(" = {}({})", type, join(values, ", "))
                                                         : " = " + values.front());
    }
    return text;
}

class ScreenPasses final : public PassSource {
public:
    ScreenPasses(const ShaderPart& part, std::span<const BoundPass> bound) : part_(part), bound_(bound) {}

    ReadPass read(std::size_t pass) override {
        const EffectPass& own = part_.effect.passes[pass];
        // A backdrop shares the target of the pass after it.
        const bool followsBackdrop =
            pass > 0 && part_.effect.passes[pass - 1].role == EffectPass::Role::Backdrop;
        if (!bound_[pass].isOverScreen || own.steps != nullptr || !own.sizingInput.empty() ||
            followsBackdrop) {
            throw InputError("it is no plain pass over the screen");
        }
        return ScreenReader(part_, pass, bound_[pass]).read();
    }

    [[nodiscard]] std::size_t mostPasses() const override {
        constexpr std::size_t kMostAdded = 8;
        return part_.effect.passes.size() + kMostAdded;
    }
    [[nodiscard]] std::string sizeType() const override { return "vec3"; }
    [[nodiscard]] InputNames namesOfAlias(const std::string& alias) const override {
        return namesOfSampler(alias);
    }

    [[nodiscard]] Effect withPasses(const GeneratedPasses& generated) const override {
        // Generated code must not get the common text, so the other passes take it in.
        const Effect old = preprocessedEffect(part_);
        const std::vector<std::size_t> places = placesAfterInserting(generated, 0, old.passes.size());
        Effect effect = old;
        effect.passes.clear();
        for (std::size_t index = 0; index < old.passes.size(); ++index) {
            EffectPass own = old.passes[index];
            for (const auto& [sampler, channel] :
                 generated.contains(index) ? bound_[index].samplers : Channels()) {
                own.inputs[glsl::nameAsWritten(sampler)] = channel;
            }
            for (auto& [sampler, channel] : own.inputs) {
                channel.pass = channel.kind == Channel::Kind::Buffer ? places[channel.pass] : channel.pass;
            }
            if (generated.contains(index)) {
                addGenerated(generated.at(index), *bound_[index].fragment, std::move(own), effect);
            } else {
                effect.passes.push_back(std::move(own));
            }
        }
        return effect;
    }

private:
    static void addGenerated(const std::vector<GeneratedPass>& passes, const StageSource& fragment,
                             EffectPass own, Effect& effect) {
        const std::shared_ptr<const glsl::Program> program = glsl::parseProgram(
            fragment.source->text, stagePrelude(StageKind::Fragment) + "vec4 shadelab_color;");
        for (const GeneratedPass& pass : passes) {
            EffectPass added = own;
            const glsl::Names words = glsl::wordsIn(pass.fragmentBody);
            std::string declarations = uniformsFor(fragment, *program, words);
            for (const auto& [sampler, channel] : own.inputs) {
                declarations += words.contains(sampler) && !sampler.starts_with("iChannel")
                                    ? fmt::format("uniform sampler2D {};\n", sampler)
                                    : "";
            }
            added.fragment.text =
                fmt::format("{}\n{}\nvoid mainImage(out vec4 {}, in vec2 fragCoord) {{\n{}{}}}\n",
                            commentLines(pass.comment), declarations, kColorName,
                            words.contains(kCornerName)
                                ? fmt::format("    vec2 {} = fragCoord / iResolution.xy;\n", kCornerName)
                                : "",
                            glsl::renamed(pass.fragmentBody,
                                          {{kOutputSizeName, "iResolution"}, {"gl_FragCoord", "fragCoord"}}));
            if (!pass.alias.empty()) {
                added.name = pass.alias;
                added.role = EffectPass::Role::Screen;
                added.size = pass.size;
                added.format = pass.format;
                added.isBuiltIn = true;
                added.isStill = pass.isStill;
                added.sizingInput = pass.sizingInput;
                own.inputs[pass.alias] = pass.sampling;
                own.inputs[pass.alias].kind = Channel::Kind::Buffer;
                own.inputs[pass.alias].pass = effect.passes.size();
            }
            effect.passes.push_back(std::move(added));
        }
    }

    const ShaderPart& part_;
    std::span<const BoundPass> bound_;
};

}  // namespace

std::unique_ptr<PassSource> screenPasses(const ShaderPart& part, std::span<const BoundPass> bound) {
    return std::make_unique<ScreenPasses>(part, bound);
}

}  // namespace shadelab::stage
