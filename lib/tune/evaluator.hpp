#pragma once

#include <memory>
#include <vector>

#include "tune/tune.hpp"

namespace shadelab {

/// A technique that the tuner has drawn.
struct Trial {
    Technique technique;
    std::shared_ptr<Pipeline> pipeline;
    Image image;                            ///< Of the view with the worst patch.
    const Image* referenceImage = nullptr;  ///< The reference in that view.
    ImageError error;                       ///< The worst of the views that were drawn.
    double excess = 0;    ///< The larger of its mean and its patch, as a share of their limits.
    int viewsFailed = 0;  ///< The view that was over the error budget, and those after it, never drawn.
    double roughMs = 0;   ///< From the few frames that were drawn anyway; only if no view failed.
    double speedup = 1;   ///< Over the reference, as far as the search knows.

    [[nodiscard]] bool looksRight() const { return viewsFailed == 0; }
};

/// Compares techniques with the reference, in several views.
class TrialEvaluator {
public:
    /// Draws the reference. Throws InputError if the renderer refuses it.
    TrialEvaluator(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& options);

    [[nodiscard]] const Trial& reference() const { return reference_; }

    /// Stops at the first view that is over the error budget. Throws InputError if the renderer refuses.
    Trial evaluate(const Technique& technique);
    /// Whether a trial that looks right also does in views that the search never saw, and adds no flicker.
    /// Their errors join its own.
    bool confirm(Trial& trial);
    /// Whether the technique fits the scene, and some view shows any far model that it adds.
    [[nodiscard]] bool canJudge(const Technique& technique) const;

    /// The time of one frame.
    [[nodiscard]] double drawMs(const Trial& trial, const Frame& frame) const;

private:
    struct View {
        Frame frame;
        PreparedReference reference;
    };

    std::shared_ptr<Pipeline> pipelineFor(const Technique& technique);
    std::vector<View> drawReferences(const std::vector<Frame>& frames);
    /// Draws the views in turn, until one is over the budget. Returns the last image.
    Image compareIn(std::span<const View> views, Trial& trial) const;
    [[nodiscard]] double excessOf(const ImageError& error) const;

    Renderer& renderer_;
    const TuneOptions& options_;
    Trial reference_;
    std::vector<View> seen_;
    std::vector<View> unseen_;
    std::vector<View> following_;
    std::shared_ptr<Pipeline> latest_;
    Technique latestTechnique_;
};

}  // namespace shadelab
