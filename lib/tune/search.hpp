#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "technique/table.hpp"
#include "tune/evaluator.hpp"

namespace shadelab {

/// A speed-up that is taken even when too few frames fit in the budget to prove it.
constexpr double kClearGain = 1.05;

/// Improves a technique one axis at a time, and starts again from each point of the front that it finds.
class TuneSearch {
public:
    /// `frames` are for timing, and `spent` runs against the budget. The counts go to `tally`.
    TuneSearch(TrialEvaluator& evaluator, std::span<const Frame> frames, RendererKind renderer,
               const TuneOptions& options, const Stopwatch& spent, TuneResult& tally);

    /// A few techniques that look right, also in unseen views, and seem faster than the reference, from the
    /// least error to the fastest. It leaves enough of the budget to time them afresh.
    /// It also starts from `edited`, if given.
    std::vector<Trial> run(std::optional<Trial> edited);

private:
    enum class Outcome { Skipped, TooWrong, NoFaster, Faster };

    void explore(std::span<const Option> axes, double timeShare = 1);
    void tryChoices(const Option& axis);
    void tryRepaired(const Technique& technique, const Technique& from);
    void tryNumber(const Option& axis);
    bool climb(const Option& axis, double factor);
    std::optional<Trial> nearestToLimit(Technique from, const Option& axis, double factor);
    Trial repair(Trial trial, const std::vector<const Option*>& axes);

    [[nodiscard]] bool mayGainByEnvironment(const Technique& technique) const;
    [[nodiscard]] bool mayGainByLights(const Technique& technique) const;
    std::optional<Trial> attempt(const std::optional<Technique>& technique);
    std::optional<Trial> evaluate(const Technique& technique);
    Outcome challenge(std::optional<Trial> trial);
    [[nodiscard]] double roughGain(const Trial& trial) const;
    std::optional<double> provenGain(const Trial& trial, double rough);
    Estimate duel(const Trial& base, const Trial& trial, int rounds, double mostSeconds);
    void addToFront(const Trial& trial);

    std::vector<Trial> finalists();
    Trial stripped(Trial trial);
    std::optional<Trial> confirmed(Trial trial);

    [[nodiscard]] double secondsToFinish(const Trial& trial) const;
    [[nodiscard]] double finishingSeconds() const;
    [[nodiscard]] double secondsLeft() const;
    void report(std::string_view activity) const;

    TrialEvaluator& evaluator_;
    std::span<const Frame> frames_;
    RendererKind renderer_;
    const TuneOptions& options_;
    const Stopwatch& spent_;
    TuneResult& tally_;

    Trial leader_;
    std::vector<Trial> front_;
    std::set<std::string> seen_;
    std::map<std::string, double> knownMs_;  ///< Rough times; infinite for a technique that looks wrong.
    double evaluationSeconds_ = 0;           ///< What the next trial is expected to take.
    std::uint32_t duels_ = 0;
};

}  // namespace shadelab
