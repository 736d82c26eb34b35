#include "tune/drop_in.hpp"

#include "core/ranges.hpp"
#include "technique/user_code.hpp"

namespace shadelab {

std::optional<Candidate> findDropIn(const Candidate& reference, const Candidate& winner,
                                    std::span<const EditedModel> offers, Judge& judge, const Budget& budget) {
    // A confirmation takes about twenty frames, so this is a twentieth of the budget.
    constexpr double kQuickFramesInBudget = 400;
    constexpr double kSafeFraction = 0.8;
    const auto withModel = [&](std::shared_ptr<const Model> model) {
        Candidate candidate{reference.technique};
        candidate.technique.model = std::move(model);
        return candidate;
    };
    const bool isEdited =
        hasUserCode(winner.technique) && winner.technique.model != reference.technique.model;
    Candidate own = withModel(winner.technique.model);
    if (isEdited && toString(own.technique) == toString(winner.technique)) {
        return winner;
    }
    const bool isQuick =
        kQuickFramesInBudget * reference.cost < 1000 * budget.total && !Budget::isInterrupted();
    const EditedModel* ownOffer = findBy(offers, winner.technique.model, &EditedModel::model);
    const auto fastest = std::find_if(offers.rbegin(), offers.rend(), [](const EditedModel& offer) {
        return offer.errorBudgetFraction <= kSafeFraction;
    });
    if (isQuick && fastest != offers.rend() &&
        (!isEdited || (ownOffer != nullptr && fastest->speedup > kPlainlyFaster * ownOffer->speedup))) {
        if (Candidate other = withModel(fastest->model); judge.glance(other) && other.looksRight()) {
            judge.confirm(other);
            if (other.looksRight()) {
                return other;
            }
        }
    }
    // These edits were screened alone, and confirmed with the winner's options on top.
    return isEdited && judge.glance(own) && own.looksRight() ? std::optional(own) : std::nullopt;
}

}  // namespace shadelab
