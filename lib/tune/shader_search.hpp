#pragma once

#include "tune/evaluator.hpp"
#include "tune/source/edit_search.hpp"

namespace shadelab {

/// Searches the edits of a user's code and, for an image shader, its rates, which share one error budget.
class ShaderSearch {
public:
    /// `code` is null if the source is not to be edited. `frames` are for timing, and `spent` runs against
    /// the budget.
    ShaderSearch(Renderer& renderer, const Scene& scene, const UserCode* code, const VariedInputs& inputs,
                 TrialEvaluator& evaluator, std::span<const Frame> frames, const TuneOptions& options,
                 const Stopwatch& spent, TuneResult& tally);

    /// The fastest technique that looks right, also in unseen views. It leaves enough of the budget to time
    /// it.
    std::optional<Trial> run();

    /// The code with edits that use this share of the error budget, found in this share of the time that is
    /// left.
    std::optional<Trial> editedOnly(double errorShare, double timeShare);

    /// The edits in a technique that this search made, or null.
    [[nodiscard]] const TunedSource* sourceOf(const Technique& technique) const;

private:
    std::optional<Trial> fastestRate();
    std::optional<Trial> fitted(Technique technique, double seconds);
    std::optional<Trial> confirmed(Trial trial);
    std::optional<Trial> editCompiledNumbers(const std::vector<EditSite>& sites);
    void searchEdits(double errorShare, double seconds);
    void extendEdits(double seconds);
    std::optional<Trial> checkedEdits(double errorShare, bool confirms, double seconds);
    Technique versionWith(TunedSource source);
    std::optional<Trial> evaluate(const Technique& technique);
    [[nodiscard]] double secondsLeft() const;
    void report(std::string_view activity) const;

    Renderer& renderer_;
    const Scene& scene_;
    const UserCode* code_;
    const VariedInputs& inputs_;
    TrialEvaluator& evaluator_;
    std::span<const Frame> frames_;
    const TuneOptions& options_;
    const Stopwatch& spent_;
    TuneResult& tally_;

    /// The code after the edits that had to be compiled, on which the others are searched.
    std::optional<UserCode> rebased_;
    std::optional<Trial> rebasedTrial_;
    std::vector<SourceEdit> compiledEdits_;
    std::optional<EditSearch> edits_;
    std::vector<std::pair<std::shared_ptr<const Model>, TunedSource>> versions_;
    double evaluationSeconds_ = 0;  ///< What the last trial took.
};

}  // namespace shadelab
