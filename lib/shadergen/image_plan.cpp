// Each tab of an image shader becomes passes into its own buffer, and the last tab's go into the picture.
// A buffer that a later frame reads is always shaded at every pixel, since its errors would pile up.
#include "shadergen/image_plan.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "shadergen/image_passes.hpp"

namespace shadelab {
namespace {

// The buffers' targets follow the picture's.
std::size_t targetOfBuffer(std::size_t tab) {
    return tab + 1;
}

// `whole` is the size that the code takes the picture to have.
PlannedPass passOfTab(const PassCode& tab, const SizeRule& whole) {
    PlannedPass pass{.help = fmt::format("Runs {} at every pixel.", tab.name),
                     .geometry = PlannedPass::Geometry::Screen,
                     .depthTest = PlannedPass::DepthTest::Off,
                     .writesDepth = false,
                     .sources = {.shader = true},
                     .samples = PlannedPass::Samples::Regular};
    if (tab.source.words.contains("iChannelResolution")) {
        PassUniform& sizes =
            pass.uniforms.emplace_back(PassUniform{"iChannelResolution", tab.channelResolutions});
        for (std::size_t first = 0; first < sizes.values.size(); first += 3) {
            // A buffer has a depth of 1, and no width before the plan has a size.
            if (sizes.values[first] == 0 && sizes.values[first + 2] == 1) {
                std::ranges::copy(widthAndHeight({whole, first}), std::back_inserter(sizes.sized));
            }
        }
    }
    if (!tab.source.varyings.empty()) {
        pass.uniforms.push_back({"shadelab_size", {}, widthAndHeight({whole})});
    }
    for (const auto& [variable, channel, number] : tab.samplers) {
        const bool isBuffer = channel.kind == Channel::Kind::Buffer;
        pass.inputs.push_back({.sampler = variable.name,
                               .target = isBuffer ? targetOfBuffer(channel.pass) : 0,
                               .channel = channel,
                               .framesAgo = channel.framesAgo});
        if (tab.source.declared.contains(variable.name + "Resolution")) {
            pass.uniforms.push_back(
                {variable.name + "Resolution",
                 {},
                 widthAndHeight({isBuffer ? whole : SizeRule::absolute(channel.image->size)})});
        }
    }
    return pass;
}

std::string fileNameOf(const PassCode& tab) {
    std::string name = lowerAscii(tab.name);
    std::replace(name.begin(), name.end(), ' ', '-');
    return name;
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
    const SizeRule whole = node.mosaic ? SizeRule::absolute(node.mosaic->whole) : SizeRule();
    const ShaderCode code = readShaderCode(node, technique, {});
    const std::vector<BufferUse> uses = bufferUses(*effectOf(technique, node));
    plan.parameters = code.parameters;
    for (std::size_t index = 0; index + 1 < code.passes.size(); ++index) {
        plan.targets.push_back({.name = fileNameOf(code.passes[index]),
                                .layers = technique.model->records ? 2 : 1,
                                .filtersLinearly = true,
                                .help = uses[index].keepsPrevious ? "Two, swapped before each frame." : "",
                                .isRectangle = false,
                                .history = uses[index].keepsPrevious ? 1 : 0});
    }
    for (std::size_t index = 0; index < code.passes.size(); ++index) {
        const bool isImage = index + 1 == code.passes.size();
        TabPass tab{code.passes[index], fileNameOf(code.passes[index]), passOfTab(code.passes[index], whole),
                    node.mosaic.has_value()};
        tab.pass.target = isImage ? 0 : targetOfBuffer(index);
        tab.pass.drawsImageTab = isImage;
        tab.pass.carriesState = uses[index].carriesState;
        const bool isExact =
            uses[index].carriesState || technique.tabs == (isImage ? Tabs::Buffers : Tabs::Image);
        addTabPasses(plan, tab, isExact ? Rate::Pixel : technique.rate);
        plan.passes.back().makesMipmaps = uses[index].needsMipmaps;
    }
    return plan;
}

void shadeMeshesWithShader(FramePlan& plan, const ShaderNode& node) {
    const ShaderCode code = readShaderCode(node, plan.base.technique, {});
    const PlannedPass own = passOfTab(code.passes.front(), {});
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
