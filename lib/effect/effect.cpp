#include "effect/effect.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"

namespace shadelab {
namespace {

// One that a comment or a false #if holds counts too, which only keeps its buffer exact.
bool hasDiscard(std::string_view code) {
    constexpr std::string_view kKeyword = "discard";
    for (std::size_t at = code.find(kKeyword); at != std::string_view::npos;
         at = code.find(kKeyword, at + 1)) {
        const std::size_t next = code.find_first_not_of(" \t", at + kKeyword.size());
        if (next == std::string_view::npos || code[next] == ';' || code[next] == '\n') {
            return true;
        }
    }
    return false;
}

template <typename Text, typename EffectType>
std::vector<Text*> editableTexts(EffectType& effect) {
    std::vector<Text*> texts;
    if (!effect.common.text.empty()) {
        texts.push_back(&effect.common);
    }
    for (auto& pass : effect.passes) {
        if (!pass.isBuiltIn && (!pass.fragment.text.empty() || effect.common.text.empty())) {
            texts.push_back(&pass.fragment);
        }
    }
    return texts;
}

}  // namespace

std::size_t mainPassOf(const Effect& effect) {
    const auto main = std::ranges::find(effect.passes, EffectPass::Role::Main, &EffectPass::role);
    return std::min(static_cast<std::size_t>(main - effect.passes.begin()), effect.passes.size() - 1);
}

Drawing drawingOf(const Effect& effect, std::size_t pass, bool hasMeshes) {
    using Role = EffectPass::Role;
    const Role role = effect.passes[pass].role;
    if (role == Role::Screen || role == Role::Main) {
        return hasMeshes && pass == mainPassOf(effect) ? Drawing::Meshes : Drawing::Screen;
    }
    return role == Role::Cube     ? Drawing::Cube
           : !hasMeshes           ? Drawing::Nothing
           : role == Role::Meshes ? Drawing::Meshes
                                  : Drawing::Backdrop;
}

Effect withSceneMacros(Effect effect, const SceneTraits& scene) {
    for (const SceneMacro& macro : std::exchange(effect.sceneMacros, {})) {
        for (std::size_t pass = 0; scene.*macro.condition && pass < effect.passes.size(); ++pass) {
            if (!macro.isForMeshes || drawingOf(effect, pass, scene.hasMeshes) == Drawing::Meshes) {
                effect.passes[pass].defines.emplace(macro.name, macro.value);
            }
        }
    }
    return effect;
}

std::vector<const CodeText*> editableTextsOf(const Effect& effect) {
    return editableTexts<const CodeText>(effect);
}

Effect withFragments(Effect effect, std::vector<std::string> texts) {
    auto text = texts.begin();
    for (CodeText* editable : editableTexts<CodeText>(effect)) {
        editable->text = std::move(*text++);
    }
    for (EffectPass& pass : effect.passes) {
        pass.vertex = pass.isOfPreset ? pass.fragment : pass.vertex;
    }
    return effect;
}

SizeRule textureSizeFor(SizeRule rule, Size gameFrame) {
    constexpr int kSmallestSide = 256;
    const unsigned side =
        std::bit_ceil(static_cast<unsigned>(std::max({gameFrame.width, gameFrame.height, kSmallestSide})));
    for (AxisRule* axis : {&rule.width, &rule.height}) {
        if (axis->source == AxisRule::Source::Input) {
            axis->source = AxisRule::Source::Absolute;
            axis->scale *= side;
        }
    }
    return rule;
}

std::optional<SizeRule> sizeAfter(const SizeRule& before, const SizeRule& size) {
    SizeRule relative = size;
    for (const auto axis : {&SizeRule::width, &SizeRule::height}) {
        const AxisRule& from = before.*axis;
        AxisRule& rule = relative.*axis;
        if (rule.source != AxisRule::Source::Input) {
            continue;
        }
        const auto isWhole = [](double value) { return value == std::floor(value); };
        const bool isExact = from.scale == 1 || from.scale == rule.scale ||
                             (isWhole(from.scale) && isWhole(rule.scale / from.scale));
        if (from.source != AxisRule::Source::Input || !isExact) {
            return std::nullopt;
        }
        rule.scale /= from.scale;
    }
    return relative;
}

void addCopyingPass(Effect& effect) {
    const std::size_t shown = effect.passes.size() - 1;
    EffectPass& drawn = effect.passes[mainPassOf(effect)];
    drawn.role = EffectPass::Role::Main;
    effect.passes.push_back(
        {.name = "Copy",
         .fragment =
             {"the lab's copy",
              "uniform sampler2D shadelab_drawn;\n"
              "void main() { gl_FragColor = texelFetch(shadelab_drawn, ivec2(gl_FragCoord.xy), 0); }\n"},
         .inputs = {{"shadelab_drawn",
                     {.kind = Channel::Kind::Buffer, .pass = shown, .filter = Channel::Filter::Nearest}}},
         .isBuiltIn = true});
}

std::vector<BufferUse> bufferUses(const Effect& effect) {
    std::vector<BufferUse> uses(effect.passes.size());
    const auto forEachRead = [&](const auto& visit) {
        for (std::size_t reader = effect.passes.size(); reader-- > 0;) {
            for (const auto& [sampler, channel] : effect.passes[reader].inputs) {
                if (channel.kind == Channel::Kind::Buffer) {
                    visit(reader, channel);
                }
            }
        }
    };
    forEachRead([&](std::size_t reader, const Channel& channel) {
        if (channel.pass >= uses.size() || channel.framesAgo < (channel.pass < reader ? 0 : 1)) {
            throw InputError(effect.passes[reader].fragment.name + " reads a buffer that is not yet drawn");
        }
        // A pixel that a buffer discards keeps what an earlier frame left there.
        const EffectPass& drawn = effect.passes[channel.pass];
        const bool discards =
            !drawn.clears && (hasDiscard(effect.common.text) || hasDiscard(drawn.fragment.text));
        BufferUse& use = uses[channel.pass];
        use.history = std::max({use.history, channel.framesAgo, discards ? 1 : 0});
        use.carriesState = use.history > 0;
        use.needsMipmaps |= channel.filter == Channel::Filter::Mipmap;
    });
    forEachRead([&](std::size_t reader, const Channel& channel) {
        uses[channel.pass].carriesState |= uses[reader].carriesState;
    });
    return uses;
}

bool hasFeedback(const Effect& effect) {
    return std::ranges::any_of(bufferUses(effect), &BufferUse::carriesState);
}

}  // namespace shadelab
