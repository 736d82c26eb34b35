#include "tune/evaluator.hpp"

#include <cmath>

#include "core/warning.hpp"
#include "tune/moves.hpp"

namespace shadelab {
namespace {

/// The swing is small, so that a camera indoors stays there. Steps of the golden angle never repeat.
Camera swungCamera(Camera camera, int view) {
    constexpr float kGoldenAngle = 2.39996F;
    constexpr float kSideways = 0.35F;
    constexpr float kUpward = 0.12F;
    const glm::vec3 back = camera.position - camera.target;
    const glm::vec3 side = glm::cross(camera.up, back);
    if (glm::length(side) > 0) {
        const glm::vec3 right = glm::normalize(side);
        const glm::vec3 away = glm::normalize(back);
        const float angle = kGoldenAngle * static_cast<float>(view);
        const glm::vec3 swung =
            away + kSideways * std::cos(angle) * right + kUpward * std::sin(angle) * glm::cross(away, right);
        const float closer = view % 2 == 0 ? 0.8F : 0.95F;
        camera.position = camera.target + closer * glm::length(back) * glm::normalize(swung);
    }
    return camera;
}

}  // namespace

std::vector<Frame> tuningViews(const Scene& scene, double startSeconds, int count) {
    constexpr double kSecondsApart = 1.7;
    std::vector<Frame> views{frameAt(scene, startSeconds)};
    for (int view = 1; view < count; ++view) {
        views.push_back(frameAt(scene, startSeconds + view * kSecondsApart, swungCamera(scene.camera, view)));
    }
    return views;
}

TrialEvaluator::TrialEvaluator(Renderer& renderer, const Scene& scene, const Technique& reference,
                               const TuneOptions& options)
    : renderer_(renderer),
      options_(options),
      views_(tuningViews(scene, options.startSeconds, options.views)),
      reference_{reference, renderer.createPipeline(reference, options.settings)} {
    drawViews(reference_, [&](std::size_t /*view*/, const Image& image) {
        reportProgress(options.progress, 0, "drawing the reference");
        images_.emplace_back(image);
        return true;
    });
}

Trial TrialEvaluator::evaluate(const Technique& technique) {
    const WarningCapture unasked;  // The user did not choose this technique.
    Trial trial{technique, pipelineFor(technique)};
    drawViews(trial, [&](std::size_t view, const Image& image) {
        const ImageError error = images_[view].compare(image).error;
        if (view == 0 || error.flipCovered > trial.error.flipCovered) {
            trial.error = error;
        }
        return error.flipCovered <= options_.maxFlip;
    });
    return trial;
}

double TrialEvaluator::drawMs(const Trial& trial, const Frame& frame) const {
    const Stopwatch wall(options_.now);
    trial.pipeline->draw(frame);
    trial.pipeline->finish();
    return wall.milliseconds();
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

void TrialEvaluator::drawViews(Trial& trial,
                               const std::function<bool(std::size_t, const Image&)>& accept) const {
    std::vector<double> times;
    for (std::size_t view = 0; view < views_.size(); ++view) {
        times.push_back(drawMs(trial, views_[view]));
        Image image = trial.pipeline->read();
        if (!accept(view, image)) {
            trial.viewsFailed = static_cast<int>(views_.size() - view);
            return;
        }
        if (view == 0) {
            trial.image = std::move(image);
        }
    }
    // The first frame also compiled.
    trial.roughMs = times.size() > 1 ? median(std::span(times).subspan(1)) : drawMs(trial, views_.front());
}

}  // namespace shadelab
