#include "tune/evaluator.hpp"

#include <cmath>

#include "core/warning.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "technique/surface_features.hpp"
#include "technique/table.hpp"
#include "tune/views.hpp"

namespace shadelab {
namespace {

constexpr int kFollowingFrames = 2;
/// An error that comes and goes is easier to see than a steady one, so it gets this share of the budget.
constexpr double kFlickerShare = 0.5;

}  // namespace

TrialEvaluator::TrialEvaluator(Renderer& renderer, const Scene& scene, const Technique& reference,
                               const TuneOptions& options)
    : renderer_(renderer),
      options_(options),
      reference_{reference, renderer.createPipeline(reference, options.settings)} {
    const int unseen = std::max(3, options.views * 3 / 4);
    // Buffers that feed back must run through every frame between two views.
    const Moments moments{options.startSeconds,
                          feedsBack(reference, scene) ? 4 / kShaderFramesPerSecond : Moments().apart};
    seen_ = drawReferences(tuningViews(scene, moments, options.views));
    unseen_ = drawReferences(unseenViews(scene, moments, unseen));
    following_ = drawReferences(followingFrames(scene, moments, unseen, kFollowingFrames));
    reference_.image = seen_.front().reference.image();
    reference_.roughMs = drawMs(reference_, seen_.front().frame);
}

std::vector<TrialEvaluator::View> TrialEvaluator::drawReferences(const std::vector<Frame>& frames) {
    std::vector<View> views;
    for (const Frame& frame : frames) {
        reportProgress(options_.progress, 0, "drawing the reference");
        reference_.pipeline->draw(frame);
        views.push_back({frame, PreparedReference(reference_.pipeline->read())});
    }
    return views;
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
        trial.viewsFailed = excessOf(reference.compare(flicker).error) > kFlickerShare ? 1 : 0;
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

double TrialEvaluator::excessOf(const ImageError& error) const {
    const auto share = [](double value, double limit) {
        return value == 0 ? 0 : value / std::max(limit, 1e-12);
    };
    return std::max(share(error.flipCovered, options_.maxFlip),
                    share(error.flipPatch, options_.patchLimit()));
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
        if (trial.referenceImage == nullptr || error.flipPatch > before.flipPatch) {
            trial.image = image;
            trial.referenceImage = &view.reference.image();
        }
        trial.excess = excessOf(trial.error);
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
