#include "shadergen/sources/scene_passes.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "language/dead_code.hpp"
#include "shadergen/shader_wrapper.hpp"
#include "shadergen/sources/scene_images.hpp"

namespace shadelab {

Channel withScreenSampling(Channel channel) {
    const ImageRow::Origin origin = findImageSource(channel.source)->origin;
    if (origin == ImageRow::Origin::Chain ||
        (origin == ImageRow::Origin::Surfaces && !isShadowMap(channel.source))) {
        channel.filter = channel.filter.value_or(
            origin == ImageRow::Origin::Chain ? Channel::Filter::Linear : Channel::Filter::Nearest);
        channel.wrap = channel.wrap.value_or(Wrap::Clamp);
    }
    return channel;
}

PassInput ScenePasses::inputFor(const BoundSampler& sampler, bool flips) {
    const std::string& source = sampler.channel.source;
    PassInput input{.sampler = sampler.variable.name,
                    .channel = sampler.channel,
                    .compares = sampler.variable.type == "sampler2DShadow"};
    const ImageRow::Origin origin = findImageSource(source)->origin;
    if (origin == ImageRow::Origin::Material || origin == ImageRow::Origin::Frame) {
        return ofImages(std::move(input), source);
    }
    input = origin == ImageRow::Origin::Chain ? ofChain(input, source) : ofSurfaces(input, source);
    Channel& channel = input.channel.emplace(withScreenSampling(input.channel.value()));
    // What is left is a shadow map.
    channel.filter =
        channel.filter.value_or(input.compares ? Channel::Filter::Linear : Channel::Filter::Nearest);
    channel.wrap = channel.wrap.value_or(Wrap::Clamp);
    if (flips && !isShadowMap(source)) {
        const std::pair key(input.target, input.layer);
        input.target = flipped_.contains(key) ? flipped_.at(key)
                                              : flipped_.emplace(key, addCopy(input, false)).first->second;
        input.layer = 0;
    }
    if (channel.filter == Channel::Filter::Mipmap) {
        const auto drawing =
            std::find_if(plan_.passes.rbegin(), plan_.passes.rend(),
                         [&](const PlannedPass& pass) { return pass.target == input.target; });
        if (drawing == plan_.passes.rend() || input.layer != 0) {
            throw InputError(fmt::format("{} has no mipmaps; use filter=linear or nearest", source));
        }
        drawing->makesMipmaps = true;
    }
    return input;
}

PassInput ScenePasses::ofChain(PassInput input, const std::string& source) {
    const bool isOutput = source.starts_with("@scene.output");
    const std::size_t place = source == "@previous"         ? pictures.size() - 1
                              : source.starts_with("@post") ? numberOfSource(source)
                                                            : 0;
    input.target = pictures.at(place);
    input.layer = isOutput ? static_cast<int>(numberOfSource(source)) : 0;
    if (input.layer >= plan_.targets[input.target].layers) {
        throw InputError(
            fmt::format("{} cannot read {}, since the scene's shader has no output at location {}",
                        input.sampler, source, input.layer));
    }
    if (place == 0 && isSceneLinear && source != "@scene.linear_color") {
        encoded_ = encoded_ ? *encoded_ : addCopy(input, true);
        input.target = *encoded_;
    }
    return input;
}

PassInput ScenePasses::ofSurfaces(PassInput input, const std::string& source) {
    if (isShadowMap(source)) {
        if (!shadowTargets_.contains(source)) {
            shadowTargets_[source] = addTarget({.name = fmt::format("shadow{}", plan_.targets.size()),
                                                .size = SizeRule::absolute({kShadowMapSide, kShadowMapSide}),
                                                .format = TargetFormat::R8});
        }
        input.target = shadowTargets_.at(source);
    } else if (source == "@scene.depth" && meshTarget) {
        input.target = *meshTarget;
    } else {
        surfaceTarget_ = surfaceTarget_
                             ? *surfaceTarget_
                             : addTarget({.name = "surfaces", .depth = PlannedTarget::Depth::Tested});
        input.target = *surfaceTarget_;
    }
    if (isShadowMap(source) || source == "@scene.depth") {
        plan_.targets[input.target].depth = PlannedTarget::Depth::Sampled;
        input.layer = PassInput::kDepth;
        return input;
    }
    input.layer = static_cast<int>(std::ranges::find(surfaceLayers_, source) - surfaceLayers_.begin());
    surfaceLayers_.resize(std::max(surfaceLayers_.size(), static_cast<std::size_t>(input.layer) + 1), source);
    plan_.targets[input.target].layers = static_cast<int>(surfaceLayers_.size());
    return input;
}

PassInput ScenePasses::ofImages(PassInput input, const std::string& source) {
    const ImageRow& row = *findImageSource(source);
    const Channel asked = input.channel.value();
    const auto imageFor = [&](const Material& material) {
        Channel channel = row.image(frame_, material);
        channel.filter = asked.filter ? asked.filter : channel.filter;
        channel.wrap = asked.wrap ? asked.wrap : channel.wrap;
        channel.source = source;
        return channel;
    };
    if (row.origin == ImageRow::Origin::Frame) {
        plan_.boundEnvironment =
            source.starts_with("@environment") ? std::optional(frame_.environment) : plan_.boundEnvironment;
        input.channel = imageFor({});
        return input;
    }
    plan_.boundMaterials = mapped(frame_.draws, &Draw::material);
    for (const Material& material : plan_.boundMaterials) {
        const auto same = static_cast<std::size_t>(std::ranges::find(plan_.boundMaterials, material) -
                                                   plan_.boundMaterials.begin());
        input.ofDraws.push_back(same < input.ofDraws.size() ? input.ofDraws[same] : imageFor(material));
    }
    input.isOfMaterial = true;
    return input;
}

std::size_t ScenePasses::addTarget(PlannedTarget target) {
    target.isRectangle = false;
    plan_.targets.push_back(std::move(target));
    return plan_.targets.size() - 1;
}

// One that does not encode turns the picture over.
std::size_t ScenePasses::addCopy(const PassInput& input, bool encodes) {
    const std::size_t target =
        addTarget({.name = fmt::format("{}{}", encodes ? "encoded" : "flipped", plan_.targets.size()),
                   .format = plan_.targets[input.target].format == TargetFormat::Rgba16f && input.layer >= 0
                                 ? TargetFormat::Rgba16f
                                 : TargetFormat::Rgba32f,
                   .filtersLinearly = true});
    const Channel texels{.kind = Channel::Kind::Buffer, .filter = Channel::Filter::Nearest};
    plan_.passes.push_back(
        {.help = encodes ? "Encodes the scene's light as sRGB."
                         : "Turns the picture over, for a shader whose y runs down.",
         .geometry = PlannedPass::Geometry::Screen,
         .target = target,
         .depthTest = PlannedPass::DepthTest::Off,
         .inputs = {{"copiedMap", input.target, input.layer, texels}},
         .sources = {},
         .programs = {addProgram(
             plan_, {"copy", screenShaders("copy", {{"ENCODES", encodes}}, plan_.base.dialect)})}});
    return target;
}

void ScenePasses::addMeshPass(PlannedPass pass, const char* name, const char* clipFromObject) {
    const auto bind = [&](const char* uniform, const char* source, std::size_t components) {
        Parameter parameter{.name = uniform, .initial = std::vector<float>(components), .source = source};
        pass.parameters.push_back({std::move(parameter), findValueSource(source), true});
    };
    const bool isShadow = !pass.writesColor;
    bind("shadelab_clipFromObject", clipFromObject, 16);
    bind("shadelab_worldFromObject", "@matrix.model", 16);
    bind("shadelab_normalMatrix", "@matrix.normal", 9);
    bind("shadelab_viewFromWorld", "@matrix.view", 16);
    bind("shadelab_materialColor", "@material.color", 4);
    bind("shadelab_materialSpecular", "@material.specular", 3);
    std::string outputs;
    std::string stores;
    for (std::size_t layer = 0; !isShadow && layer < surfaceLayers_.size(); ++layer) {
        outputs += fmt::format("layout(location = {0}) out vec4 layer{0};\n", layer);
        stores += fmt::format("    layer{} = {}();\n", layer,
                              surfaceLayers_[layer].substr(surfaceLayers_[layer].find('.') + 1));
    }
    const bool cutsOut = std::ranges::any_of(plan_.surfaces, &SurfaceFeatures::cutout);
    if (cutsOut || stores.find("albedo") != std::string::npos) {
        pass.inputs.push_back(inputFor(
            {{"shadelab_colorMap"}, {.kind = Channel::Kind::Scene, .source = "@material.color_map"}}, false));
    }
    for (const SurfaceFeatures& surface : plan_.surfaces) {
        const glsl::Flags flags = {{"SHADOW", isShadow}, {"CUTOUT", surface.cutout}};
        const std::string fragment = fmt::format("{}{}\nvoid main() {{\n    testSurface();\n{}}}\n", outputs,
                                                 expandedTemplate("image/surfaces.frag", flags), stores);
        const std::string version = versionLines(plan_.base.dialect);
        pass.programs.emplace_back(
            addProgram(plan_, {name,
                               {{version + expandedTemplate("image/surfaces.vert", flags)},
                                {version + glsl::withoutDeadCode(fragment, {"main"})}}}));
    }
    pass.clears = true;
    pass.writesColor = !stores.empty();
    pass.sources = {.draw = true, .shader = true};
    plan_.passes.insert(plan_.passes.begin(), std::move(pass));
}

void ScenePasses::finish() {
    if (surfaceTarget_) {
        addMeshPass({.help = "Draws what a shader reads of the surfaces.", .target = *surfaceTarget_},
                    "surfaces", "@matrix.model_view_projection");
    }
    for (const auto& [source, target] : shadowTargets_) {
        addMeshPass({.help = "Draws the first light's shadow map.", .target = target, .writesColor = false},
                    "shadow",
                    source == "@shadow.map" ? "@shadow.model_matrix" : "@shadow.parallel_model_matrix");
    }
}

}  // namespace shadelab
