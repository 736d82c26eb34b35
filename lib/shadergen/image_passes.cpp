// rate=adaptive shades a coarse lattice of pixels, and halves its spacing in two stages: first the centre of
// each cell, then the middles of the cells' edges. Each stage is a compact image of its own, so that the
// fragments of a quad or a SIMD vector are all new samples. For each block of cells, a cheap pass measures
// how rough the samples so far are. A second pass interpolates the smooth blocks and writes their depth, and
// the depth test leaves the user's shader only the others. A last pass merges the stages into the finer
// lattice.
#include "shadergen/image_passes.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>

namespace shadelab {
namespace {

constexpr Size kBlock{4, 2};  // As in templates/image/lattices.glsl.
// Each stage doubles the samples, and has this many times the threshold of the stage before.
constexpr float kThresholdGrowth = 1.75F;

glsl::Flags flatFlags(bool showsSamples) {
    return {{"BUFFER", false}, {"ALPHA", false}, {"TO_PICTURE", true}, {"SHOWS_SAMPLES", showsSamples}};
}

/// The points that a stage adds.
enum class NewPoints { Centers, Edges, WholeCells };

class RatePlanner {
public:
    RatePlanner(FramePlan& plan, const PassToPlan& user)
        : plan_(plan), user_(user), isBuffer_(!user.pass.drawsImageTab) {}

    void everyPixel() {
        if (showsSamples()) {
            scaledUp(1);
            return;
        }
        PlannedPass pass = user_.pass;
        pass.clears = leavesGaps() && !pass.carriesState;
        add(std::move(pass), user_.name,
            wrapShader(user_.code, {.dialect = plan_.base.dialect,
                                    .isBuffer = isBuffer_,
                                    .inMosaic = user_.inMosaic,
                                    .records = plan_.base.technique.model->records}));
    }

    void scaledUp(int spacing) {
        step_ = spacing;
        const std::size_t target =
            addTarget({.name = "small",
                       .size = ofTarget({.scale = 1.0 / spacing}),
                       .format = isBuffer_ ? TargetFormat::Rgba32f : TargetFormat::Rgba8,
                       .filtersLinearly = true,
                       .isRectangle = false});
        PlannedPass pass = onLattice(target, spacing, glm::vec2(0.5F * static_cast<float>(spacing)));
        pass.help = fmt::format("Runs {0} once for each {1}x{1} pixels.", user_.code.name, spacing);
        pass.clears = leavesGaps();
        addOnLattice(std::move(pass));
        addOwn({.help = "Scales that up.",
                .target = user_.pass.target,
                .inputs = {{"smallMap", target}},
                .uniforms = {{"perPixel",
                              {},
                              widthAndHeight(
                                  {.size = SizeRule::ofInput(target, spacing), .isReciprocal = true})}}},
               "upscale");
    }

    void adaptive(int step) {
        step_ = step;
        // The lattice ends on or past the last pixel.
        corners_ = addLattice("lattice", ofTarget({.scale = 1.0 / step, .trim = 1, .padding = 1}));
        PlannedPass pass = onLattice(corners_, step, glm::vec2(0.5F));
        pass.help = fmt::format("Runs {} at points {} pixels apart.", user_.code.name, step);
        pass.clears = true;
        // With the state of the later passes, a software renderer compiles the shader only once.
        pass.depthTest = PlannedPass::DepthTest::Less;
        addOnLattice(std::move(pass));
        for (int spacing = step; spacing > 1; spacing /= 2) {
            if (spacing == 2 && plan_.base.technique.derivatives == Derivatives::Exact &&
                takesDerivatives(user_.code)) {
                finishInQuads();
            } else {
                halve(spacing);
            }
        }
    }

private:
    [[nodiscard]] bool leavesGaps() const { return user_.code.mentions("discard") || user_.code.vertex; }
    [[nodiscard]] bool showsSamples() const { return !isBuffer_ && plan_.base.view == DebugView::Samples; }

    // The rule, applied to the size of the pass's target.
    [[nodiscard]] SizeRule ofTarget(AxisRule rule) const {
        if (plan_.targets[user_.pass.target].size != SizeRule()) {
            rule.source = AxisRule::Source::Input;
            rule.input = user_.pass.target;
        }
        return SizeRule::onBothAxes(rule);
    }

    // How many groups of this size cover the lattice's cells.
    [[nodiscard]] SizeRule cells(Size group = {1, 1}) const {
        return {SizeRule::ofInput(corners_, 1.0 / group.width).width,
                SizeRule::ofInput(corners_, 1.0 / group.height).height};
    }

    // Its height is the row at which the lattice of edges folds. No quad may lie across the fold.
    [[nodiscard]] SizeRule cellsBelowFold() const {
        SizeRule size = cells({1, kBlock.height});
        size.height.multiple = kBlock.height;
        return size;
    }

    [[nodiscard]] PassUniform foldRow() const {
        return {"foldRow", {}, {{cellsBelowFold(), 0, &Size::height}}};
    }

    std::size_t addTarget(PlannedTarget target) {
        target.name += std::to_string(plan_.targets.size());
        plan_.targets.push_back(std::move(target));
        return plan_.targets.size() - 1;
    }

    std::size_t addLattice(const char* name, const SizeRule& size) {
        return addTarget({.name = name, .size = size, .depth = PlannedTarget::Depth::Tested});
    }

    void add(PlannedPass pass, const std::string& name, ShaderSources sources) {
        pass.programs = {addProgram(plan_, {name, std::move(sources)})};
        plan_.passes.push_back(std::move(pass));
    }

    void addOwn(PlannedPass pass, const char* name, NewPoints points = NewPoints::Centers) {
        glsl::Flags flags = {{"BUFFER", isBuffer_},
                             {"ALPHA", isBuffer_ || user_.code.keepsAlpha},
                             {"TO_PICTURE", pass.target == 0},
                             {"SHOWS_SAMPLES", pass.target == 0 && showsSamples()},
                             {"EDGES", points == NewPoints::Edges},
                             {"WHOLE_CELLS", points == NewPoints::WholeCells}};
        if (flags["SHOWS_SAMPLES"]) {
            pass.uniforms.push_back({"regularStep", {static_cast<float>(step_)}});
        }
        pass.geometry = PlannedPass::Geometry::Screen;
        pass.sources = {.threshold = true};
        pass.depthTest = pass.clears ? PlannedPass::DepthTest::Less : PlannedPass::DepthTest::Off;
        pass.writesDepth = pass.clears;
        add(std::move(pass), name, screenShaders(name, flags, plan_.base.dialect));
    }

    [[nodiscard]] PlannedPass onLattice(std::size_t target, int spacing, glm::vec2 first) const {
        const auto pixels = static_cast<float>(spacing);
        PlannedPass pass = user_.pass;
        pass.target = target;
        pass.uniforms.push_back({"shadelab_lattice", {first.x, first.y, pixels, -std::log2(pixels)}});
        pass.uniforms.push_back({"shadelab_fold", {0, 0, 0}});
        return pass;
    }

    void addOnLattice(PlannedPass pass) {
        if (!latticeShader_) {
            latticeShader_ = wrapShader(user_.code, {plan_.base.dialect, isBuffer_, true});
        }
        add(std::move(pass), user_.name, *latticeShader_);
    }

    [[nodiscard]] PlannedPass refining(PlannedPass pass) const {
        pass.help = fmt::format("Runs {} at the points that are left.", user_.code.name);
        pass.depthTest = PlannedPass::DepthTest::Less;
        pass.samples = PlannedPass::Samples::Adaptive;
        return pass;
    }

    // Adds the two passes that come before the user's shader in a stage.
    void interpolateInto(std::size_t target, std::vector<PassInput> inputs, NewPoints points,
                         int stagesLeft) {
        const std::size_t blocks = addTarget({"blocks", cells(kBlock), TargetFormat::Rgba8});
        addOwn(
            {.help = "Marks the blocks of cells that are too rough to interpolate.",
             .target = blocks,
             .inputs = inputs,
             .uniforms = {{"thresholdScale", {std::pow(kThresholdGrowth, static_cast<float>(-stagesLeft))}}}},
            "classify", points);
        inputs.push_back({"blockMap", blocks});
        addOwn({.help = "Interpolates the other blocks, and writes their depth.",
                .target = target,
                .clears = true,
                .inputs = std::move(inputs),
                .uniforms = {foldRow(), {"lastCorner", {}, widthAndHeight({.size = cells(), .offset = -1})}}},
               "interpolate", points);
    }

    void halve(int spacing) {
        const int stagesLeft = 2 * (std::countr_zero(static_cast<unsigned>(spacing)) - 1);
        const float half = 0.5F * static_cast<float>(spacing);

        const std::size_t centers = addLattice("centers", cells());
        interpolateInto(centers, {{"cornerMap", corners_}}, NewPoints::Centers, stagesLeft + 1);
        addOnLattice(refining(onLattice(centers, spacing, glm::vec2(0.5F + half))));

        SizeRule folded = cellsBelowFold();
        folded.height.addsSource = true;
        const std::size_t edges = addLattice("edges", folded);
        interpolateInto(edges, {{"cornerMap", corners_}, {"centerMap", centers}}, NewPoints::Edges,
                        stagesLeft);
        PlannedPass onEdges = refining(onLattice(edges, spacing, {0.5F + half, 0.5F}));
        onEdges.uniforms.back() = {
            "shadelab_fold",
            {-half},
            {{cellsBelowFold(), 1, &Size::height, -2 * half, half}, {cellsBelowFold(), 2, &Size::height}}};
        addOnLattice(std::move(onEdges));

        const SizeRule finer = SizeRule::onBothAxes(
            {.source = AxisRule::Source::Input, .input = corners_, .scale = 2, .padding = -1});
        const std::size_t merged = spacing == 2 ? user_.pass.target : addTarget({"lattice", finer});
        addOwn({.help = "Merges the corners, centres and edges.",
                .target = merged,
                .inputs = {{"cornerMap", corners_}, {"centerMap", centers}, {"edgeMap", edges}},
                .uniforms = {foldRow()}},
               "merge");
        corners_ = merged;
    }

    // Derivatives on a lattice are right only where what they are taken of is smooth. So the rough blocks are
    // shaded whole, by the shader as it was written, where each quad is four neighbouring pixels.
    void finishInQuads() {
        plan_.targets[user_.pass.target].depth = PlannedTarget::Depth::Tested;
        interpolateInto(user_.pass.target, {{"cornerMap", corners_}}, NewPoints::WholeCells, 1);
        add(refining(user_.pass), user_.name,
            showsSamples() ? screenShaders("flat", flatFlags(true), plan_.base.dialect)
                           : wrapShader(user_.code, {plan_.base.dialect, isBuffer_}));
    }

    FramePlan& plan_;
    const PassToPlan& user_;
    bool isBuffer_;
    int step_ = 1;
    std::size_t corners_ = 0;  // The target that holds the finest lattice so far.
    std::optional<ShaderSources> latticeShader_;
};

}  // namespace

void addPassesAtRate(FramePlan& plan, const PassToPlan& user, Rate rate) {
    RatePlanner planner(plan, user);
    if (rate == Rate::Adaptive) {
        planner.adaptive(plan.base.technique.step);
    } else if (rate == Rate::Pixel) {
        planner.everyPixel();
    } else {
        planner.scaledUp(rate == Rate::Half ? 2 : 4);
    }
}

void addFlatPass(FramePlan& plan) {
    plan.passes.push_back({.help = "Fills the picture.",
                           .geometry = PlannedPass::Geometry::Screen,
                           .depthTest = PlannedPass::DepthTest::Off,
                           .sources = {},
                           .programs = {addProgram(
                               plan, {"flat", screenShaders("flat", flatFlags(false), plan.base.dialect)})}});
}

}  // namespace shadelab
