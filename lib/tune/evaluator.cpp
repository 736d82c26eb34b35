#include "tune/evaluator.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "technique/surface_features.hpp"
#include "technique/table.hpp"

namespace shadelab {
namespace {

constexpr int kFollowingFrames = 2;
/// A frame is slow if fewer than this many fit in the budget.
constexpr int kSlowFramesInBudget = 70;
/// An error that comes and goes is easier to see than a steady one, so it gets this share of the budget.
constexpr double kFlickerShare = 0.5;

}  // namespace

TrialEvaluator::TrialEvaluator(Renderer& renderer, const Scene& scene, const Technique& reference,
                               const TuneOptions& options, const VariedInputs& inputs)
    : renderer_(renderer),
      options_(options),
      moments_(momentsFor(scene, reference, options.startSeconds)),
      reference_{reference, renderer.createPipeline(reference, options.settings)} {
    const std::vector<Frame> seen = tuningViews(scene, moments_, options.views, inputs);
    const std::size_t first = std::min<std::size_t>(seen.size(), 2);
    drawReferences(std::span(seen).first(first), seen_);
    // Every view is drawn for each candidate too, so a slow shader gets fewer.
    const bool isSlow = reference.model->is<WholeShader>() &&
                        kSlowFramesInBudget * referenceMs_.back() > 1000 * options.budgetSeconds;
    const int unseen = isSlow ? 2 : std::max(3, options.views * 3 / 4);
    drawReferences(std::span(seen).subspan(first, isSlow ? 0 : seen.size() - first), seen_);
    drawReferences(unseenViews(scene, moments_, unseen, inputs), unseen_);
    drawReferences(followingFrames(scene, moments_, unseen, isSlow ? 1 : kFollowingFrames, inputs),
                   following_);
    reference_.image = seen_.front().reference.image();
    const bool hasTimes =
        reference.model->is<WholeShader>() && seen_.size() > 1 && !reference_.pipeline->queuesFrames();
    reference_.roughMs = hasTimes ? median(std::span(referenceMs_).subspan(1, seen_.size() - 1))
                                  : drawMs(reference_, seen_.front().frame);
}

void TrialEvaluator::drawReferences(std::span<const Frame> frames, std::vector<View>& views) {
    for (const Frame& frame : frames) {
        reportProgress(options_.progress, 0, "drawing the reference");
        reference_.pipeline->catchUp(frame, {});
        const Stopwatch wall(options_.now);
        reference_.pipeline->draw(frame);
        reference_.pipeline->finish();
        referenceMs_.push_back(wall.milliseconds());
        views.push_back({frame, PreparedReference(reference_.pipeline->read())});
    }
}

std::optional<Trial> TrialEvaluator::tryEvaluating(const Technique& technique, TuneResult& tally) {
    if (!canJudge(technique)) {
        return std::nullopt;
    }
    try {
        Trial trial = evaluate(technique);
        ++tally.tried;
        tally.overBudget += trial.looksRight() ? 0 : 1;
        return trial;
    } catch (const InputError&) {
        ++tally.refused;
        return std::nullopt;
    }
}

Trial TrialEvaluator::evaluate(const Technique& technique) {
    const WarningCapture unasked;  // The user did not choose this technique.
    Trial trial{technique, pipelineFor(technique)};
    compareIn(seen_, trial);
    // A fenced frame would add the times of the processor and the device, and the first frame also compiled.
    if (trial.looksRight() && (trial.pipeline->queuesFrames() || seen_.size() == 1)) {
        trial.roughMs = drawMs(trial, seen_.front().frame);
    }
    return trial;
}

bool TrialEvaluator::confirm(Trial& trial) {
    Image before = compareIn(unseen_, trial);
    const View* previous = &unseen_.back();
    for (std::size_t index = 0; trial.looksRight() && index < following_.size(); ++index) {
        const PreparedReference& reference = following_[index].reference;
        trial.pipeline->draw(following_[index].frame);
        Image image = trial.pipeline->read();
        const Image flicker = withAddedChange(previous->reference.image(), reference.image(), before, image);
        if (const double excess = options_.excessOf(reference.compare(flicker).error) / kFlickerShare;
            excess > 1) {
            trial.viewsFailed = 1;
            trial.excess = excess;
            trial.worstFrame = nullptr;
        }
        before = std::move(image);
        previous = &following_[index];
    }
    return trial.looksRight();
}

bool TrialEvaluator::canJudge(const Technique& technique) const {
    if (whyRefused(technique, seen_.front().frame.shader)) {
        return false;
    }
    for (const View& view : seen_) {
        for (const Draw& draw : view.frame.draws) {
            if (&modelFor(view.frame, draw, technique) != technique.model.get()) {
                return true;
            }
        }
    }
    return !technique.farModel || technique.farModel == reference_.technique.farModel;
}

double TrialEvaluator::drawMs(const Trial& trial, const Frame& frame) const {
    return takeSample(drawing(*trial.pipeline, {&frame, 1}),
                      {.repeats = trial.pipeline->queuesFrames() ? 2 : 1}, options_.now)
        .frameMs;
}

std::shared_ptr<Pipeline> TrialEvaluator::pipelineFor(const Technique& technique) {
    const bool heldByNoTrial = latest_.use_count() == 1;
    if (heldByNoTrial && canRetune(latestTechnique_, technique)) {
        latest_->retune(technique);
    } else {
        latest_.reset();
        latest_ = renderer_.createPipeline(technique, reference_.pipeline->settings());
        latestTechnique_ = technique;
    }
    return latest_;
}

Image TrialEvaluator::compareIn(std::span<const View> views, Trial& trial) const {
    std::vector<double> times;
    Image image;
    for (const View& view : views) {
        trial.pipeline->catchUp(view.frame, {});
        const Stopwatch wall(options_.now);
        trial.pipeline->draw(view.frame);
        trial.pipeline->finish();
        times.push_back(wall.milliseconds());
        image = trial.pipeline->read();
        const ImageError error = view.reference.compare(image).error;
        const ImageError before = trial.error;
        if (trial.referenceImage == nullptr || error.flipCovered > before.flipCovered) {
            trial.error = error;
        }
        trial.error.flipPatch = std::max(error.flipPatch, before.flipPatch);
        trial.error.worstPatch = error.flipPatch > before.flipPatch ? error.worstPatch : before.worstPatch;
        trial.worstFrame = options_.excessOf(error) >= trial.excess ? &view.frame : trial.worstFrame;
        if (trial.referenceImage == nullptr || error.flipPatch > before.flipPatch) {
            trial.image = image;
            trial.referenceImage = &view.reference.image();
        }
        trial.excess = options_.excessOf(trial.error);
        if (trial.excess > 1) {
            trial.viewsFailed = static_cast<int>(views.size() - times.size()) + 1;
            return image;
        }
    }
    if (trial.roughMs == 0 && times.size() > 1) {
        trial.roughMs = median(std::span(times).subspan(1));
    }
    return image;
}

}  // namespace shadelab
