// Each pass of an effect becomes planned passes into its own buffer, and the last one's go into the output.
// A buffer that a later frame reads is always shaded at every pixel, since its errors would pile up.
#include "shadergen/image_plan.hpp"

#include <fmt/core.h>

#include "core/cube_faces.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/host_values.hpp"
#include "shadergen/image_passes.hpp"
#include "shadergen/shader_uniforms.hpp"
#include "shadergen/sources/scene_images.hpp"

namespace shadelab {
namespace {

// That of one face of a cube, or one slice of a volume.
Size sizeOfImage(const Channel& channel) {
    const Size size = channel.image->size;
    return {size.width, channel.kind == Channel::Kind::Image ? size.height : size.width};
}

bool keepsRecords(const StageSource& stage) {
    return stage.declared.contains("shadelab_record");
}

class EffectPlanner {
public:
    EffectPlanner(FramePlan& plan, const ShaderNode& node, const ShaderCode& code, ScenePasses& scene)
        : plan_(plan),
          node_(node),
          code_(code),
          effect_(code.part.effect),
          technique_(code.part.technique),
          scene_(scene),
          uses_(bufferUses(effect_)) {}

    void plan(std::size_t output) {
        addBuffers(output);
        if (effect_.filtersGame) {
            checkTexels();
        }
        for (std::size_t index = 0; index < code_.passes.size(); ++index) {
            const PassCode& own = code_.passes[index];
            if (own.drawing == Drawing::Nothing) {
                continue;
            }
            PassToPlan user{own,
                            technique_,
                            nameOfPass(own),
                            fileNameOf(own),
                            passAtEveryPixel(index),
                            wrapperFor(index)};
            const std::size_t first = plan_.passes.size();
            if (own.drawing == Drawing::Meshes) {
                addOnMeshes(std::move(user), index);
            } else if (own.drawing == Drawing::Cube) {
                addCubeFaces(user);
            } else if (effect_.passes[index].steps != nullptr) {
                addSteps(user, index);
            } else {
                addPassesAtRate(plan_, user, rateOf(index));
            }
            plan_.passes.back().makesMipmaps = uses_[index].needsMipmaps;
            for (PlannedPass& pass : std::span(plan_.passes).subspan(first)) {
                pass.isPost = code_.part.post > 0;
            }
            addRecordPlaces(index);
        }
    }

private:
    [[nodiscard]] std::string nameOfPass(const PassCode& code) const {
        const std::string file = toUtf8(pathFromUtf8(effect_.name).filename());
        return code_.part.post == 0       ? code.name
               : code_.passes.size() == 1 ? file
                                          : fmt::format("{} of {}", code.name, file);
    }

    [[nodiscard]] std::string fileNameOf(const PassCode& code) const {
        std::string name = lowerAscii(code.name);
        std::ranges::replace_if(
            name,
            [](char letter) { return (letter < 'a' || letter > 'z') && (letter < '0' || letter > '9'); },
            '-');
        const bool isLast = &code == &code_.passes.back();
        return code_.part.post > 0 ? fmt::format("post-{}{}", code_.part.post, isLast ? "" : "-" + name)
               : code.drawing == Drawing::Meshes && isLast ? "shader"
                                                           : name;
    }

    [[nodiscard]] Rate rateOf(std::size_t index) const {
        const PassCode& own = code_.passes[index];
        // A lattice has one layer, and cannot place the varyings of a user's vertex stage.
        const bool isExact = uses_[index].carriesState || own.vertex || effect_.passes[index].isBuiltIn ||
                             own.drawing == Drawing::Backdrop || plan_.targets[targets_[index]].layers > 1 ||
                             plan_.targets[targets_[index]].background ||
                             technique_.tabs == (index + 1 == targets_.size() ? Tabs::Buffers : Tabs::Image);
        return isExact ? Rate::Pixel : technique_.rate;
    }

    [[nodiscard]] SizeRule sizeOf(const Channel& channel) const {
        return channel.image                           ? SizeRule::absolute(sizeOfImage(channel))
               : channel.kind == Channel::Kind::Buffer ? SizeRule::ofInput(targets_[channel.pass])
               : isShadowMap(channel.source)           ? SizeRule::absolute({kShadowMapSide, kShadowMapSide})
                                                       : SizeRule();
    }

    // The pass's rule, in terms of the plan's targets.
    [[nodiscard]] SizeRule sizeOfBuffer(std::size_t index) const {
        const std::optional<Channel>& input = code_.passes[index].sizingInput;
        SizeRule size = effect_.passes[index].size;
        for (const auto& [axis, side] :
             {std::pair(&size.width, &Size::width), {&size.height, &Size::height}}) {
            if (axis->source != AxisRule::Source::Input) {
                continue;
            }
            if (!input || axis->input != 0 || (!input->image && input->pass >= index)) {
                throw InputError(effect_.passes[index].fragment.name +
                                 " can take its size only from one image or earlier pass");
            }
            if (input->image) {
                const Size whole = sizeOfImage(*input);
                *axis = {AxisRule::Source::Absolute, 0,
                         static_cast<double>(axis->lengthFor(side, {}, {&whole, 1}))};
            } else {
                axis->input = targets_[input->pass];
            }
        }
        return size;
    }

    void addBuffers(std::size_t output) {
        if (effect_.passes.back().size != SizeRule() || effect_.passes.back().format) {
            throw InputError(effect_.passes.back().fragment.name +
                             " draws the picture, so it can have no size or format of its own");
        }
        plan_.targets[output].history = uses_.back().history;
        for (std::size_t index = 0; index + 1 < code_.passes.size(); ++index) {
            const EffectPass& pass = effect_.passes[index];
            // A backdrop shares the target of the next pass.
            targets_.push_back(pass.role == EffectPass::Role::Backdrop && index + 2 == code_.passes.size()
                                   ? output
                                   : plan_.targets.size());
            if (pass.role != EffectPass::Role::Backdrop) {
                plan_.targets.push_back(
                    {.name = fileNameOf(code_.passes[index]),
                     .size = sizeOfBuffer(index),
                     .format = pass.format.value_or(TargetFormat::Rgba32f),
                     .filtersLinearly = true,
                     .help = uses_[index].history == 1 ? "Two, swapped before each frame." : "",
                     .isRectangle = false,
                     .history = uses_[index].history,
                     .isCube = pass.role == EffectPass::Role::Cube,
                     .textureSize = pass.textureSize ? std::optional(textureSizeFor(
                                                           *pass.textureSize, gameFrameOf(node_).image->size))
                                                     : std::nullopt,
                     .startsAtTop = effect_.filtersGame});
            }
        }
        targets_.push_back(output);
        for (std::size_t index = 0; index < code_.passes.size(); ++index) {
            if (const PassCode& own = code_.passes[index]; !isUnrecorded(index)) {
                PlannedTarget& target = plan_.targets[targets_[index]];
                const bool isSecond =
                    own.drawing == Drawing::Backdrop || (own.vertex && keepsRecords(*own.vertex));
                target.layers = std::max(
                    target.layers, 1 + (isSecond ? RecordPlace::kOfBackdrop : RecordPlace::kOfFragments));
                target.format = TargetFormat::Rgba32f;
            }
        }
    }

    // A few scales, each applied to the one before, soon ask for more memory than there is.
    void checkTexels() {
        resizePlan(plan_, plan_.sizes.front());
        double texels = 0;
        for (std::size_t index = 0; index < targets_.size(); ++index) {
            const Size size = plan_.textureSizeOf(targets_[index]);
            texels += static_cast<double>(size.area());
            if (std::max(size.width, size.height) > limits::kOutputSide || texels > limits::kPresetTexels) {
                throw InputError(fmt::format(
                    "{}: {} needs a texture of {}, and the limits are {} texels a side and {} in all",
                    effect_.name, effect_.passes[index].name, toString(size), limits::kOutputSide,
                    limits::kPresetTexels));
            }
        }
    }

    [[nodiscard]] bool isUnrecorded(std::size_t index) const {
        return !keepsRecords(code_.passes[index].fragment);
    }

    void addRecordPlaces(std::size_t index) {
        const PassCode& own = code_.passes[index];
        if (own.vertex && keepsRecords(*own.vertex)) {
            plan_.records.push_back(
                {targets_[index], RecordPlace::kOfVertices, own.drawing == Drawing::Meshes});
        }
        if (keepsRecords(own.fragment)) {
            plan_.records.push_back({targets_[index], own.drawing == Drawing::Backdrop
                                                          ? RecordPlace::kOfBackdrop
                                                          : RecordPlace::kOfFragments});
        }
    }

    [[nodiscard]] WrapperSpec wrapperFor(std::size_t index) const {
        const PassCode& own = code_.passes[index];
        const int layers = plan_.targets[targets_[index]].layers;
        return {.dialect = plan_.base.dialect,
                .isBuffer = targets_[index] != 0,
                .inMosaic = node_.mosaic.has_value(),
                .recordLayers = keepsRecords(own.fragment) ? layers - 1 : 0,
                .outputs = keepsRecords(own.fragment) || targets_[index] == 0 ? 1 : layers,
                .clamps = keepsRecords(own.fragment) && effect_.passes[index].format.value_or(
                                                            TargetFormat::Rgba32f) < TargetFormat::Rgba16f};
    }

    [[nodiscard]] PassUniform sizesOfChannels(std::string_view name, const PassCode& code) const {
        PassUniform sizes{std::string(name)};
        for (const std::optional<Channel>& channel : code.numbered) {
            const std::size_t first = sizes.values.size();
            sizes.values.resize(first + 3);
            if (channel) {
                std::ranges::copy(widthAndHeight({sizeOf(*channel), first}), std::back_inserter(sizes.sized));
                sizes.values.back() = channel->kind == Channel::Kind::Volume
                                          ? static_cast<float>(channel->image->size.width)
                                          : 1;
            }
        }
        return sizes;
    }

    void addInputs(PlannedPass& pass, const PassCode& code) {
        for (const BoundSampler& sampler : code.samplers) {
            const auto& [variable, channel] = sampler;
            pass.inputs.push_back(channel.kind == Channel::Kind::Scene
                                      ? scene_.inputFor(sampler, technique_.yAxis == YAxis::Down)
                                      : PassInput{.sampler = variable.name,
                                                  .target = channel.image ? 0 : targets_[channel.pass],
                                                  .channel = channel,
                                                  .framesAgo = channel.framesAgo});
            if (const std::string name = variable.name + "Resolution"; code.declares(name)) {
                pass.uniforms.push_back(
                    code.absentImages.contains(variable.name)
                        ? PassUniform{name, {0, 0}}
                        : PassUniform{
                              name, {}, widthAndHeight({sizeOf(pass.inputs.back().channel.value())})});
            }
        }
    }

    // `whole` is the size that the code takes its target to have.
    static void setSizes(PlannedPass& pass, const PassCode& code, const SizeRule& whole) {
        pass.shadedSize = whole;
        for (const auto& [written, renamed] : code.renames) {
            pass.uniforms.push_back({renamed, {0, 0, 1}, widthAndHeight({whole})});
        }
        if (!code.fragment.inputs.empty() || code.flipsY || code.drawing == Drawing::Cube) {
            pass.uniforms.push_back({"shadelab_size", {}, widthAndHeight({whole})});
        }
    }

    PlannedPass passAtEveryPixel(std::size_t index) {
        const PassCode& code = code_.passes[index];
        const std::size_t target = targets_[index];
        PlannedPass pass{.help = fmt::format("Runs {} at every pixel.", nameOfPass(code)),
                         .geometry = PlannedPass::Geometry::Screen,
                         .target = target,
                         .clears = code.drawing == Drawing::Backdrop || effect_.passes[index].isOfPreset,
                         .depthTest = PlannedPass::DepthTest::Off,
                         .writesDepth = false,
                         .sources = {.shader = true},
                         .samples = PlannedPass::Samples::Regular,
                         .drawsImageTab = target == 0,
                         .carriesState = uses_[index].carriesState,
                         .isPost = code_.part.post > 0,
                         .isQuad = effect_.passes[index].isOfPreset};
        pass.isStill = effect_.passes[index].isStill;
        if (effect_.filtersGame) {
            addHostUniforms(code, plan_, targets_, gameFrameOf(node_), pass);
            pass.isOfHost = !pass.isQuad;
            pass.isStill = pass.isOfHost && gameFrameOf(node_).scroll == 0;
        }
        for (const std::string_view name : uniformsMeaning(Meaning::ChannelSizes)) {
            if (code.mentions(name)) {
                pass.uniforms.push_back(sizesOfChannels(name, code));
            }
        }
        if (effect_.passes[index].steps == nullptr) {
            setSizes(pass, code,
                     node_.mosaic ? SizeRule::absolute(node_.mosaic->whole) : plan_.targets[target].size);
        }
        addInputs(pass, code);
        // The plan's own parameters cover the rest of those of a scene's shader.
        std::ranges::copy_if(
            code.parameters, std::back_inserter(pass.parameters), [&](const PassParameter& bound) {
                return (code_.part.post > 0 && meaningOfUniform(bound.parameter.name) != Meaning::OfStep) ||
                       bound.source || bound.isUsual;
            });
        // For an export. On a device they are set again in each frame, since they can be retuned.
        for (const PassParameter& bound : pass.parameters) {
            if (!bound.source) {
                pass.uniforms.push_back(
                    {bound.parameter.uniform,
                     withGivenValues(bound, bound.parameter.initial, node_, plan_.techniqueOf(pass))});
            }
        }
        if (code.takes(Meaning::ShadowPosition)) {
            const Parameter matrix{.name = "shadelab_shadowMatrix",
                                   .initial = std::vector<float>(16),
                                   .source = "@shadow.parallel_texture_matrix"};
            pass.parameters.push_back({matrix, findValueSource(matrix.source), true});
        }
        return pass;
    }

    void addOnMeshes(PassToPlan user, std::size_t index) {
        PlannedPass& pass = user.pass;
        PlannedTarget& target = plan_.targets[pass.target];
        target.depth = std::max(target.depth, PlannedTarget::Depth::Tested);
        if (index == mainPassOf(effect_)) {
            scene_.meshTarget = pass.target;
            target.background = pass.target == 0 ? std::nullopt : std::optional(Encoding::Srgb);
        }
        pass.help = "Runs the shader on each pixel that passes the depth test.";
        pass.geometry = PlannedPass::Geometry::Meshes;
        pass.clears = index == 0 || code_.passes[index - 1].drawing != Drawing::Backdrop;
        pass.depthTest = PlannedPass::DepthTest::Less;
        pass.writesDepth = true;
        pass.drawsImageTab = false;
        pass.sources.draw = true;
        for (const SurfaceFeatures& surface : plan_.surfaces) {
            user.spec.surface = &surface;
            pass.programs.emplace_back(addProgram(plan_, {user.name, wrapShader(user.code, user.spec)}));
        }
        plan_.passes.push_back(std::move(pass));
    }

    void addCubeFaces(const PassToPlan& user) {
        const std::size_t program = addProgram(plan_, {user.name, wrapShader(user.code, user.spec)});
        for (int face = 0; face < 6; ++face) {
            PlannedPass& pass = plan_.passes.emplace_back(user.pass);
            const glm::mat3 axes = cubeFaceAxes(face);
            pass.help = fmt::format("Runs {} on face {} of its cube.", user.code.name, face);
            pass.face = face;
            pass.uniforms.push_back({"shadelab_face", {&axes[0].x, &axes[0].x + 9}});
            pass.programs = {program};
        }
    }

    // Their number is that for the size which the plan is made at.
    void addSteps(const PassToPlan& user, std::size_t index) {
        const std::size_t program = addProgram(plan_, {user.name, wrapShader(user.code, user.spec)});
        std::map<std::size_t, std::size_t> slots = {{0, targets_[index]}};
        for (const PassStep& step :
             effect_.passes[index].steps(plan_.targets[targets_[index]].size.sizeFor(plan_.sizes.front()))) {
            if (slots.try_emplace(step.slot, plan_.targets.size()).second) {
                PlannedTarget target = plan_.targets[targets_[index]];
                target.name += fmt::format("-{}", step.slot);
                target.size = SizeRule::onBothAxes(
                    {AxisRule::Source::Input, targets_[index], step.scale, AxisRule::Rounding::Down});
                target.history = 0;
                plan_.targets.push_back(std::move(target));
            }
            PlannedPass& pass = plan_.passes.emplace_back(user.pass);
            pass.target = slots.at(step.slot);
            pass.programs = {program};
            setSizes(pass, user.code, SizeRule::ofInput(pass.target));
            for (const auto& [name, value] : step.uniforms) {
                pass.uniforms.push_back({name, {value}});
            }
            for (PassInput& input : pass.inputs) {
                if (step.reads.contains(input.sampler) && input.channel) {
                    input.target = slots.at(step.reads.at(input.sampler));
                    input.channel->filter = step.filter;
                }
            }
        }
    }

    FramePlan& plan_;
    const ShaderNode& node_;
    const ShaderCode& code_;
    const Effect& effect_;
    const Technique& technique_;
    ScenePasses& scene_;
    std::vector<BufferUse> uses_;
    std::vector<std::size_t> targets_;  ///< Of each pass.
};

}  // namespace

void addShaderPasses(FramePlan& plan, const ShaderNode& node, const ShaderCode& code, std::size_t output,
                     ScenePasses& scene) {
    EffectPlanner(plan, node, code, scene).plan(output);
}

}  // namespace shadelab
