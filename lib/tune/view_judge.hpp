#pragma once

#include <deque>

#include "tune/budget.hpp"
#include "tune/candidate.hpp"
#include "tune/reference_picture.hpp"
#include "tune/tune.hpp"
#include "tune/views.hpp"

namespace shadelab {

/// Draws candidates, and compares them with the reference.
class ViewJudge final : public Judge {
public:
    /// Draws the reference. Throws InputError if the renderer refuses it. `situations` are those that a
    /// whole shader must hold in besides the views.
    ViewJudge(Renderer& renderer, const Scene& scene, const Technique& reference, const TuneOptions& options,
              const VariedInputs& inputs, std::span<const Situation> situations, const Budget& budget);

    [[nodiscard]] const Candidate& reference() const { return reference_; }
    [[nodiscard]] int seenViews() const { return seenViews_; }
    /// Of all its views and scouts.
    [[nodiscard]] std::set<double> times() const;

    /// Whether each view of the reference is one flat colour.
    [[nodiscard]] bool isBlank() const;

    /// If the last candidate that only moved work looked wrong, the fewest values of uniforms with which it
    /// does. Empty if it is wrong at the user's own values too, or if time runs out.
    UniformValues valuesAgainstMoves();

    bool glance(Candidate& candidate) override;
    void confirm(Candidate& candidate) override;

private:
    struct View {
        Situation situation;
        ReferencePicture reference;
    };

    /// One view, and any frames after it in which flicker is judged.
    struct Check {
        std::vector<const View*> views;
        bool isUnseen = false;
        bool wasRun = false;
    };

    /// A situation at a small size, which shows cheaply whether it is worth drawing at its own.
    struct Scout {
        const Situation* whole = nullptr;
        const View* small = nullptr;
        bool isCheck = false;
    };

    /// What draws one candidate where its own pipeline cannot.
    struct OtherPipelines {
        std::weak_ptr<Pipeline> owner;
        SituationDrawer drawer;
        std::optional<Technique> recording;  ///< For values above 1.
    };

    const View* addView(Situation situation);
    void addScouts();
    [[nodiscard]] bool suitsOwnPipeline(const Situation& situation) const;
    Recording draw(const Candidate& candidate, const Situation& situation);
    void run(const Check& check, Candidate& candidate);
    /// Appends a check for each of the few situations in which the candidate is worst.
    void addHardestSituations(const Candidate& candidate);

    Renderer& renderer_;
    const TuneOptions& options_;
    const Budget& budget_;
    std::span<const Situation> situations_;
    std::string ownGameFrame_;  ///< The one that the candidates' own pipelines draw.
    Candidate reference_;
    JudgedOutputs outputs_;
    int seenViews_ = 0;
    bool mayReorder_ = true;
    std::deque<View> views_;
    std::vector<Check> checks_;  ///< The hardest first.
    std::vector<Scout> scouts_;
    bool hasScouted_ = false;
    std::set<std::pair<std::shared_ptr<const Model>, Rate>> scouted_;
    const View* doubled_ = nullptr;
    std::optional<Candidate> failedMoves_;
    std::array<std::optional<OtherPipelines>, 2> others_;  ///< The reference's, and the last candidate's.
};

}  // namespace shadelab
