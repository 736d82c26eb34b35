// A frame is the scene, drawn by the lab's lighting or by a user's shader, and then any post-processes.
#include "shadergen/frame_plan.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "shadergen/image_passes.hpp"
#include "shadergen/image_plan.hpp"
#include "shadergen/lighting_plan.hpp"
#include "shadergen/sources/scene_images.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

// Other views are of the scene alone, unless they show where the last post is sampled.
bool showsPosts(const Technique& technique, const Frame& frame, const PlanOptions& options) {
    return !options.counts && (options.view == DebugView::Shaded ||
                               (options.view == DebugView::Samples &&
                                shaderPartsOf(technique, frame.shader).back().technique.rate != Rate::Pixel));
}

class FramePlanner {
public:
    FramePlanner(const Frame& frame, const Technique& technique, const PlanOptions& options)
        : frame_(frame),
          technique_(technique),
          ofScene_(sceneTechniqueOf(technique)),
          options_(options),
          hasPosts_(&ofScene_ != &technique) {}

    FramePlan plan() && {
        const bool runsShader =
            ofScene_.model->is<WholeShader>() &&
            (frame_.shader.effect || hasPosts_ || (showsLight(options_.view) && !options_.counts));
        if (runsShader || hasPosts_) {
            // The view of the samples needs alpha for its own marks.
            Technique shown = technique_;
            shown.keepAlpha = options_.view == DebugView::Shaded ? shown.keepAlpha : KeepAlpha::Off;
            parts_ = readShaderParts(frame_.shader, shown, options_.hasPrecisions());
        }
        startPlan(runsShader);
        ScenePasses scene(plan_, frame_);
        if (hasPosts_) {
            addSceneTarget(scene, runsShader);
        }
        for (const ShaderCode& code : parts_) {
            const std::size_t output = &code == &parts_.back() ? 0
                                       : code.part.post == 0
                                           ? scene.pictures.front()
                                           : addPicture(fmt::format("post-{}", code.part.post));
            addShaderPasses(plan_, frame_.shader, code, output, scene);
            scene.pictures.resize(code.part.post + 1, output);
        }
        scene.finish();
        plan_.parameters = runsShader ? parts_.front().parameters : std::vector<Parameter>();
        return std::move(plan_);
    }

private:
    /// The highest number among the sources that start so, or nothing if no post reads any.
    [[nodiscard]] std::optional<std::size_t> readsSource(std::string_view start) const {
        std::optional<std::size_t> highest;
        for (const ShaderCode& code : parts_) {
            for (const PassCode& pass : code.passes) {
                for (const BoundSampler& sampler : pass.samplers) {
                    if (sampler.channel.source.starts_with(start)) {
                        highest = std::max(highest.value_or(0), numberOfSource(sampler.channel.source));
                    }
                }
            }
        }
        return highest;
    }

    // Light is blended before it is encoded.
    [[nodiscard]] bool keepsSceneLinear() const {
        return frame_.encoding == Encoding::Srgb &&
               (readsSource("@scene.linear_color") ||
                std::ranges::any_of(frame_.draws, isTranslucent, &Draw::material));
    }

    void startPlan(bool runsShader) {
        PlanOptions ofScene = options_;
        if (hasPosts_) {
            ofScene.view = DebugView::Shaded;
            ofScene.encodesSrgb = frame_.encoding == Encoding::Srgb && !keepsSceneLinear();
        }
        if (!frame_.shader.effect) {
            plan_ = runsShader ? planSurfaces(frame_, ofScene_, ofScene)
                               : planLighting(frame_, ofScene_, ofScene, hasPosts_);
        } else if (options_.view != DebugView::Shaded && options_.view != DebugView::Samples) {
            throw InputError(fmt::format("an image shader has the views shaded and samples, but not {}",
                                         choiceFor(debugViews(), options_.view).name));
        } else {
            plan_ = {.base = {.technique = ofScene_, .dialect = options_.dialect}};
        }
        plan_.technique = technique_;
        plan_.base.view = options_.view;
        plan_.sizes = {options_.size};
        plan_.fillsPicture =
            (frame_.shader.effect || !parts_.empty()) && fillsPicture(technique_, frame_.shader);
        if (frame_.shader.effect || hasPosts_) {
            plan_.targets.resize(std::max<std::size_t>(plan_.targets.size(), 1));
            plan_.targets.front() = pictureTarget(technique_, options_, Encoding::Linear);
        }
        if (frame_.shader.effect && !runsShader) {
            addFlatPass(plan_);
        }
    }

    std::size_t addPicture(std::string name) {
        plan_.targets.push_back({.name = std::move(name),
                                 .format = TargetFormat::Rgba16f,
                                 .filtersLinearly = true,
                                 .isRectangle = false});
        return plan_.targets.size() - 1;
    }

    void addSceneTarget(ScenePasses& scene, bool runsShader) {
        const std::size_t index = scene.pictures.emplace_back(addPicture("scene"));
        PlannedTarget& target = plan_.targets[index];
        if (runsShader) {
            const std::size_t outputs = parts_.front().passes.back().fragment.outputs.size();
            target.layers = static_cast<int>(std::min(readsSource("@scene.output").value_or(0) + 1, outputs));
            return;
        }
        scene.isSceneLinear = keepsSceneLinear();
        scene.meshTarget = index;
        target.depth = PlannedTarget::Depth::Tested;
        target.background = scene.isSceneLinear ? Encoding::Linear : Encoding::Srgb;
        for (PlannedPass& pass : plan_.passes) {
            pass.target = pass.target == 0 ? index : pass.target;
        }
    }

    const Frame& frame_;
    const Technique& technique_;
    const Technique& ofScene_;
    const PlanOptions& options_;
    bool hasPosts_;
    std::vector<ShaderCode> parts_;
    FramePlan plan_;
};

}  // namespace

std::vector<SizedComponent> widthAndHeight(const SizedComponent& width) {
    SizedComponent height = width;
    height.axis = &Size::height;
    ++height.index;
    return {width, height};
}

PlannedTarget pictureTarget(const Technique& technique, const PlanOptions& options, Encoding encoding) {
    const bool records = technique.model->records;
    const TargetFormat shown = encoding == Encoding::Srgb ? TargetFormat::Srgb8Alpha8 : TargetFormat::Rgba8;
    return {.name = "picture",
            .format = options.counts || records ? TargetFormat::Rgba32f : shown,
            .layers = records ? 2 : 1,
            .isRectangle = false};
}

std::size_t addProgram(FramePlan& plan, PlannedProgram program) {
    const std::string stem = program.name;
    int ordinal = 1;
    for (std::size_t index = 0; index < plan.programs.size(); ++index) {
        const PlannedProgram& known = plan.programs[index];
        if (known.sources.vertex.text == program.sources.vertex.text &&
            known.sources.fragment.text == program.sources.fragment.text) {
            return index;
        }
        if (known.name == program.name) {
            program.name = fmt::format("{}-{}", stem, ++ordinal);
        }
    }
    plan.programs.push_back(std::move(program));
    return plan.programs.size() - 1;
}

FramePlan planFrame(const Frame& frame, const Technique& technique, const PlanOptions& options) {
    const PostChain* chain = chainOf(technique);
    if (chain != nullptr && !showsPosts(technique, frame, options)) {
        return planFrame(frame, chain->scene, options);
    }
    FramePlan plan = FramePlanner(frame, technique, options).plan();
    resizePlan(plan, options.size);
    return plan;
}

bool fitsFrame(const FramePlan& plan, const Frame& frame) {
    return (!plan.boundEnvironment || plan.boundEnvironment == frame.environment) &&
           (plan.boundMaterials.empty() ||
            std::ranges::equal(plan.boundMaterials, frame.draws, {}, {}, &Draw::material));
}

void resizePlan(FramePlan& plan, Size output) {
    plan.sizes.clear();
    for (const PlannedTarget& target : plan.targets) {
        plan.sizes.push_back(target.size.sizeFor(output, plan.sizes));
    }
    for (PlannedPass& pass : plan.passes) {
        for (PassUniform& uniform : pass.uniforms) {
            for (const SizedComponent& component : uniform.sized) {
                const auto length =
                    static_cast<float>(component.size.sizeFor(output, plan.sizes).*component.axis);
                const float value = component.offset + component.scale * length;
                uniform.values.resize(std::max(uniform.values.size(), component.index + 1));
                uniform.values[component.index] = component.isReciprocal ? 1 / value : value;
            }
        }
    }
}

glm::mat4 clipTransformOf(const FramePlan& plan, const PlannedPass& pass) {
    const auto spacing = static_cast<float>(pass.view.latticeSpacing);
    const glm::vec2 pixels(plan.sizes.front().width, plan.sizes.front().height);
    const glm::vec2 texels(plan.sizes[pass.target].width, plan.sizes[pass.target].height);
    glm::mat4 transform(1);
    for (int axis = 0; axis < 2 && spacing > 0; ++axis) {
        transform[axis][axis] = pixels[axis] / (spacing * texels[axis]);
        transform[3][axis] = (pixels[axis] + spacing - 1) / (spacing * texels[axis]) - 1;
    }
    return transform;
}

glm::vec4 backgroundOf(const FramePlan& plan, std::size_t target, const Frame& frame) {
    const std::optional<Encoding> inBuffer = plan.targets[target].background;
    if (!inBuffer && (!plan.isPicture(target) || plan.fillsPicture || !showsLight(plan.base.view))) {
        return {0, 0, 0, plan.isPicture(target) && plan.fillsPicture ? 1 : 0};
    }
    const bool encodes = frame.encoding == Encoding::Srgb && inBuffer != Encoding::Linear &&
                         plan.targets[target].format != TargetFormat::Srgb8Alpha8;
    const auto level = [&](float linear) { return encodes ? srgbFromLinear(linear) : linear; };
    return {level(frame.background.r), level(frame.background.g), level(frame.background.b),
            inBuffer ? 1 : 0};
}

}  // namespace shadelab
