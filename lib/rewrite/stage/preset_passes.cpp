// The passes of a preset of RetroArch's. Each tells the range of what later ones read, and its parameters
// state theirs.
#include <glm/common.hpp>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "hosts/retroarch.hpp"
#include "language/webgl_rules.hpp"
#include "rewrite/stage/graph_import.hpp"
#include "rewrite/stage/pass_source.hpp"
#include "rewrite/stage/simulation.hpp"
#include "technique/user_code.hpp"

namespace shadelab::stage {
namespace {

constexpr Size kGames[] = {kUsualGame, {256, 224}, {160, 144}, {240, 160},
                           {384, 224}, {640, 480}, {512, 448}};

/// Every other case has the initial value. In most of the rest a few parameters are anywhere in their ranges,
/// and in some all are. Half of those values are at an end, since a shader is at its steepest there.
std::vector<Lanes> casesOf(const HostParameter& parameter, std::uint32_t index, std::size_t count) {
    const Parameter stepped{.min = parameter.min, .max = parameter.max, .step = parameter.step};
    std::vector<Lanes> batches(kCheckingBatches.first + kCheckingBatches.count);
    for (std::uint32_t batch = 0; batch < batches.size(); ++batch) {
        for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
            const std::uint32_t hash = hashOf({batch, lane, index});
            const bool isVaried = lane % 2 == 1 && (lane / 2 % count == index % (kLanes / 2) ||
                                                    hash % count < 2 || hashOf({batch, lane}) % 8 == 0);
            const float share = std::clamp(static_cast<float>((hash >> 12) % 1000) / 500 - 0.5F, 0.0F, 1.0F);
            batches[batch][lane] = std::bit_cast<std::uint32_t>(
                isVaried ? stepped.nearestValue(glm::mix(parameter.min, parameter.max, share))
                         : parameter.initial);
        }
    }
    return batches;
}

class PresetPasses final : public PassSource {
public:
    explicit PresetPasses(const ShaderPart& part);

    ReadPass read(std::size_t pass) override;

    [[nodiscard]] std::size_t mostPasses() const override { return retroarch::kMostPasses; }
    [[nodiscard]] std::string sizeType() const override { return anyPass().isVulkanGlsl ? "vec4" : "vec2"; }
    [[nodiscard]] InputNames namesOfAlias(const std::string& alias) const override {
        return retroarch::namesOfAlias(anyPass(), alias);
    }
    [[nodiscard]] Effect withPasses(const GeneratedPasses& generated) const override {
        return retroarch::withGeneratedPasses(part_.effect, generated);
    }

private:
    class Reader;

    [[nodiscard]] const EffectPass& anyPass() const {
        return *findBy(part_.effect.passes, true, &EffectPass::isOfPreset);
    }

    const ShaderPart& part_;
    PerCase<Size> screens_{};
    std::vector<Texture> targets_;  ///< What each pass draws.
    std::map<std::string, std::vector<Lanes>> parameters_;
};

class PresetPasses::Reader {
public:
    Reader(const PresetPasses& preset, std::size_t index)
        : preset_(preset), index_(index), own_(preset.part_.effect.passes[index]) {
        const Effect& effect = preset.part_.effect;
        const bool isLast = index + 1 == effect.passes.size();
        const auto isCopy = [](const EffectPass& pass) { return pass.isBuiltIn; };
        setup_.screen = preset.screens_;
        setup_.padsTextures = !own_.isVulkanGlsl;
        setup_.chainsSizes = true;
        setup_.usesHalfFloats = preset.part_.technique.precision == Precision::Mediump;
        // On OpenGL ES 2.0, RetroArch silently gives 8 bits to a pass that asks for floats.
        using enum TargetFormat;
        setup_.formats = own_.isVulkanGlsl ? std::vector{Rgba8, Rgba16f, Rgba32f}
                         : preset.part_.technique.stageFor != StageFor::Mobile ? std::vector{Rgba8, Rgba32f}
                                                                               : std::vector{Rgba8};
        setup_.format = own_.format.value_or(TargetFormat::Rgba8);
        setup_.isPicture = std::all_of(effect.passes.begin() + static_cast<std::ptrdiff_t>(index) + 1,
                                       effect.passes.end(), isCopy);
        setup_.keepsAlpha = !setup_.isPicture;
        addTexture(
            retroarch::namesOfInput(own_, own_.isVulkanGlsl ? "Source" : "Texture"),
            {.kind = Channel::Kind::Buffer, .pass = effect.passes[index - 1].isOfPreset ? index - 1 : 0},
            false);
        yDirection_ = isLast ? -1 : 1;
    }

    // GLSL for OpenGL ES may take other branches. Both versions go into one graph, and share what is the
    // same.
    ReadPass read() && {
        std::vector<ShaderPart> versions(own_.isVulkanGlsl ? 1 : 2, preset_.part_);
        versions.back().effect.passes[index_].isForGlslEs = !own_.isVulkanGlsl;
        const auto stageOf = [&](const ShaderPart& part, StageKind kind) {
            return readStageSource(*preprocessPass(part, index_, kind), part.effect.passes[index_], kind);
        };
        const StageSource vertex = stageOf(versions.front(), StageKind::Vertex);
        std::map<std::string, Ids> varyings = importVertexStage(vertex);
        if (versions.size() > 1) {
            for (const auto& [name, values] :
                 importVertexStage(stageOf(versions.back(), StageKind::Vertex))) {
                varyings[name] = eitherVersion(varyings[name], values);
            }
        }
        for (const ShaderPart& version : versions) {
            const StageSource fragment = stageOf(version, StageKind::Fragment);
            const auto input = [&](const ShaderVariable& variable, std::size_t place) {
                return varying(vertex, varyings, variable, place);
            };
            Ids color = import(fragment, StageKind::Fragment, input)[fragment.outputs.front().name];
            if (color.size() != 4) {
                throw InputError("its output is no vec4");
            }
            color.back() = setup_.keepsAlpha ? color.back() : graph_.number(1);
            graph_.outputs = eitherVersion(graph_.outputs, color);
        }
        return {std::move(setup_), {graph_.compacted(), own_.size}};
    }

private:
    using Role = Uniform::Role;

    std::map<std::string, Ids> import(const StageSource& stage, StageKind kind,
                                      const decltype(StageInputs::input)& input) {
        return importStage(
            stage, kind,
            {input, [&](const scalar::Leaf& leaf, ValueType type) { return uniform(stage, leaf, type); },
             [&](const std::string& sampler) { return textureOfSampler(glsl::nameAsWritten(sampler)); }},
            setup_, graph_);
    }

    Ids eitherVersion(Ids desktop, const Ids& ofEs) {
        const std::uint32_t expression = graph_.newExpressions();
        for (std::size_t at = 0; at < desktop.size() && desktop.size() == ofEs.size(); ++at) {
            if (desktop[at] != ofEs[at]) {
                Uniform isEs{.role = Role::IsGlslEs};
                for (std::size_t lane = 0; lane < kLanes; ++lane) {
                    isEs.values.front()[lane] = lane % 4 == 3 ? 1 : 0;
                }
                desktop[at] = graph_.add({Op::Merge,
                                          {setup_.leaf(graph_, isEs, ValueType::Bool), ofEs[at], desktop[at]},
                                          0,
                                          graph_[ofEs[at]].type,
                                          expression});
            }
        }
        return desktop.empty() ? ofEs : desktop;
    }

    Id corner(std::size_t axis) { return graph_.input(kCorner, axis); }

    std::map<std::string, Ids> importVertexStage(const StageSource& vertex) {
        std::map<std::string, Ids> outputs = import(
            vertex, StageKind::Vertex,
            [&](const ShaderVariable& variable, std::size_t place) { return attribute(variable, place); });
        if (!texturesSampledBy(graph_).empty()) {
            throw InputError("its vertex stage reads a texture");
        }
        graph_.outputs = outputs["gl_Position"];
        graph_.outputs.resize(4, graph_.number(0));
        const Colors positions = simulate(setup_, {{graph_, own_.size}}, {0, 1});
        graph_.outputs = {corner(0), corner(1), corner(0), corner(1)};
        const Colors corners = simulate(setup_, {{graph_, own_.size}}, {0, 1});
        graph_.outputs.clear();
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const auto [x, y, z, w] = positions[lane];
            if (!(std::abs(x - (2 * corners[lane][0] - 1)) +
                      std::abs(yDirection_ * y - (2 * corners[lane][1] - 1)) + std::abs(w - 1) <
                  1e-5F)) {
                throw InputError("its vertex stage moves the picture");
            }
        }
        outputs.erase("gl_Position");
        return outputs;
    }

    Id attribute(const ShaderVariable& variable, std::size_t place) {
        const auto given = own_.hostValues.find(
            own_.isVulkanGlsl ? keyOfLocation(variable.location.value_or(-1)) : variable.name);
        if (given == own_.hostValues.end()) {
            throw InputError("RetroArch does not supply its attribute " + variable.name);
        }
        const HostValue& value = given->second;
        if (value.kind == HostValue::Kind::Numbers || place > 1) {
            return graph_.number(value.kind == HostValue::Kind::Numbers ? value.numbers.at(place)
                                 : place == 3                           ? 1.0F
                                                                        : 0.0F);
        }
        if (value.kind == HostValue::Kind::Coordinates) {
            const std::size_t texture =
                addTexture(retroarch::namesOfInput(own_, variable.name),
                           {.kind = Channel::Kind::Buffer, .pass = value.pass}, false);
            const Id texels = graph_.emit(
                Op::Multiply, {corner(place), setup_.sizeLeaf(graph_, Role::PictureSize, place, texture)},
                attributeExpression_);
            return graph_.emit(Op::Divide,
                               {texels, setup_.sizeLeaf(graph_, Role::TextureSize, place, texture)},
                               attributeExpression_);
        }
        return value.kind == HostValue::Kind::FlippedCorner && place == 1
                   ? graph_.emit(Op::Subtract, {graph_.number(1), corner(1)}, attributeExpression_)
                   : corner(place);
    }

    Id varying(const StageSource& vertex, const std::map<std::string, Ids>& varyings,
               const ShaderVariable& input, std::size_t place) {
        const ShaderVariable* link =
            input.location ? findBy(vertex.passedOn, input.location, &ShaderVariable::location) : nullptr;
        link = link != nullptr ? link : findBy(vertex.passedOn, input.name, &ShaderVariable::name);
        if (link == nullptr || !vertex.reads(link->name) || place >= varyings.at(link->name).size()) {
            throw InputError("its vertex stage does not write " + input.name);
        }
        const Id value = varyings.at(link->name)[place];
        if (vertex.interpolations.contains(link->name) && variationsOf(graph_)[value] != Variation::None) {
            throw InputError(input.name + " is not interpolated smoothly");
        }
        if (graph_[value].op == Op::Constant || graph_[value].type != ValueType::Float) {
            return value;
        }
        return graph_.add({Op::Interpolated,
                           {value},
                           0,
                           ValueType::Float,
                           varyingExpressions_.of(graph_, {input.name, place / 4}),
                           {glsl::nameAsWritten(input.name), true}});
    }

    Id uniform(const StageSource& stage, const scalar::Leaf& leaf, ValueType type) {
        const Parameter* declared = findBy(stage.parameters, leaf.name, &Parameter::uniform);
        const auto component = static_cast<std::size_t>(leaf.component);
        const auto given = declared != nullptr ? own_.hostValues.find(declared->name) : own_.hostValues.end();
        if (given != own_.hostValues.end() && leaf.type == "mat4" && given->second.numbers.size() == 16) {
            return graph_.number(given->second.numbers[component]);
        }
        if (declared == nullptr || leaf.type.starts_with("mat") ||
            rootOfUniform(declared->name) != declared->name ||
            (given == own_.hostValues.end() && !preset_.parameters_.contains(declared->name))) {
            throw InputError("RetroArch does not set its uniform " +
                             (declared != nullptr ? declared->name : leaf.name));
        }
        const std::string& name = declared->name;
        if ((name == kOutputSizeName || name == "rubyOutputSize") && type == ValueType::Float) {
            const Id side = setup_.sizeLeaf(graph_, Role::OutputSize, component % 2);
            return component < 2 ? side
                                 : graph_.emit(Op::Divide, {graph_.number(1), side}, attributeExpression_);
        }
        Uniform uniform{.name = name, .type = leaf.type, .component = component};
        if (given == own_.hostValues.end()) {
            uniform.values = preset_.parameters_.at(name);
        }
        for (Lanes& lanes : uniform.values) {
            for (std::size_t lane = 0; lane < kLanes; ++lane) {
                const float value = given != own_.hostValues.end() ? hostValue(given->second, component, lane)
                                                                   : std::bit_cast<float>(lanes[lane]);
                lanes[lane] = type == ValueType::Float
                                  ? std::bit_cast<std::uint32_t>(value)
                                  : static_cast<std::uint32_t>(static_cast<std::int32_t>(value));
            }
        }
        return setup_.leaf(graph_, std::move(uniform), type);
    }

    [[nodiscard]] float hostValue(const HostValue& value, std::size_t component, std::size_t lane) const {
        using Kind = HostValue::Kind;
        const Texture& target = preset_.targets_[value.pass];
        if (value.kind == Kind::Size || value.kind == Kind::TextureSize) {
            const auto side = static_cast<float>(
                (value.kind == Kind::Size ? target.picture : target.whole)[lane].*kSides[component % 2]);
            return component < 2 ? side : 1 / side;
        }
        // The only source is the frame's number.
        constexpr std::uint32_t kFrames = 5000;
        return value.kind == Kind::Source
                   ? static_cast<float>(hashOf({static_cast<std::uint32_t>(lane)}) % kFrames)
               : value.kind == Kind::GameAspect ? static_cast<float>(target.picture[lane].width) /
                                                      static_cast<float>(target.picture[lane].height)
               : component < value.numbers.size() ? value.numbers[component]
                                                  : 0;
    }

    std::size_t addTexture(const InputNames& names, const Channel& channel, bool isRead) {
        const auto known = std::ranges::find(setup_.textures, names.sampler,
                                             [](const Texture& texture) { return texture.names.sampler; });
        const auto index = static_cast<std::size_t>(known - setup_.textures.begin());
        if (known == setup_.textures.end()) {
            Texture texture = channel.image ? Texture() : preset_.targets_[channel.pass];
            if (channel.image) {
                texture.picture.fill(channel.image->size);
                texture.whole = texture.picture;
            }
            texture.names = names;
            setup_.textures.push_back(std::move(texture));
        }
        setup_.textures[index].channel = isRead ? channel : setup_.textures[index].channel;
        return index;
    }

    std::size_t textureOfSampler(const std::string& sampler) {
        const auto input = own_.inputs.find(sampler);
        const auto setting = preset_.part_.technique.settings.find(sampler);
        if ((input == own_.inputs.end() && own_.isVulkanGlsl) ||
            setting != preset_.part_.technique.settings.end()) {
            throw InputError("the preset does not set its sampler " + sampler);
        }
        return addTexture(retroarch::namesOfInput(own_, sampler),
                          input != own_.inputs.end() ? input->second : own_.inputs.at(kOtherSamplers), true);
    }

    const PresetPasses& preset_;
    std::size_t index_;
    const EffectPass& own_;
    Setup setup_;
    Graph graph_;
    float yDirection_ = 1;
    std::uint32_t attributeExpression_ = graph_.newExpressions();
    ExpressionNumbers<std::pair<std::string, std::size_t>> varyingExpressions_;
};

PresetPasses::PresetPasses(const ShaderPart& part) : part_(part), targets_(part.effect.passes.size()) {
    const Effect& effect = part.effect;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const Size game = kGames[lane % std::size(kGames)];
        screens_[lane] = kScreens[lane % std::size(kScreens)];
        // A core's texture is large enough for the largest frame that it might draw.
        const Size largest = lane % 5 == 4 ? Size{2 * game.width, 2 * game.height} : game;
        for (std::size_t index = 0; index < targets_.size(); ++index) {
            const EffectPass& pass = effect.passes[index];
            const Size before =
                index > 0 && effect.passes[index - 1].isOfPreset ? targets_[index - 1].picture[lane] : game;
            Texture& target = targets_[index];
            target.picture[lane] = pass.size.sizeFor(screens_[lane], {&before, 1});
            target.whole[lane] = pass.textureSize
                                     ? textureSizeFor(*pass.textureSize, largest).sizeFor(screens_[lane])
                                     : target.picture[lane];
            target.format = pass.format.value_or(TargetFormat::Rgba8);
            target.ranges = target.format >= TargetFormat::Rgba16f ? std::nullopt : target.ranges;
        }
    }
    for (std::uint32_t index = 0; index < effect.parameters.size(); ++index) {
        parameters_[effect.parameters[index].name] =
            casesOf(effect.parameters[index], index, effect.parameters.size());
    }
}

ReadPass PresetPasses::read(std::size_t pass) {
    ReadPass read = Reader(*this, pass).read();
    const bool knowsInputs = std::ranges::all_of(read.setup.textures, [](const Texture& texture) {
        return texture.ranges || !texture.channel.filter;
    });
    if (!targets_[pass].ranges && knowsInputs) {
        std::array<Range, 4> ranges{{{0, 0}, {0, 0}, {0, 0}, {0, 0}}};
        for (const std::array<float, 4>& color : simulate(read.setup, {read.pass}, {0, 16})) {
            for (std::size_t channel = 0; channel < 4; ++channel) {
                ranges[channel].include({color[channel], color[channel]});
            }
        }
        const bool isFinite =
            std::ranges::all_of(ranges, [](Range range) { return std::isfinite(range.high - range.low); });
        targets_[pass].ranges = isFinite ? std::optional(ranges) : std::nullopt;
    }
    return read;
}

}  // namespace

std::unique_ptr<PassSource> presetPasses(const ShaderPart& part) {
    return std::make_unique<PresetPasses>(part);
}

}  // namespace shadelab::stage
