#pragma once

#include "rewrite/moves.hpp"
#include "tune/budget.hpp"
#include "tune/source/edit_subset.hpp"
#include "tune/source/screening.hpp"

namespace shadelab {

/// What edits really save and lose, on a sample of the frames.
struct MeasuredEdits {
    double speedup = 0;  ///< 0 if the device refuses them.
    double flip = 0;
};

/// Compiles the code under two settings, and compares the second with the first.
using MeasureEdits = std::function<MeasuredEdits(const Settings& before, const Settings& after)>;

SourceEdit describeEdit(const EditableCode& editable, const EditMove& move);

/// Builds a chain of edits, each the one that saves most for the error that it adds, so that any start of the
/// chain suits a smaller error budget.
class EditChain {
public:
    struct Version {
        Settings settings;
        std::vector<SourceEdit> edits;
        double errorBudgetFraction = 0;
        std::vector<SiteChange> changes;  ///< Those that lead to the settings, in order.
    };

    /// The chain starts by keeping to the fraction `limit` of the error budget.
    EditChain(const EditableCode& editable, Screening& screening, MeasureEdits measure, double limit,
              const TuneOptions& options, const Budget& budget);

    /// Adds edits for about this long. Once no more fit the limit, it raises that and returns.
    void extend(double seconds);
    [[nodiscard]] bool isFinished() const { return isFinished_; }

    /// Takes out the edits to blame for a version that took this fraction of the error budget at full size,
    /// in a patch of a situation or all over it. With none, it takes out the costliest in error.
    void retreat(const Version& wrong, double fraction, const Situation* situation,
                 const std::optional<ImageRegion>& patch);

    /// The longest start of the chain that keeps to this fraction of the error budget.
    [[nodiscard]] Version versionWithin(double fraction) const;

    int screened = 0;
    std::vector<UneditedCode> leftAlone;

private:
    struct Step {
        std::optional<EditMove::Key> key;  ///< Nothing for a refit.
        SourceEdit edit;                   ///< Its speed-up is counted at first, and later measured.
        std::vector<std::pair<std::size_t, Setting>> changes;
        double errorBudgetFraction = 0;
    };

    /// What is known of a move, from the last time that it was screened.
    struct ScreenedMove {
        double gainPerError = 0;  ///< 0 for one that is over the limit, or saves nothing.
        double gain = 1;
        std::size_t revision = 0;  ///< Of the settings that it started from.
        Settings settings;
        Screened result;
    };

    [[nodiscard]] bool hasTime(double keptSeconds = 0) const;
    [[nodiscard]] const Rewrite::Traits* traitsOf(const Step& step) const;
    [[nodiscard]] std::vector<EditMove> openMoves() const;
    void tryExactEdits(const Rewrite& rewrite);
    void reopenMoves();
    void screenMove(const EditMove& move, bool isQuick);
    /// At one site, or at all. False if there were none.
    bool screenNewMoves(double keptSeconds, std::optional<std::size_t> site = std::nullopt);
    /// False if none of those that were screened is worth taking.
    bool takeBestMove();
    /// Whether any view shows the code of a move's site at work. If none does, the site is closed and listed.
    bool isSeenAtWork(const EditMove& move, const Settings& after);
    bool refit();
    void addStep(Step step, const Settings& settings, const Screened& result);
    void keepSteps(std::size_t count);
    [[nodiscard]] double untimedGain() const;
    void timeNewSteps();
    [[nodiscard]] Settings settingsAfter(std::size_t steps) const;

    const EditableCode& editable_;
    Screening& screening_;
    MeasureEdits measure_;
    const TuneOptions& options_;
    const Budget& budget_;
    double limit_ = 1;
    double highestLimit_ = 1.25;  ///< Samples may overstate the error.
    double deadline_ = 0;
    bool isFinished_ = false;

    Settings settings_;
    Screened current_;
    std::size_t revision_ = 1;
    std::vector<Step> steps_;
    std::size_t timedSteps_ = 0;
    double timingSeconds_ = 0.5;  ///< What compiling and timing took last.

    std::set<const Rewrite*> triedExact_;
    std::map<EditMove::Key, ScreenedMove> screenedMoves_;
    std::set<std::size_t> idleSites_;
    std::set<std::pair<std::size_t, int>> rejectedByTiming_;  ///< By site and variant.
};

}  // namespace shadelab
