#pragma once

#include "measure/image/image_metrics.hpp"
#include "measure/timing/statistics.hpp"
#include "tune/situation.hpp"

// What the search works on, and the three things that it is given: a judge, a cost and a source of edits.
namespace shadelab {

/// A speed-up that is taken even when too few frames fit in the budget to prove it.
constexpr double kClearGain = 1.05;
/// Past this speed-up, quick estimates decide.
constexpr double kPlainlyFaster = 1.25;

/// How a candidate looked, in the views that it has been drawn in.
struct Judgement {
    double errorBudgetFraction = 0;  ///< Of the worst view. Over 1, it looks wrong.
    ImageError error;                ///< The worst mean, and the worst patch.
    Image image;                     ///< Of the view with the worst patch.
    const Image* referenceImage = nullptr;
    const Situation* worstSituation = nullptr;  ///< Null if flicker is what is worst.
    std::optional<ImageRegion> worstPlace;      ///< In that. Nothing if the mean is what is worst.
    std::vector<Size> sizes;                    ///< Of the views.
    bool failedUnseen = false;                  ///< In a view that was kept back to confirm it.
};

struct Candidate {
    Technique technique;
    std::shared_ptr<Pipeline> pipeline;  ///< A Judge may make one, for itself and the Cost.
    Judgement judgement;
    double cost = 0;     ///< From Cost::estimate().
    double speedup = 1;  ///< Over the reference, as far as the search knows.
    int id = 0;          ///< In the archive, where the reference has 0.

    [[nodiscard]] bool looksRight() const { return judgement.errorBudgetFraction <= 1; }
};

class Judge {
public:
    virtual ~Judge() = default;

    /// Judges a new candidate in the view that has been the hardest so far. False if it cannot be drawn.
    virtual bool glance(Candidate& candidate) = 0;
    /// Goes on with all the other views, or until one is wrong.
    virtual void confirm(Candidate& candidate) = 0;
};

/// What the search makes as small as it can. It may be noisy, and need not be a time.
class Cost {
public:
    virtual ~Cost() = default;

    /// A quick figure, for a candidate that the judge has seen.
    virtual double estimate(const Candidate& candidate) = 0;
    /// The speed-up of `other` over `base`, with more care. Both have their estimates.
    virtual Estimate compare(const Candidate& base, const Candidate& other) = 0;
    /// How long the caller will need, after the search, to prove the gain of this winner.
    [[nodiscard]] virtual double secondsToProve(const Candidate& /*reference*/,
                                                const Candidate& /*winner*/) const {
        return 0;
    }
};

/// A version of the user's code, with what screening predicts of it.
struct EditedModel {
    std::shared_ptr<const Model> model;
    double speedup = 1;
    double errorBudgetFraction = 0;
};

/// Proposes versions of the user's code. The search decides how much time it gets, and which of them to keep.
class EditSource {
public:
    virtual ~EditSource() = default;

    /// Whether work() could still find anything.
    [[nodiscard]] virtual bool hasWork() const = 0;
    /// Looks for edits that suit the leader, for about this long. They should take `errorShare` of the error
    /// budget at first.
    virtual void work(const Candidate& leader, double errorShare, double seconds) = 0;
    [[nodiscard]] virtual std::vector<EditedModel> offers() const = 0;
    /// Takes note of a candidate whose edits are to blame for its looking wrong.
    virtual void reject(const Candidate& wrong) = 0;
};

}  // namespace shadelab
