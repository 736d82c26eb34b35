// Each pass of an effect becomes planned passes into its own buffer, and the last one's go into the picture.
// A buffer that a later frame reads is always shaded at every pixel, since its errors would pile up.
#include "shadergen/image_plan.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "shadergen/image_passes.hpp"

namespace shadelab {
namespace {

// The buffers' targets follow the picture's.
std::size_t targetOfPass(std::size_t pass, const Effect& effect) {
    return (pass + 1) % effect.passes.size();
}

// That of one face of a cube, or one slice of a volume.
SizeRule sizeOfChannel(const Channel& channel, const Effect& effect) {
    if (!channel.image) {
        return SizeRule::ofInput(targetOfPass(channel.pass, effect));
    }
    const Size size = channel.image->size;
    return SizeRule::absolute({size.width, channel.kind == Channel::Kind::Image ? size.height : size.width});
}

// The pass's rule, in terms of the plan's targets.
SizeRule sizeOfBuffer(std::size_t index, const Effect& effect, const std::optional<Channel>& input) {
    SizeRule size = effect.passes[index].size;
    for (const auto& [axis, side] : {std::pair(&size.width, &Size::width), {&size.height, &Size::height}}) {
        if (axis->source != AxisRule::Source::Input) {
            continue;
        }
        if (!input || axis->input != 0 || (!input->image && input->pass >= index)) {
            throw InputError(effect.passes[index].fragment.name +
                             " can take its size only from one image or earlier pass");
        }
        if (input->image) {
            const Size whole = sizeOfChannel(*input, effect).sizeFor({});
            *axis = {AxisRule::Source::Absolute, 0,
                     static_cast<double>(axis->lengthFor(side, {}, {&whole, 1}))};
        } else {
            axis->input = targetOfPass(input->pass, effect);
        }
    }
    return size;
}

PassUniform sizesOfChannels(std::string_view name, const PassCode& code, const Effect& effect) {
    PassUniform sizes{std::string(name)};
    for (const std::optional<Channel>& channel : code.numbered) {
        const std::size_t first = sizes.values.size();
        sizes.values.resize(first + 3);
        if (channel) {
            std::ranges::copy(widthAndHeight({sizeOfChannel(*channel, effect), first}),
                              std::back_inserter(sizes.sized));
            sizes.values.back() =
                channel->kind == Channel::Kind::Volume ? static_cast<float>(channel->image->size.width) : 1;
        }
    }
    return sizes;
}

// `whole` is the size that the code takes its target to have.
PlannedPass passAtEveryPixel(const PassCode& code, const Effect& effect, const SizeRule& whole) {
    PlannedPass pass{.help = fmt::format("Runs {} at every pixel.", code.name),
                     .geometry = PlannedPass::Geometry::Screen,
                     .depthTest = PlannedPass::DepthTest::Off,
                     .writesDepth = false,
                     .sources = {.shader = true},
                     .samples = PlannedPass::Samples::Regular};
    for (const std::string_view name : uniformsMeaning(Meaning::ChannelSizes)) {
        if (code.mentions(name)) {
            pass.uniforms.push_back(sizesOfChannels(name, code, effect));
        }
    }
    for (const auto& [written, renamed] : code.renames) {
        pass.uniforms.push_back({renamed, {0, 0, 1}, widthAndHeight({whole})});
    }
    if (!code.fragment.inputs.empty()) {
        pass.uniforms.push_back({"shadelab_size", {}, widthAndHeight({whole})});
    }
    for (const auto& [variable, channel] : code.samplers) {
        pass.inputs.push_back({.sampler = variable.name,
                               .target = channel.image ? 0 : targetOfPass(channel.pass, effect),
                               .channel = channel,
                               .framesAgo = channel.framesAgo});
        if (const std::string name = variable.name + "Resolution"; code.declares(name)) {
            pass.uniforms.push_back({name, {}, widthAndHeight({sizeOfChannel(channel, effect)})});
        }
    }
    return pass;
}

std::string fileNameOf(const PassCode& code) {
    std::string name = lowerAscii(code.name);
    std::replace(name.begin(), name.end(), ' ', '-');
    return name;
}

void addBuffers(FramePlan& plan, const Effect& effect, const ShaderCode& code,
                std::span<const BufferUse> uses) {
    if (effect.passes.back().size != SizeRule() || effect.passes.back().format) {
        throw InputError(effect.passes.back().fragment.name +
                         " draws the picture, so it can have no size or format of its own");
    }
    plan.targets.front().history = uses.back().history;
    for (std::size_t index = 0; index + 1 < code.passes.size(); ++index) {
        plan.targets.push_back({.name = fileNameOf(code.passes[index]),
                                .size = sizeOfBuffer(index, effect, code.passes[index].sizingInput),
                                .format = effect.passes[index].format.value_or(TargetFormat::Rgba32f),
                                .layers = plan.targets.front().layers,
                                .filtersLinearly = true,
                                .help = uses[index].history == 1 ? "Two, swapped before each frame." : "",
                                .isRectangle = false,
                                .history = uses[index].history});
    }
}

}  // namespace

FramePlan planImageShader(const ShaderNode& node, const Technique& technique, const PlanOptions& options) {
    if (options.view != DebugView::Shaded && options.view != DebugView::Samples) {
        throw InputError(fmt::format("an image shader has the views shaded and samples, but not {}",
                                     choiceFor(debugViews(), options.view).name));
    }
    FramePlan plan{.base = {.technique = technique, .view = options.view, .dialect = options.dialect},
                   .targets = {pictureTarget(technique, options, Encoding::Linear)},
                   .fillsPicture = true};
    if (!technique.model->is<WholeShader>()) {
        addFlatPass(plan);
        return plan;
    }
    const Effect& effect = *effectOf(technique, node);
    const std::vector<BufferUse> uses = bufferUses(effect);
    // The view of the samples needs alpha for its own marks.
    plan.base.technique.keepAlpha = options.view == DebugView::Shaded ? technique.keepAlpha : KeepAlpha::Off;
    const ShaderCode code = readShaderCode(node, plan.base.technique);
    plan.parameters = code.parameters;
    addBuffers(plan, effect, code, uses);
    for (std::size_t index = 0; index < code.passes.size(); ++index) {
        const PassCode& own = code.passes[index];
        const std::size_t target = targetOfPass(index, effect);
        const SizeRule whole =
            node.mosaic ? SizeRule::absolute(node.mosaic->whole) : plan.targets[target].size;
        PassToPlan step{own, fileNameOf(own), passAtEveryPixel(own, effect, whole), node.mosaic.has_value()};
        step.pass.target = target;
        step.pass.drawsImageTab = target == 0;
        step.pass.carriesState = uses[index].carriesState;
        // A lattice cannot place the varyings of a user's vertex stage.
        const bool isExact = uses[index].carriesState || own.vertex ||
                             technique.tabs == (target == 0 ? Tabs::Buffers : Tabs::Image);
        addPassesAtRate(plan, step, isExact ? Rate::Pixel : technique.rate);
        plan.passes.back().makesMipmaps = uses[index].needsMipmaps;
    }
    return plan;
}

void shadeMeshesWithShader(FramePlan& plan, const ShaderNode& node) {
    const ShaderCode code = readShaderCode(node, plan.base.technique);
    const PlannedPass own = passAtEveryPixel(code.passes.front(), *effectOf(plan.base.technique, node), {});
    PlannedPass& pass = plan.passes.back();
    pass.help = "Runs the shader on each pixel that passes the depth test.";
    pass.inputs = own.inputs;
    pass.uniforms = own.uniforms;
    pass.sources = {.draw = true, .mesh = true, .shader = true};
    pass.samples = own.samples;
    plan.parameters = code.parameters;
    plan.programs.clear();
    for (std::size_t surface = 0; surface < plan.surfaces.size(); ++surface) {
        const WrapperSpec spec{.dialect = plan.base.dialect,
                               .onMeshes = true,
                               .hasVertexColors = plan.surfaces[surface].vertexColors,
                               .records = plan.base.technique.model->records};
        pass.programs[surface] = addProgram(plan, {"shader", wrapShader(code.passes.front(), spec)});
    }
}

}  // namespace shadelab
