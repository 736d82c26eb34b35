#pragma once

#include <memory>
#include <vector>

#include "tune/tune.hpp"
#include "tune/views.hpp"

namespace shadelab {

/// A technique that the tuner has drawn.
struct Trial {
    Technique technique;
    std::shared_ptr<Pipeline> pipeline;
    Image image;                            ///< Of the view with the worst patch.
    const Image* referenceImage = nullptr;  ///< The reference in that view.
    const Frame* worstFrame = nullptr;  ///< The view with the largest excess. Null if that is from flicker.
    ImageError error;                   ///< The worst of the views that were drawn.
    double excess = 0;                  ///< The larger of its mean and its patch, as a share of their limits.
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
                   const TuneOptions& options, const VariedInputs& inputs);

    [[nodiscard]] const Trial& reference() const { return reference_; }

    [[nodiscard]] Moments moments() const { return moments_; }
    [[nodiscard]] int viewCount() const { return static_cast<int>(seen_.size()); }

    /// Stops at the first view that is over the error budget, and counts the trial in `tally`. Nothing for a
    /// technique that cannot be judged, or that the renderer refuses.
    std::optional<Trial> tryEvaluating(const Technique& technique, TuneResult& tally);
    /// Whether a trial that looks right also does in views that the search never saw, and adds no flicker.
    /// Their errors join its own.
    bool confirm(Trial& trial);

    /// The time of one frame.
    [[nodiscard]] double drawMs(const Trial& trial, const Frame& frame) const;

private:
    struct View {
        Frame frame;
        PreparedReference reference;
    };

    /// Whether the technique fits the scene, and some view shows any far model that it adds.
    [[nodiscard]] bool canJudge(const Technique& technique) const;
    Trial evaluate(const Technique& technique);
    std::shared_ptr<Pipeline> pipelineFor(const Technique& technique);
    void drawReferences(std::span<const Frame> frames, std::vector<View>& views);
    /// Draws the views in turn, until one is over the budget. Returns the last image.
    Image compareIn(std::span<const View> views, Trial& trial) const;

    Renderer& renderer_;
    const TuneOptions& options_;
    Moments moments_;
    Trial reference_;
    std::vector<double> referenceMs_;  ///< Of each view, in the order of drawing.
    std::vector<View> seen_;
    std::vector<View> unseen_;
    std::vector<View> following_;
    std::shared_ptr<Pipeline> latest_;
    Technique latestTechnique_;
};

}  // namespace shadelab
