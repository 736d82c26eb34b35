// rate=adaptive shades a coarse lattice of pixels, and halves its spacing in two stages: first the centre of
// each cell, then the middles of the cells' edges. Each stage is a compact image of its own, so that the
// fragments of a quad or a SIMD vector are all new samples. For each block of cells, a cheap pass measures
// how rough the samples so far are. A second pass interpolates the smooth blocks and writes their depth, and
// the depth test leaves the user's shader only the others. A last pass merges the stages into the finer
// lattice. A coarse one needs none: the target of its edges also gets copies of the corners and centres, and
// is read as four planes. With refine-by=cells, a halving is one stage, which draws the finer lattice as it
// is.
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
        pass.clears = pass.clears || (leavesGaps() && !pass.carriesState);
        add(std::move(pass), user_.name, wrapShader(user_.code, user_.spec));
    }

    void scaledUp(int spacing) {
        step_ = spacing;
        // A block whose centre is past the edge is left out. Many shaders, such as vignettes, give NaN there.
        const std::size_t target =
            addTarget({.name = "small",
                       .size = ofTarget({.scale = 1.0 / spacing, .trim = spacing / 2}),
                       .format = isBuffer_ ? TargetFormat::Rgba32f : TargetFormat::Rgba8,
                       .filtersLinearly = true,
                       .isRectangle = false});
        PlannedPass pass = onLattice(target, spacing, glm::vec2(0.5F * static_cast<float>(spacing)));
        pass.help = fmt::format("Runs {0} once for each {1}x{1} pixels.", user_.title, spacing);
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
        const Technique& technique = user_.technique;
        step_ = spacing_ = step;
        corners_ = addLattice("lattice", pointsAt(step));
        PlannedPass pass = onLattice(corners_, step, glm::vec2(0.5F));
        pass.help = fmt::format("Runs {} at points {} pixels apart.", user_.title, step);
        pass.clears = true;
        // With the state of the later passes, a software renderer compiles the shader only once.
        pass.depthTest = PlannedPass::DepthTest::Less;
        addOnLattice(std::move(pass));
        const bool endsInQuads = technique.derivatives == Derivatives::Exact && takesDerivatives(user_.code);
        for (; spacing_ > 1; spacing_ /= 2) {
            if (technique.refineBy == RefineBy::Cells || (spacing_ == 2 && endsInQuads)) {
                halveByCells();
            } else {
                halveByPoints();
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

    // The first lattice ends on or past the last pixel, and each finer one covers the same area.
    [[nodiscard]] SizeRule pointsAt(int spacing) const {
        return ofTarget({.scale = 1.0 / step_, .trim = 1, .multiple = step_ / spacing, .padding = 1});
    }

    // One plane has a texel for each of the target's. No quad may lie across two planes.
    [[nodiscard]] static SizeRule planesOf(std::size_t target, int count) {
        SizeRule size = SizeRule::ofInput(target);
        size.height.scale = 1.0 / kBlock.height;
        size.height.multiple = count * kBlock.height;
        return size;
    }

    // What a pass needs to find the points of the lattice so far.
    [[nodiscard]] std::vector<PassUniform> cornerLayout() const {
        std::vector<PassUniform> uniforms = {
            {"lastCorner", {}, widthAndHeight({.size = pointsAt(spacing_), .offset = -1})}};
        if (cornerPlane_) {
            uniforms.push_back({"planeRows", {}, {{*cornerPlane_, 0, &Size::height}}});
        }
        return uniforms;
    }

    std::size_t addTarget(PlannedTarget target) {
        target.name += std::to_string(plan_.targets.size());
        plan_.targets.push_back(std::move(target));
        return plan_.targets.size() - 1;
    }

    std::size_t addLattice(const char* name, const SizeRule& size) {
        return addTarget({.name = name,
                          .size = size,

                          .depth = PlannedTarget::Depth::Tested});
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
                             {"IN_PLANES", cornerPlane_.has_value()},
                             {"EDGES", points == NewPoints::Edges},
                             {"WHOLE_CELLS", points == NewPoints::WholeCells}};
        if (flags["SHOWS_SAMPLES"]) {
            pass.uniforms.push_back({"regularStep", {static_cast<float>(step_)}});
        }
        pass.geometry = PlannedPass::Geometry::Screen;
        // Only the threshold of the scene's technique, or of a whole chain, can be retuned.
        const bool isPost = user_.pass.isPost;
        pass.sources = {.threshold = !isPost || (plan_.technique.rate == user_.technique.rate &&
                                                 plan_.technique.threshold == user_.technique.threshold)};
        if (isPost) {
            pass.uniforms.push_back({"shadelab_threshold", {user_.technique.threshold}});
        }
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
        pass.help = fmt::format("Runs {} at the points that are left.", user_.title);
        pass.depthTest = PlannedPass::DepthTest::Less;
        pass.samples = PlannedPass::Samples::Adaptive;
        return pass;
    }

    // A texel for each block of the cells, of which the target has this many texels along a side.
    std::size_t addBlocks(std::size_t target, int texelsPerCell) {
        return addTarget({"blocks",
                          {SizeRule::ofInput(target, 1.0 / (kBlock.width * texelsPerCell)).width,
                           SizeRule::ofInput(target, 1.0 / (kBlock.height * texelsPerCell)).height},
                          TargetFormat::Rgba8});
    }

    // Adds the two passes that come before the user's shader in a stage. `pass` has the second one's target,
    // and what it needs besides the corners and the blocks.
    void classifyAndInterpolate(PlannedPass pass, std::size_t blocks, NewPoints points) {
        const int stagesLeft =
            2 * std::countr_zero(static_cast<unsigned>(spacing_)) - (points == NewPoints::Edges ? 2 : 1);
        pass.inputs.push_back({"cornerMap", corners_});
        std::vector<PassUniform> uniforms = cornerLayout();
        pass.uniforms.insert(pass.uniforms.end(), uniforms.begin(), uniforms.end());
        uniforms.push_back({"thresholdScale", {std::pow(kThresholdGrowth, static_cast<float>(-stagesLeft))}});
        addOwn({.help = "Marks the blocks of cells that are too rough to interpolate.",
                .target = blocks,
                .inputs = pass.inputs,
                .uniforms = std::move(uniforms)},
               "classify", points);
        pass.help = "Interpolates the other blocks, and writes their depth.";
        pass.clears = true;
        pass.inputs.push_back({"blockMap", blocks});
        addOwn(std::move(pass), "interpolate", points);
    }

    void halveByPoints() {
        const float half = 0.5F * static_cast<float>(spacing_);
        const std::size_t centers = addLattice("centers", pointsAt(spacing_));
        const std::size_t blocks = addBlocks(centers, 1);
        classifyAndInterpolate({.target = centers}, blocks, NewPoints::Centers);
        addOnLattice(refining(onLattice(centers, spacing_, glm::vec2(0.5F + half))));

        // Finding a point in planes costs more than a merge does once the lattice is large.
        const bool merges = spacing_ <= 4;
        const SizeRule plane = planesOf(centers, 1);
        const PassUniform foldRow{"foldRow", {}, {{plane, 0, &Size::height}}};
        const std::size_t edges = addLattice(merges ? "edges" : "lattice", planesOf(centers, merges ? 2 : 4));
        classifyAndInterpolate({.target = edges, .inputs = {{"centerMap", centers}}, .uniforms = {foldRow}},
                               blocks, NewPoints::Edges);
        PlannedPass onEdges = refining(onLattice(edges, spacing_, {0.5F + half, 0.5F}));
        onEdges.uniforms.back() = {"shadelab_fold",
                                   {-half},
                                   {{plane, 1, &Size::height, -2 * half, half}, {plane, 2, &Size::height}}};
        addOnLattice(std::move(onEdges));

        std::size_t finer = edges;
        if (merges) {
            finer = spacing_ == 2 ? user_.pass.target : addTarget({"lattice", pointsAt(spacing_ / 2)});
            std::vector<PassUniform> uniforms = cornerLayout();
            uniforms.push_back(foldRow);
            addOwn({.help = "Merges the corners, centres and edges.",
                    .target = finer,
                    .inputs = {{"cornerMap", corners_}, {"centerMap", centers}, {"edgeMap", edges}},
                    .uniforms = std::move(uniforms)},
                   "merge");
        }
        corners_ = finer;
        cornerPlane_ = merges ? std::nullopt : std::optional(plane);
    }

    // Rough blocks are shaded whole and in place, their known corners too. In the last halving each quad is
    // then four neighbouring pixels, so derivatives are right even where their argument is not smooth.
    void halveByCells() {
        const bool isLast = spacing_ == 2;
        const std::size_t target = isLast ? user_.pass.target : addLattice("lattice", pointsAt(spacing_ / 2));
        plan_.targets[target].depth = PlannedTarget::Depth::Tested;
        classifyAndInterpolate({.target = target}, addBlocks(target, 2), NewPoints::WholeCells);
        if (isLast && showsSamples()) {
            add(refining(user_.pass), user_.name, screenShaders("flat", flatFlags(true), plan_.base.dialect));
        } else if (isLast && user_.technique.refineBy == RefineBy::Points) {
            add(refining(user_.pass), user_.name, wrapShader(user_.code, {plan_.base.dialect, isBuffer_}));
        } else {
            addOnLattice(refining(onLattice(target, spacing_ / 2, glm::vec2(0.5F))));
        }
        corners_ = target;
    }

    FramePlan& plan_;
    const PassToPlan& user_;
    bool isBuffer_;
    int step_ = 1;
    int spacing_ = 1;                      // Of the finest lattice so far.
    std::size_t corners_ = 0;              // The target that holds it.
    std::optional<SizeRule> cornerPlane_;  // The size of a plane, if it is in planes.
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
