#include "technique/post_chain.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "hosts/retroarch.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kMostPosts = 32;

Technique withOptionsOfChain(Technique post, const Technique& chain, bool isLast) {
    if (post.rate == Rate::Pixel && chain.tabs != (isLast ? Tabs::Buffers : Tabs::Image)) {
        post.rate = chain.rate;
        post.step = chain.step;
        post.threshold = chain.threshold;
        post.derivatives = chain.derivatives;
        post.refineBy = chain.refineBy;
        post.tabs = isLast ? chain.tabs : Tabs::All;
    }
    post.precision = chain.precision == Precision::Float ? post.precision : chain.precision;
    post.yAxis = chain.yAxis == YAxis::Up ? post.yAxis : chain.yAxis;
    if (post.stage == Stage::Off) {
        post.stage = chain.stage;
        post.stageFor = chain.stageFor;
        post.stageError = chain.stageError;
    }
    post.keepAlpha = chain.keepAlpha;
    return post;
}

Effect withVertexStage(Effect effect, const Technique& technique) {
    CodeText& vertex = effect.passes[mainPassOf(effect)].vertex;
    if (technique.vertex) {
        vertex = *technique.vertex;
        effect.idleVertexFile.clear();
    }
    for (EffectPass& pass : effect.passes) {
        if (pass.role == EffectPass::Role::Meshes && pass.vertex.text.empty()) {
            pass.vertex = vertex;
        }
    }
    return effect;
}

}  // namespace

const PostChain* chainOf(const Technique& technique) {
    const auto* shader = std::get_if<WholeShader>(&technique.model->kind);
    return shader != nullptr ? shader->chain.get() : nullptr;
}

const Technique& sceneTechniqueOf(const Technique& technique) {
    const PostChain* chain = chainOf(technique);
    return chain != nullptr ? chain->scene : technique;
}

std::shared_ptr<const Model> chainModel(PostChain chain) {
    Model model{.name = toString(chain.scene), .help = "Post-processes over the scene.", .unlit = true};
    model.files = filesOf(chain.scene);
    for (const Technique& post : chain.posts) {
        model.name.append(kPostSeparator).append(toString(post));
        std::ranges::copy(filesOf(post), std::back_inserter(model.files));
    }
    const std::shared_ptr<const Effect> last = chain.posts.back().model->effect();
    model.kind = WholeShader{last, std::make_shared<const PostChain>(std::move(chain))};
    return std::make_shared<const Model>(std::move(model));
}

std::shared_ptr<const Model> loadChain(std::string_view text, const std::filesystem::path& folder) {
    std::size_t end = text.find(kPostSeparator);
    PostChain chain{parseTechnique(text.substr(0, end), folder)};
    while (end != std::string_view::npos) {
        text.remove_prefix(end + kPostSeparator.size());
        end = text.find(kPostSeparator);
        const Technique& post = chain.posts.emplace_back(parseTechnique(text.substr(0, end), folder));
        if (!post.model->effect()) {
            throw InputError(fmt::format("a post-process is a fragment shader in a file, and {} is not",
                                         post.model->name));
        }
        if (chain.posts.size() > kMostPosts) {
            throw InputError(fmt::format("a chain may have at most {} post-processes", kMostPosts));
        }
    }
    return chainModel(std::move(chain));
}

std::size_t startOfChainOptions(std::string_view text) {
    const std::size_t separator = text.rfind(kPostSeparator);
    if (separator == std::string_view::npos) {
        return separator;
    }
    const std::size_t start = separator + kPostSeparator.size();
    const std::string_view first = split(text.substr(start), ',').front();
    return first.find('=') != std::string_view::npos && !isModelPath(first) ? start : std::string_view::npos;
}

std::string withPosts(std::string_view technique, std::span<const std::string> posts) {
    const std::size_t options = startOfChainOptions(technique);
    const std::size_t end =
        options == std::string_view::npos ? technique.size() : options - kPostSeparator.size();
    std::string text(technique.substr(0, end));
    for (const std::string& post : posts) {
        text.append(kPostSeparator).append(post);
    }
    return text.append(technique.substr(end));
}

Effect withGivenParameters(Effect effect, const Technique& technique, const ShaderNode& node) {
    for (HostParameter& parameter : effect.parameters) {
        if (const auto set = technique.settings.find(parameter.name); set != technique.settings.end()) {
            parameter.initial =
                parseArgument({.name = parameter.name, .initial = {0}}, set->second.text).front();
        } else if (node.uniforms.contains(parameter.name)) {
            parameter.initial = node.uniforms.at(parameter.name).front();
        }
    }
    return effect;
}

std::vector<ShaderPart> shaderPartsOf(const Technique& technique, const ShaderNode& node) {
    SceneTraits traits = node.traits;
    traits.hasMeshes = !node.effect;
    std::vector<ShaderPart> parts;
    if (const PostChain* chain = chainOf(technique)) {
        for (const Technique& post : chain->posts) {
            parts.push_back(
                {withOptionsOfChain(post, technique, &post == &chain->posts.back()),
                 withVertexStage(
                     withSceneMacros(*post.model->effect(), {.hasEnvironment = traits.hasEnvironment}), post),
                 false, parts.size() + 1});
        }
    } else if (const std::shared_ptr<const Effect> effect = effectOf(technique, node)) {
        parts.push_back(
            {technique, withVertexStage(withSceneMacros(*effect, traits), technique), traits.hasMeshes});
        if (Effect& preset = parts.back().effect;
            technique.fixedInputs == FixedInputs::On && preset.filtersGame) {
            preset = retroarch::withBakedParameters(withGivenParameters(std::move(preset), technique, node));
        }
    }
    return parts;
}

bool fillsPicture(const Technique& technique, const ShaderNode& node) {
    if (node.effect || chainOf(technique) != nullptr) {
        return true;
    }
    const std::shared_ptr<const Effect> effect = technique.model->effect();
    return effect && (mainPassOf(*effect) + 1 < effect->passes.size() ||
                      std::ranges::count(effect->passes, EffectPass::Role::Backdrop, &EffectPass::role) > 0);
}

}  // namespace shadelab
