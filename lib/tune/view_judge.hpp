#pragma once

#include <deque>

#include "tune/budget.hpp"
#include "tune/candidate.hpp"
#include "tune/tune.hpp"
#include "tune/views.hpp"

namespace shadelab {

/// Draws candidates at full size, and compares them with the reference.
class ViewJudge final : public Judge {
public:
    /// Draws the reference. Throws InputError if the renderer refuses it.
    ViewJudge(Renderer& renderer, const Scene& scene, const Technique& reference, const TuneOptions& options,
              const VariedInputs& inputs, const Budget& budget);

    [[nodiscard]] const Candidate& reference() const { return reference_; }
    [[nodiscard]] int seenViews() const { return seenViews_; }

    /// Whether each view of the reference is one flat colour.
    [[nodiscard]] bool isBlank() const;

    bool glance(Candidate& candidate) override;
    void confirm(Candidate& candidate) override;

private:
    struct View {
        Frame frame;
        PreparedReference reference;
    };

    /// One view, and any frames after it in which flicker is judged.
    struct Check {
        std::vector<const View*> views;
        bool isUnseen = false;
        bool wasRun = false;
    };

    const View* drawReference(const Frame& frame);
    void run(const Check& check, Candidate& candidate) const;

    Renderer& renderer_;
    const TuneOptions& options_;
    const Budget& budget_;
    Candidate reference_;
    int seenViews_ = 0;
    bool mayReorder_ = true;
    std::deque<View> views_;
    std::vector<Check> checks_;  ///< The hardest first.
};

}  // namespace shadelab
