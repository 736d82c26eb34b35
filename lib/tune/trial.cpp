// Drawing every view is the costly part, so it comes last. Tolerances are fitted in the hardest view alone,
// the fitted candidate is set against its rival, and only one that would be kept is confirmed. If that
// fails, the view to blame is now the hardest, and the fitting goes on there.
#include "tune/trial.hpp"

#include <utility>

#include "tune/tolerance_fit.hpp"

namespace shadelab {
namespace {

using TrialKind = TrialOutcome::Kind;

/// No fitting mends an error this many times too large.
constexpr double kHopelessFraction = 8;
/// Below this speed-up, the estimates alone decide.
constexpr double kPlainlySlower = 0.9;

/// An option, or a looser tolerance, must gain this much to be kept.
constexpr double kLeastGain = 1.02;
constexpr int kMostGlances = 10;

class Trial {
public:
    Trial(const Move& move, const Origin& origin, const SearchParts& parts, Archive& archive)
        : move_(move),
          origin_(origin),
          parts_(parts),
          archive_(archive),
          rival_(archive.rivalOf(move.technique)),
          tolerances_(parts.space.isFixed        ? Axes()
                      : move.loosened != nullptr ? Axes{move.loosened}
                                                 : tolerancesOf(move.technique)),
          fit_(move.loosened != nullptr ? 1.05 : 1.15),
          start_(move.technique) {}

    TrialOutcome run() && {
        rival_.cost = parts_.cost.estimate(rival_);
        if (move_.loosened != nullptr) {
            fit_.record(1, usedByLoosened(move_, origin_));
            glanceAtNextScale();
        } else if (glanceAt(start_)) {
            fitParameters();
            fit_.record(1, fraction());
        }
        while (glances_ > 0 && fitTolerances() && !challenge()) {
            fit_.record(scale_, fraction());
        }
        parts_.counts.unconfirmed += failedUnseen_ && outcome_.kind < TrialKind::Kept ? 1 : 0;
        outcome_.candidate = std::move(probe_);
        return std::move(outcome_);
    }

private:
    [[nodiscard]] double fraction() const { return probe_.judgement.errorBudgetFraction; }
    [[nodiscard]] double estimatedGain() const { return rival_.cost / probe_.cost; }

    [[nodiscard]] bool opensTolerance() const {
        return std::ranges::any_of(move_.opened, &Option::isTolerance);
    }

    /// A tolerance at its default may be far too loose for a small error budget, so that always gets a try.
    [[nodiscard]] bool isBeyondMending() const {
        return fraction() >= kHopelessFraction && !opensTolerance();
    }

    bool hasTime() {
        outcome_.ranOutOfTime |= parts_.budget.left() <= 0;
        return !outcome_.ranOutOfTime;
    }

    void returnTo(Candidate earlier) {
        probe_ = std::move(earlier);
        if (probe_.pipeline) {
            probe_.pipeline->retune(probe_.technique);
        }
    }

    /// Makes the technique the probe, with no compiling if only continuous parameters differ.
    bool glanceAt(const Technique& technique) {
        parts_.budget.report(toString(technique));
        returnTo({technique, canRetune(probe_.technique, technique) ? probe_.pipeline : nullptr});
        if (!parts_.judge.glance(probe_)) {
            ++parts_.counts.refused;
            glances_ = 0;
            return false;
        }
        ++glances_;
        ++parts_.counts.tried;
        parts_.counts.overBudget += probe_.looksRight() ? 0 : 1;
        const bool mayBeMended = !isBeyondMending() && !(tolerances_.empty() && move_.opened.empty());
        probe_.cost = probe_.looksRight() || mayBeMended ? parts_.cost.estimate(probe_) : 0;
        probe_.speedup = probe_.cost > 0 ? rival_.speedup * estimatedGain() : 0;
        return true;
    }

    bool glanceAtNextScale() {
        const std::optional<double> scale = fit_.next();
        const std::optional<Technique> scaled =
            scale ? parts_.space.scale(start_, tolerances_, *scale) : std::nullopt;
        if (!scaled || glances_ >= kMostGlances || toString(*scaled) == toString(probe_.technique) ||
            !glanceAt(*scaled)) {
            return false;
        }
        scale_ = *scale;
        fit_.record(scale_, fraction());
        return true;
    }

    /// A new model often looks wrong only at the defaults of its parameters. This moves those downhill in
    /// error, in ever smaller steps.
    void fitParameters() {
        const auto improve = [&](const Option* axis, double factor) {
            const std::optional<Technique> next = parts_.space.scale(probe_.technique, {axis}, factor);
            if (!next || probe_.looksRight() || !hasTime()) {
                return false;
            }
            Candidate before = probe_;
            const bool isBetter = glanceAt(*next) && fraction() < before.judgement.errorBudgetFraction;
            if (!isBetter) {
                returnTo(std::move(before));
            }
            return isBetter;
        };
        for (const double factor : {2.0, 2.0, 1.4, 1.4, 1.15, 1.15, 1.05, 1.05}) {
            for (const Option* axis : move_.opened) {
                if (axis->kind == Option::Kind::Real && !axis->isTolerance &&
                    probe_.speedup > rival_.speedup && !improve(axis, 1 / factor)) {
                    improve(axis, factor);
                }
            }
        }
        start_ = probe_.technique;
        glances_ = 1;
    }

    /// Whether the probe's gain over its rival is less than this. A whole shader's estimate is of one frame,
    /// so a slow spell of the machine could end a promising trial. It gets one more pair of frames first.
    bool isSlowerThan(double gain) {
        constexpr double kPromisingGain = 0.15;
        if (probe_.cost > 0 && estimatedGain() < gain && move_.technique.model->is<WholeShader>() &&
            move_.expectedGain >= kPromisingGain && !std::exchange(wasTimedAgain_, true) && hasTime()) {
            rival_.cost = probe_.cost = 0;
            rival_.cost = parts_.cost.estimate(rival_);
            probe_.cost = parts_.cost.estimate(probe_);
            probe_.speedup = rival_.speedup * estimatedGain();
        }
        return probe_.cost == 0 || estimatedGain() < gain;
    }

    /// Whether higher tolerances are worth a look: the move has left more of the error budget than there was.
    [[nodiscard]] bool hasSlack() const {
        // The views of a whole shader differ widely, so its first clear gain is confirmed as it is.
        // That finds the hardest view to fit in, and leaves a winner if time runs out.
        // For the same reason, the last of the error budget would only be lost again in another view.
        constexpr double kFullEnough = 0.8;
        if (move_.technique.model->is<WholeShader>() &&
            (fraction() > kFullEnough || (archive_.front().empty() && estimatedGain() > kPlainlyFaster))) {
            return false;
        }
        return move_.loosened != nullptr || opensTolerance() ||
               fraction() < 0.85 * origin_.errorBudgetFraction || scale_ != 1;
    }

    /// Leaves as the probe the cheapest scale that looks right at a glance. False if there is none.
    bool fitTolerances() {
        std::optional<std::pair<Candidate, double>> best;
        std::optional<std::pair<double, double>> firstFailure;  // Its scale and its fraction.
        for (int fruitless = 0; fruitless < 2;) {
            if (probe_.looksRight()) {
                // Noise can hide what a looser tolerance saves, but more error shows that it does less work.
                const bool isCheaper = !best || kLeastGain * probe_.cost < best->first.cost ||
                                       fraction() > best->first.judgement.errorBudgetFraction;
                best = isCheaper ? std::pair(probe_, scale_) : best;
                fruitless += isCheaper ? 0 : 1;
                if (!hasSlack()) {
                    break;
                }
            } else {
                firstFailure = firstFailure.value_or(std::pair(scale_, fraction()));
                outcome_.isWrongAnyway =
                    tolerances_.empty() || isBeyondMending() ||
                    (scale_ < 0.6 * firstFailure->first && fraction() > 0.9 * firstFailure->second);
                // Lower tolerances are only slower.
                const bool isHopeless = outcome_.isWrongAnyway && scale_ < 0.25 * firstFailure->first;
                if (isHopeless || isSlowerThan(1 / kClearGain)) {
                    break;
                }
            }
            if (!hasTime() || !glanceAtNextScale()) {
                break;
            }
        }
        outcome_.kind = glances_ == 0 ? TrialKind::Refused : best ? TrialKind::Slower : TrialKind::Wrong;
        if (outcome_.kind == TrialKind::Slower) {
            returnTo(std::move(best->first));
            scale_ = best->second;
        }
        return outcome_.kind == TrialKind::Slower;
    }

    /// The probe's speed-up over its rival, if it is significant. A close call gets a second comparison.
    std::optional<double> proveGain() {
        if (isSlowerThan(kPlainlySlower)) {
            return std::nullopt;
        }
        // A looser tolerance cannot cost more, so it needs no proof.
        const double clearGain = move_.loosened != nullptr ? kLeastGain : kClearGain;
        const Estimate first = parts_.cost.compare(rival_, probe_);
        if (verdictOf(first) == Verdict::Faster || (first.value > clearGain && move_.loosened != nullptr)) {
            return first.value;
        }
        if (first.value < std::sqrt(clearGain) || !hasTime()) {
            return std::nullopt;
        }
        const Estimate second = parts_.cost.compare(rival_, probe_);
        const double both = std::sqrt(first.value * second.value);
        return verdictOf(second) == Verdict::Faster || (both > clearGain && second.value > 1)
                   ? std::optional(both)
                   : std::nullopt;
    }

    /// Sets the probe against its rival, and confirms it if it is to be kept. False if that shows it wrong.
    bool challenge() {
        // An option may have been taken by luck, or made pointless by a later one. It stays only if it pays.
        const bool isAsGood = move_.simplifies && origin_.id == rival_.id && rival_.id != 0 &&
                              std::max(estimatedGain(), 1 / estimatedGain()) < kPlainlyFaster &&
                              parts_.cost.compare(probe_, rival_).value < kLeastGain;
        const std::optional<double> gain = isAsGood ? 1.0 : proveGain();
        probe_.speedup = rival_.speedup * gain.value_or(std::min(estimatedGain(), 1 / kClearGain));
        if (!gain && !archive_.hasRoomFor(probe_)) {
            return true;
        }
        parts_.budget.report("confirming " + toString(probe_.technique));
        parts_.judge.confirm(probe_);
        if (!probe_.looksRight()) {
            failedUnseen_ |= probe_.judgement.failedUnseen;
            parts_.counts.overBudget += probe_.judgement.failedUnseen ? 0 : 1;
            return false;
        }
        archive_.add(probe_, isAsGood ? std::optional(rival_.id) : std::nullopt);
        outcome_.kind = gain ? TrialKind::Wins : TrialKind::Kept;
        return true;
    }

    const Move& move_;
    const Origin& origin_;
    const SearchParts& parts_;
    Archive& archive_;
    Candidate rival_;
    const Axes tolerances_;
    ToleranceFit fit_;
    Technique start_;  ///< At a scale of 1.

    Candidate probe_;
    double scale_ = 1;  ///< Of the probe's tolerances.
    int glances_ = 0;
    bool failedUnseen_ = false;
    bool wasTimedAgain_ = false;
    TrialOutcome outcome_;
};

}  // namespace

double usedByLoosened(const Move& move, const Origin& origin) {
    return origin.errorBudgetFraction / static_cast<double>(tolerancesOf(move.technique).size());
}

TrialOutcome runTrial(const Move& move, const Origin& origin, const SearchParts& parts, Archive& archive) {
    return Trial(move, origin, parts, archive).run();
}

}  // namespace shadelab
