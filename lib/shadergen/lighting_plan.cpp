// Most techniques take one pass. Baking adds one before it, and many lights add a depth pre-pass.
// rate=adaptive draws a small G-buffer, lights a coarse lattice of its points, halves the lattice's spacing
// pass by pass, interpolates the picture from the last one, and lights only the pixels that are left.
#include "shadergen/lighting_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace shadelab {
namespace {

// Exported files and samplers keep their released names, in which the G-buffer is the "guide".
constexpr std::array kGBufferSamplers = {"guidePlaceMap", "guideShapeMap", "guideSlopesMap", "guideUvMap",
                                         "guideTangentMap"};
constexpr std::array kLatticeSamplers = {"lightMap", "shapeMap", "detailMap", "untintedMap"};

class Planner {
public:
    Planner(const Frame& frame, const Technique& technique, const PlanOptions& options, bool isUnbounded)
        : frame_(frame), technique_(technique), options_(options) {
        plan_.base = {.technique = technique,
                      .view = options.view,
                      .dialect = options.dialect,
                      .tonemap = tonemapOf(frame),
                      .isUnbounded = isUnbounded,
                      .hasPrecisions = options.hasPrecisions()};
        arrangeLights(frame, technique, plan_.base.lights);
        // Both levels of detail are planned, so that an object's crossing far-from compiles nothing.
        const Model& farModel = technique.farModel ? *technique.farModel : *technique.model;
        for (const Draw& draw : frame.draws) {
            plan_.drawSurfaces.push_back({addSurface(draw, *technique.model), addSurface(draw, farModel)});
        }
        // A user's whole shader does its own encoding.
        const bool targetEncodes =
            showsLight(options.view) && !options.encodesSrgb && !technique.model->is<WholeShader>();
        plan_.targets.push_back(
            pictureTarget(technique, options, targetEncodes ? frame.encoding : Encoding::Linear));
        plan_.targets.front().depth = PlannedTarget::Depth::Tested;
    }

    FramePlan withoutPasses() && { return std::move(plan_); }

    FramePlan plan() && {
        plan_.records.resize(technique_.model->records ? 1 : 0);
        if (technique_.bake != Bake::Off && showsLight(options_.view)) {
            addMeshPass({.help = "Stores the light of static lights in `aBaked` and `aBakedBack`, by "
                                 "capturing `bakedFront` and `bakedBack`. Repeat it only when a static "
                                 "light, mesh or material changes.",
                         .geometry = PlannedPass::Geometry::Vertices},
                        "bake", Pass::Bake, [](const SurfaceFeatures& surface) { return surface.baked; });
        }
        const bool showsSamples = options_.counts || options_.view == DebugView::Samples;
        std::vector<std::pair<const Model*, PlannedPass>> lattices;
        if (technique_.rate == Rate::Adaptive && !plan_.surfaces.empty() &&
            (showsSamples || showsLight(options_.view))) {
            lattices.emplace_back(technique_.model.get(), addLattices(*technique_.model, showsSamples));
            if (technique_.farModel && technique_.farModel != technique_.model) {
                lattices.emplace_back(technique_.farModel.get(),
                                      addLattices(*technique_.farModel, showsSamples));
            }
        }

        const std::size_t firstOfPicture = plan_.passes.size();
        PlannedPass shading{.help = "Lights each pixel that passes the depth test.",
                            .blend = countingBlend()};
        if (drawsDepthFirst()) {
            addMeshPass({.help = "Draws depth alone, so that each pixel is lit once.", .writesColor = false},
                        "depth", Pass::Depth);
            shading.depthTest = PlannedPass::DepthTest::LessOrEqual;
            shading.writesDepth = false;
        }
        for (const auto& lattice : lattices) {
            if (options_.counts || showsLight(options_.view)) {
                addMeshPass(lattice.second, "interpolate",
                            options_.counts ? Pass::CountInterpolated : Pass::Interpolate,
                            [&](const SurfaceFeatures& surface) {
                                return surface.adaptive && surface.model == lattice.first;
                            });
            }
        }
        const Pass last = options_.counts ? Pass::Count : Pass::Shade;
        if (lattices.empty() || !showsSamples) {
            addMeshPass(shading, "shader", last);
            lattices.clear();
        }
        for (const auto& lattice : lattices) {
            addMeshPass(lattice.second, "shader", last,
                        [&](const SurfaceFeatures& surface) { return surface.model == lattice.first; });
        }
        plan_.passes[firstOfPicture].clears = true;
        if (drawsLayers() && !options_.counts) {
            addBackground();
            addTranslucentPass();
        }
        bindModelSamplers();
        return std::move(plan_);
    }

private:
    void bindModelSamplers() {
        for (const Model* model : {technique_.model.get(), technique_.farModel.get()}) {
            for (const BoundSampler& sampler :
                 model != nullptr ? samplersOf(technique_, *model) : std::vector<BoundSampler>()) {
                for (PlannedPass& pass : plan_.passes) {
                    pass.inputs.push_back({.sampler = sampler.variable.name, .channel = sampler.channel});
                }
            }
        }
    }

    // Debug views, and code that records, draw every surface as opaque and leave the background plain.
    [[nodiscard]] bool drawsLayers() const {
        return showsLight(options_.view) && !technique_.model->records &&
               !technique_.model->is<WholeShader>();
    }

    [[nodiscard]] bool anySurface(const std::function<bool(const SurfaceFeatures&)>& holds) const {
        return std::ranges::any_of(plan_.surfaces, holds);
    }

    [[nodiscard]] PlannedPass::Blend countingBlend() const {
        return options_.counts ? PlannedPass::Blend::AddsAlpha : PlannedPass::Blend::Off;
    }

    void addBackground() {
        if (!frame_.environment.isShown()) {
            return;
        }
        ShaderSpec spec = plan_.base;
        spec.pass = Pass::Background;
        spec.surface = {technique_.model.get()};
        spec.encodesSrgb = options_.encodesSrgb;
        plan_.passes.push_back({.help = "Draws the environment where nothing else is.",
                                .geometry = PlannedPass::Geometry::Screen,
                                .depthTest = PlannedPass::DepthTest::LessOrEqual,
                                .writesDepth = false,
                                .programs = {addProgram("background", spec)}});
    }

    void addTranslucentPass() {
        if (!anySurface(&SurfaceFeatures::blends)) {
            return;
        }
        const bool filters = anySurface(&SurfaceFeatures::transmits);
        addMeshPass({.help = "Blends the translucent meshes from the farthest to the nearest, the back faces "
                             "of each first.",
                     .writesDepth = false,
                     .blend = filters ? PlannedPass::Blend::Filtered : PlannedPass::Blend::Premultiplied},
                    "translucent", Pass::Shade, &SurfaceFeatures::blends);
    }

    // What of a surface the passes before the translucent one draw.
    [[nodiscard]] std::optional<SurfaceFeatures> opaquePartOf(const SurfaceFeatures& surface) const {
        SurfaceFeatures part = withoutBlending(surface);
        if (!surface.blends() || !drawsLayers()) {
            return part;
        }
        part.cutout = true;
        return surface.hasSolidTexels ? std::optional(part) : std::nullopt;
    }

    // A pre-pass pays once hidden fragments would cost more than drawing the triangles twice.
    [[nodiscard]] bool drawsDepthFirst() const {
        constexpr std::size_t kManyLights = 8;
        if (technique_.prepass != Prepass::Auto) {
            return technique_.prepass == Prepass::On;
        }
        const auto isSampled = [](const SurfaceFeatures& surface) {
            return surface.environment == EnvironmentLight::Sampled;
        };
        return (plan_.base.lights.slots.size() >= kManyLights || anySurface(isSampled)) &&
               technique_.rate != Rate::Adaptive && !lightsVertices(technique_) && !technique_.model->unlit;
    }

    std::size_t addSurface(const Draw& draw, const Model& model) {
        const SurfaceFeatures surface = surfaceFeatures(frame_, draw, technique_, model);
        const auto index = static_cast<std::size_t>(
            std::find(plan_.surfaces.begin(), plan_.surfaces.end(), surface) - plan_.surfaces.begin());
        plan_.surfaces.resize(std::max(plan_.surfaces.size(), index + 1), surface);
        return index;
    }

    std::size_t addProgram(const std::string& name, const ShaderSpec& spec) {
        return shadelab::addProgram(plan_, {name, assembleShaders(spec), spec});
    }

    void addMeshPass(PlannedPass pass, const char* name, Pass kind,
                     const std::function<bool(const SurfaceFeatures&)>& draws = {}) {
        const bool writesPicture = kind == Pass::Shade || kind == Pass::Interpolate;
        ShaderSpec spec = plan_.base;
        spec.pass = kind;
        spec.view = writesPicture ? spec.view : DebugView::Shaded;
        spec.encodesSrgb = writesPicture && (options_.encodesSrgb || technique_.model->records);
        spec.filters = pass.blend == PlannedPass::Blend::Filtered;
        const bool isWhole =
            spec.filters || pass.blend == PlannedPass::Blend::Premultiplied || kind == Pass::Bake;
        for (const SurfaceFeatures& surface : plan_.surfaces) {
            const std::optional<SurfaceFeatures> part = isWhole ? surface : opaquePartOf(surface);
            if (!part || (draws && !draws(surface))) {
                pass.programs.emplace_back();
                continue;
            }
            spec.surface = kind == Pass::Depth && !part->cutout ? SurfaceFeatures{surface.model} : *part;
            spec.surface.shares = spec.surface.shares && (kind == Pass::Shade || kind == Pass::Count);
            spec.technique.rate =
                surface.needsPixels() && lightsVertices(technique_) ? Rate::Pixel : technique_.rate;
            pass.programs.emplace_back(addProgram(name, spec));
        }
        plan_.passes.push_back(std::move(pass));
    }

    // The coarsest lattice ends on or past the last pixel, and each finer one covers the same area.
    std::size_t addLatticeTarget(const char* name, int spacing, int layers, bool isGBuffer) {
        const int step = technique_.step;
        const SizeRule size =
            spacing > step ? SizeRule::absolute({1, 1})
                           : SizeRule::onBothAxes(
                                 {.scale = 1.0 / step, .trim = 1, .multiple = step / spacing, .padding = 1});
        plan_.targets.push_back(
            {fmt::format("{}{}", name, plan_.targets.size()), size, TargetFormat::Rgba32f, layers,
             isGBuffer ? PlannedTarget::Depth::Tested : PlannedTarget::Depth::None, !isGBuffer,
             spacing > step
                 ? "Stays zero."
                 : fmt::format("ceil((pixels - 1) / {}) * {} + 1 texels a side.", step, step / spacing)});
        return plan_.targets.size() - 1;
    }

    void addInputs(PlannedPass& pass, std::span<const char* const> samplers, std::size_t target) const {
        for (int layer = 0; layer < plan_.targets[target].layers; ++layer) {
            pass.inputs.push_back({samplers[layer], target, layer});
        }
    }

    std::size_t addGBuffer(const Model& model, int finest) {
        const int layers = model.reads.contains("T") || model.reads.contains("B") ? 5
                           : model.reads.contains("uv")                           ? 4
                                                                                  : 3;
        const PlannedPass pass{
            .help =
                fmt::format("Draws the G-buffer. Texel i lies on pixel {0} * i, so clip x becomes (x * "
                            "pixels + w * (pixels + {0} - 1)) / ({0} * texels) - w, and likewise y. "
                            "`drawId` numbers the draws from 1, and is 0 for one that has no `interpolate`.",
                            finest),
            .target = addLatticeTarget("gbuffer", finest, layers, true),
            .clears = true,
            .view = {finest},
            .uniforms = {{"finestSpacing", {static_cast<float>(finest)}}}};
        addMeshPass(pass, "guide", Pass::GBuffer,
                    [&](const SurfaceFeatures& surface) { return surface.model == &model; });
        return pass.target;
    }

    // Returns the pass that reads the last lattice, without its programs.
    PlannedPass addLattices(const Model& model, bool recordsSamples) {
        // A large picture has few edge pixels for its area, so one more lattice would cost more than it
        // saves.
        const int finest = std::min(technique_.step, options_.size.area() > Size{768, 768}.area() ? 4 : 2);
        const std::size_t gBuffer = addGBuffer(model, finest);

        ShaderSpec spec = plan_.base;
        spec.pass = Pass::Lattice;
        spec.surface = {.model = &model, .adaptive = true};
        spec.surface.maps[kColorMap] =
            std::any_of(plan_.surfaces.begin(), plan_.surfaces.end(), interpolatesTint);
        spec.view = showsLight(spec.view) ? spec.view : DebugView::Shaded;
        spec.countsSamples = recordsSamples;
        const std::size_t program = addProgram("lattice", spec);

        const int layers = spec.surface.maps[kColorMap] || recordsSamples ? 4 : 3;
        std::size_t previous = addLatticeTarget("lattice", 2 * technique_.step, layers, false);
        const auto reading = [&](PlannedPass pass, int spacing, int nextSpacing) {
            addInputs(pass, kLatticeSamplers, previous);
            for (const auto& [name, value] : {std::pair("spacing", spacing),
                                              {"nextSpacing", nextSpacing},
                                              {"finestSpacing", finest},
                                              {"isCoarsest", spacing > technique_.step ? 1 : 0}}) {
                pass.uniforms.push_back({name, {static_cast<float>(value)}});
            }
            return pass;
        };
        for (int spacing = technique_.step; spacing >= finest; spacing /= 2) {
            PlannedPass pass =
                reading({.help = fmt::format("Lights or interpolates points {} pixels apart.", spacing),
                         .geometry = PlannedPass::Geometry::Screen,
                         .depthTest = PlannedPass::DepthTest::Off,
                         .programs = {program}},
                        2 * spacing, spacing);
            addInputs(pass, kGBufferSamplers, gBuffer);
            previous = pass.target = addLatticeTarget("lattice", spacing, layers, false);
            plan_.passes.push_back(std::move(pass));
        }
        plan_.sampleRecords.push_back(previous);
        return reading({.help = "Interpolates the pixels that allow it, and discards the rest.",
                        .blend = countingBlend()},
                       finest, 1);
    }

    const Frame& frame_;
    const Technique& technique_;
    const PlanOptions& options_;
    FramePlan plan_;
};

}  // namespace

FramePlan planLighting(const Frame& frame, const Technique& technique, const PlanOptions& options,
                       bool isUnbounded) {
    return Planner(frame, technique, options, isUnbounded).plan();
}

FramePlan planSurfaces(const Frame& frame, const Technique& technique, const PlanOptions& options) {
    return Planner(frame, technique, options, false).withoutPasses();
}

}  // namespace shadelab
