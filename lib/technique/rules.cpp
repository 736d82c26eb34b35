// The combinations of options that mean nothing.
#include <fmt/core.h>

#include <bit>

#include "technique/post_chain.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

using Reason = std::optional<std::string>;

Reason whyHighlightsCannotBeFound(const Technique& technique) {
    const bool unbounded = hasLobe(technique, Lobe::Microfacet) || hasLobe(technique, Lobe::Unknown);
    const bool matte = !eitherModel(technique, [](const Model& model) { return model.lobe != Lobe::None; });
    const bool cone = technique.cull == Cull::Cone || technique.cull == Cull::Both;
    if (cone && (unbounded || hasLobe(technique, Lobe::Fake))) {
        return spelled("cull", technique) +
               " needs the highlight of phong or blinn-phong: the cone has no bound for other models. "
               "cull=volume works with any";
    }
    if (cone && matte) {
        return spelled("cull", technique) + " skips highlights, and " + technique.model->name +
               " has none; use cull=volume";
    }
    const bool seeksHighlights = technique.rate == Rate::Hybrid || technique.rate == Rate::Split;
    if (seeksHighlights && matte) {
        return spelled("rate", technique) + " looks for highlights, and " + technique.model->name +
               " has none";
    }
    if (technique.rate == Rate::Hybrid && unbounded) {
        return "rate=hybrid needs a highlight whose extent is known: phong, blinn-phong, fake or fast-fake";
    }
    return std::nullopt;
}

std::optional<std::string> whyRefusedForPreset(const Technique& technique, const Effect& effect,
                                               const ShaderNode& node) {
    if (const PostChain* chain = chainOf(technique);
        chain != nullptr && std::ranges::any_of(chain->posts, [](const Technique& post) {
            return post.model->effect()->filtersGame;
        })) {
        return "a preset works on a game's frame, so it is no post-process; give a picture of the scene to "
               "--input";
    }
    if (!effect.filtersGame || chainOf(technique) != nullptr) {
        return technique.fixedInputs == FixedInputs::On
                   ? std::optional<std::string>("fixed-inputs=on is for RetroArch's presets")
                   : std::nullopt;
    }
    if (!node.effect || !node.effect->filtersGame) {
        return effect.name + " is a preset, so it can only be set against another; give it as the scene";
    }
    if (technique.rate != Rate::Pixel || technique.yAxis == YAxis::Down || technique.vertex) {
        return "a preset has its own sizes and vertex shaders, so it takes no rate, y-axis or vertex";
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> whyRefused(const Technique& technique) {
    for (const Option& option : techniqueOptions()) {
        if (isDefault(option, technique)) {
            continue;
        }
        if (const Reason reason = option.whyUnused(technique)) {
            return fmt::format("{}={} has no effect: {}", option.name, option.get(technique), *reason);
        }
    }
    if (!std::has_single_bit(static_cast<unsigned>(technique.step))) {
        return fmt::format("step={} is not a power of two, which halving needs", technique.step);
    }
    const bool scalesUp = technique.rate == Rate::Half || technique.rate == Rate::Quarter;
    if (technique.rate != Rate::Pixel && technique.rate != Rate::Adaptive &&
        scalesUp != technique.model->is<WholeShader>()) {
        return spelled("rate", technique) +
               (scalesUp ? " is for image shaders"
                         : " is for lighting; a shader has pixel, adaptive, half and quarter");
    }
    if (chainOf(technique) != nullptr) {
        const auto isForOnePost = [](const auto& item) {
            return item.second.channel || item.second.namesSource() || item.first.starts_with(kDefinePrefix);
        };
        if (technique.vertex || std::ranges::any_of(technique.settings, isForOnePost)) {
            return "a define, an image, a source or a vertex shader is an option of one post-process, not of "
                   "the chain";
        }
    }
    if (technique.farModel && technique.farModel->is<WholeShader>()) {
        return "far takes a reflectance model, not a whole shader";
    }
    if (technique.environment == EnvironmentLight::Analytic &&
        !eitherModel(technique, [](const Model& model) { return model.code() == nullptr; })) {
        return "environment=analytic is a fit for the built-in models; your own is lit by "
               "environment=sampled";
    }
    if (technique.gather != Gather::Off || technique.share != Share::Off) {
        const char* other = technique.rate != Rate::Pixel && technique.rate != Rate::Adaptive ? "rate"
                            : technique.space != Space::World                                 ? "space"
                            : technique.bake != Bake::Off                                     ? "bake"
                                                                                              : nullptr;
        if (other != nullptr) {
            return spelled(technique.gather != Gather::Off ? "gather" : "share", technique) + " and " +
                   spelled(other, technique) + " are two ways to save on the same lights; choose one";
        }
    }
    if (technique.rate == Rate::Split && technique.bake != Bake::Off) {
        return "rate=split makes new vertices in every frame, so there are none to bake";
    }
    if (technique.bake == Bake::Static &&
        eitherModel(technique, [](const Model& model) { return !model.reads.contains("diffuse"); })) {
        return "bake=static stores the light that scales with s.diffuse, which this model never reads";
    }
    return whyHighlightsCannotBeFound(technique);
}

std::optional<std::string> whyRefused(const Technique& technique, const ShaderNode& node) {
    const Model& model = *technique.model;
    const std::shared_ptr<const Effect> effect = effectOf(technique, node);
    if (std::optional<std::string> reason =
            effect ? whyRefusedForPreset(technique, *effect, node) : std::nullopt) {
        return reason;
    }
    if (const PostChain* chain = chainOf(technique)) {
        if (technique.tabs != Tabs::All && chain->posts.size() == 1 && effect->passes.size() == 1) {
            return spelled("tabs", technique) + " has no effect: the chain has one pass";
        }
        return whyRefused(chain->scene, node);
    }
    if (node.effect) {
        if (!effect && !model.unlit) {
            return fmt::format(
                "{} lights meshes, and this scene is an image shader; use source, or another shader's path",
                model.name);
        }
        if (technique.tabs != Tabs::All && effect && effect->passes.size() == 1) {
            return spelled("tabs", technique) + " has no effect: the shader has no buffers";
        }
    } else if (model.is<WholeShader>()) {
        if (!effect) {
            return "source is a scene's own image shader, and this scene has none";
        }
        const auto isOnScreen = [](const EffectPass& pass) {
            return pass.role == EffectPass::Role::Screen && !pass.isBuiltIn;
        };
        if (technique.rate != Rate::Pixel &&
            (effect->passes.size() == 1 || std::ranges::none_of(effect->passes, isOnScreen))) {
            return spelled("rate", technique) +
                   " is for image shaders; on meshes a fragment shader runs at every pixel";
        }
        if (technique.yAxis == YAxis::Down) {
            return "y-axis=down is for image shaders and post-processes";
        }
    }
    return std::nullopt;
}

}  // namespace shadelab
