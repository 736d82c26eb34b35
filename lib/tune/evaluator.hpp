#pragma once

#include <memory>
#include <vector>

#include "tune/tune.hpp"

namespace shadelab {

/// A technique that the tuner has drawn.
struct Trial {
    Technique technique;
    std::shared_ptr<Pipeline> pipeline;
    Image image;          ///< Of the first view.
    ImageError error;     ///< Of the worst view that was drawn.
    int viewsFailed = 0;  ///< The view that was over the error budget, and those after it, never drawn.
    double roughMs = 0;   ///< From the few frames that were drawn anyway; only if no view failed.
    double speedup = 1;   ///< Over the reference, as far as the search knows.

    [[nodiscard]] bool looksRight() const { return viewsFailed == 0; }
};

/// The scene's own view at `startSeconds`, then later moments from cameras swung about its target.
std::vector<Frame> tuningViews(const Scene& scene, double startSeconds, int count);

/// Compares techniques with the reference, in several views.
class TrialEvaluator {
public:
    /// Draws the reference. Throws InputError if the renderer refuses it.
    TrialEvaluator(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& options);

    [[nodiscard]] const Trial& reference() const { return reference_; }

    /// Stops at the first view that is over the error budget. Throws InputError if the renderer refuses.
    Trial evaluate(const Technique& technique);

    /// The fenced wall time of one frame.
    [[nodiscard]] double drawMs(const Trial& trial, const Frame& frame) const;

private:
    std::shared_ptr<Pipeline> pipelineFor(const Technique& technique);
    /// Draws the views in turn, for as long as accept(view, image) holds.
    void drawViews(Trial& trial, const std::function<bool(std::size_t, const Image&)>& accept) const;

    Renderer& renderer_;
    const TuneOptions& options_;
    std::vector<Frame> views_;
    std::vector<PreparedReference> images_;
    Trial reference_;
    std::shared_ptr<Pipeline> latest_;
    Technique latestTechnique_;
};

}  // namespace shadelab
