// A best-first search. Every candidate in the archive opens moves: another value of one option, a looser
// tolerance, or another version of the user's code. Each step takes the move that is expected to gain most,
// or gives the source of edits some time, if that promises more. A move is expected to gain less from a
// slower candidate, and after it has failed elsewhere. The leader is confirmed at all times and gives way
// only to a faster one, and the candidates without edits keep a leader of their own. So the freedom to edit
// adds to what the rates find, and takes nothing from them but time.
#include "tune/search.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tune/trial.hpp"

namespace shadelab {
namespace {

/// What a move is still expected to gain, each time that it has been tried in vain.
constexpr double kRetryDiscount = 0.12;
/// The same for a move from a candidate that does not lead, and from a near miss.
constexpr double kFollowerDiscount = 0.3;
constexpr double kNearMissDiscount = 0.7;
/// Of the first work on edits, and the share of that which each further one keeps.
constexpr double kGainOfEditing = 0.16;
constexpr double kEditingDiscount = 0.7;
constexpr double kGainForSecondTry = 0.15;
constexpr double kNarrowLoss = 0.7;

/// Tells apart techniques, but not their tolerances, which each trial fits.
std::string keyOf(Technique technique) {
    for (const Option* axis : tolerancesOf(technique)) {
        axis->set(technique, axis->get({}));
    }
    // All versions of the user's code have one name.
    return fmt::format("{} {}", toString(technique),
                       hasUserCode(technique) ? static_cast<const void*>(technique.model.get()) : nullptr);
}

class Search {
public:
    Search(const Candidate& reference, const SearchParts& parts) : parts_(parts), archive_(reference) {
        tried_.insert(keyOf(reference.technique));
        queueMoves(parts.space.movesFrom(reference.technique), reference);
    }

    std::vector<Candidate> run() && {
        bool isComplete = true;
        for (;;) {
            parts_.budget.reserved = parts_.cost.secondsToProve(archive_.reference(), archive_.leader());
            const std::optional<Proposal> next = takeBestProposal();
            const double spare = parts_.budget.left() - trialSeconds_;
            const bool canEdit = parts_.edits != nullptr && parts_.edits->hasWork();
            if (spare <= 0 || (!next && !canEdit)) {
                parts_.counts.exhausted = isComplete && !next && !canEdit;
                return {archive_.front().begin(), archive_.front().end()};
            }
            // Edits are of use only if there is time to try them afterwards.
            if (canEdit && (!next || (editingGain_ > priorityOf(*next) && spare > 2 * trialSeconds_))) {
                if (next && !next->isEdit) {
                    queue_.push_front(*next);
                }
                workOnEdits(spare);
            } else {
                isComplete = tryProposal(*next) && isComplete;
            }
        }
    }

private:
    struct Proposal {
        Move move;
        Origin origin;
        bool isFromNearMiss = false;
        bool isEdit = false;  ///< Its expected gain is over the leader already.
    };

    struct History {
        int tries = 0;
        int failures = 0;
    };

    static Origin originAt(const Candidate& candidate) {
        return {candidate.id, candidate.speedup, candidate.judgement.errorBudgetFraction};
    }

    void queueMoves(std::vector<Move> moves, const Candidate& from, bool isNearMiss = false) {
        for (Move& move : moves) {
            queue_.push_back({std::move(move), originAt(from), isNearMiss});
        }
    }

    [[nodiscard]] double priorityOf(const Proposal& proposal) {
        const Move& move = proposal.move;
        if (proposal.isEdit) {
            return move.expectedGain;
        }
        const History& history = history_[move.name];
        const double share = std::min(proposal.origin.speedup / archive_.leader().speedup, 1.0);
        // A looser tolerance can gain only as much as there is error to spend.
        const double gain =
            move.expectedGain * (move.loosened ? 1.05 - usedByLoosened(move, proposal.origin) : 1);
        if (proposal.isFromNearMiss) {
            return gain * kNearMissDiscount * share * share * std::pow(kRetryDiscount, history.failures);
        }
        return proposal.origin.id == archive_.rivalOf(move.technique).id
                   ? gain * share * std::pow(kRetryDiscount, history.failures)
                   : gain * kFollowerDiscount * share * std::pow(kRetryDiscount, history.tries);
    }

    /// Each version of the code, with the options of a candidate.
    void addEditProposals(const Candidate& base, std::vector<Proposal>& proposals) {
        // With a rate, the shader is only a part of the frame, and its error leaves less for the tolerances.
        constexpr double kShareOfCode = 0.8;
        constexpr double kCostOfError = 0.25;
        constexpr double kLeastGain = 0.004;
        const bool isOriginal = base.technique.model == archive_.reference().technique.model;
        if (parts_.edits == nullptr || (!isOriginal && !versions_.contains(base.technique.model))) {
            return;
        }
        const EditedModel own = isOriginal ? EditedModel() : versions_[base.technique.model];
        const bool hasTolerances = !tolerancesOf(base.technique).empty();
        for (const EditedModel& version : parts_.edits->offers()) {
            versions_.try_emplace(version.model, version);
            const double saved = std::log(version.speedup / own.speedup);
            const double added =
                std::pow(version.errorBudgetFraction, 2) - std::pow(own.errorBudgetFraction, 2);
            const double gain = (hasTolerances ? kShareOfCode * saved - kCostOfError * added : saved) +
                                std::log(base.speedup / archive_.leader().speedup);
            Technique technique = base.technique;
            technique.model = version.model;
            if ((gain > 0 || (hasTolerances && &base == &archive_.leader())) &&
                !tried_.contains(keyOf(technique))) {
                proposals.push_back(
                    {{"", std::move(technique), std::max(gain, kLeastGain)}, originAt(base), false, true});
            }
        }
    }

    /// About how likely edits are to pass the judge, who sees more than their screening did. It matters
    /// most while there is no winner to fall back on.
    [[nodiscard]] double chanceOf(const Proposal& edit) const {
        const double fraction = versions_.at(edit.move.technique.model).errorBudgetFraction;
        return std::pow(1 - 0.4 * std::min(fraction * fraction, 1.0),
                        2 * rejectedEdits_ + (archive_.front().empty() ? 1 : 0));
    }

    std::optional<Proposal> takeBestProposal() {
        // Moves go with the candidate that they start from.
        const std::vector<const Candidate*> members = archive_.members();
        queue_.remove_if([&](const Proposal& proposal) {
            return !proposal.isFromNearMiss &&
                   std::ranges::count(members, proposal.origin.id, &Candidate::id) == 0;
        });
        std::vector<Proposal> edits;
        for (const Candidate* base : members) {
            addEditProposals(*base, edits);
        }
        const auto priority = [&](const Proposal& proposal) { return priorityOf(proposal); };
        const auto edit = std::ranges::max_element(
            edits, {}, [&](const Proposal& proposal) { return priority(proposal) * chanceOf(proposal); });
        for (;;) {
            const auto option = std::ranges::max_element(queue_, {}, priority);
            if (option == queue_.end() || (edit != edits.end() && priority(*edit) > priority(*option))) {
                return edit != edits.end() ? std::optional(*edit) : std::nullopt;
            }
            Proposal proposal = std::move(*option);
            queue_.erase(option);
            const Technique& technique = proposal.move.technique;
            if ((proposal.move.loosened != nullptr || !tried_.contains(keyOf(technique))) &&
                parts_.space.mayGain(technique)) {
                return proposal;
            }
        }
    }

    void workOnEdits(double spareSeconds) {
        // Where a rate gains more than this, it makes better use of error than the last edits would.
        constexpr double kGoodRateGain = 1.5;
        const Candidate& leader = archive_.leader();
        const bool sharesError = leader.speedup > kGoodRateGain && !tolerancesOf(leader.technique).empty();
        parts_.edits->work(leader, sharesError ? 0.6 : 1,
                           std::min(std::max(0.4 * spareSeconds, 2 * trialSeconds_), spareSeconds));
        editingGain_ *= kEditingDiscount;
    }

    /// False if time ran out before the trial was over.
    bool tryProposal(const Proposal& proposal) {
        const Move& move = proposal.move;
        const double start = parts_.budget.spent();
        tried_.insert(keyOf(move.technique));
        const double rivalSpeedup = archive_.rivalOf(move.technique).speedup;
        const TrialOutcome outcome = runTrial(move, proposal.origin, parts_, archive_);
        const Candidate& candidate = outcome.candidate;
        ++history_[move.name].tries;
        history_[move.name].failures += outcome.kind == TrialOutcome::Kind::Wins ? 0 : 1;
        // A longer trial has drawn new views of the reference, which the next one need not draw again.
        constexpr double kLongestTrialShare = 0.08;
        const double seconds =
            std::min(parts_.budget.spent() - start, kLongestTrialShare * parts_.budget.total);
        trialSeconds_ += (seconds - trialSeconds_) / (trialSeconds_ > 0 ? 2 : 1.5);

        // The machine's speed drifts, so a promising move that loses narrowly gets a second try, later.
        if (outcome.kind == TrialOutcome::Kind::Slower && !proposal.isEdit && move.loosened == nullptr &&
            move.expectedGain >= kGainForSecondTry && candidate.speedup > kNarrowLoss * rivalSpeedup &&
            triedTwice_.insert(keyOf(move.technique)).second) {
            tried_.erase(keyOf(move.technique));
            queue_.push_back(proposal);
        }

        const bool isWrong = outcome.kind == TrialOutcome::Kind::Wrong;
        const bool isNearer =
            isWrong ? candidate.judgement.errorBudgetFraction < 0.9 * proposal.origin.errorBudgetFraction
                    : candidate.speedup > kClearGain * proposal.origin.speedup;
        if (outcome.kind >= TrialOutcome::Kind::Kept) {
            queueMoves(parts_.space.movesFrom(candidate.technique), candidate);
        } else if (proposal.isEdit && isWrong && outcome.isWrongAnyway) {
            parts_.edits->reject(candidate);
            ++rejectedEdits_;
        } else if (candidate.speedup > 0 && outcome.kind != TrialOutcome::Kind::Refused &&
                   (!proposal.isFromNearMiss || isNearer)) {
            queueNearMiss(move, candidate);
        }
        return !outcome.ranOutOfTime;
    }

    /// A new rate or formula may show its worth only once its own options are set.
    void queueNearMiss(const Move& move, const Candidate& candidate) {
        Axes axes = move.opened;
        std::erase_if(axes, [](const Option* axis) { return axis->kind == Option::Kind::Real; });
        std::vector<Move> moves =
            axes.empty() ? std::vector<Move>() : parts_.space.movesFrom(move.technique, axes);
        for (Move& next : moves) {
            next.opened = move.opened;
            next.simplifies = false;
        }
        queueMoves(std::move(moves), candidate, true);
    }

    const SearchParts& parts_;
    Archive archive_;
    std::list<Proposal> queue_;
    std::set<std::string> tried_;
    std::set<std::string> triedTwice_;
    std::map<std::string, History> history_;  ///< By a move's name.
    std::map<std::shared_ptr<const Model>, EditedModel> versions_;
    int rejectedEdits_ = 0;
    double editingGain_ = kGainOfEditing;
    double trialSeconds_ = 0;  ///< What the next trial is expected to take.
};

}  // namespace

std::vector<Candidate> search(const Candidate& reference, const SearchParts& parts) {
    return Search(reference, parts).run();
}

}  // namespace shadelab
