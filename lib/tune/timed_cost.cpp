#include "tune/timed_cost.hpp"

#include <cmath>

#include "measure/timing/pipeline_timing.hpp"
#include "technique/user_code.hpp"

namespace shadelab {
namespace {

/// A frame is quick if it takes less than this share of the budget.
constexpr double kQuickShare = 0.001;

}  // namespace

double TimedCost::timeFrame(const Candidate& candidate) const {
    const SamplePlan plan{.round = static_cast<int>(frames_.size() / 2),
                          .repeats = candidate.pipeline->queuesFrames() ? 2 : 1};
    return takeSample(drawing(*candidate.pipeline, frames_), plan, budget_.now).frameMs;
}

double TimedCost::estimate(const Candidate& candidate) {
    // A frame that takes this share of the budget is not timed twice. Quicker ones are, whenever they are
    // asked for, since the machine's speed drifts.
    constexpr double kSlowShare = 0.01;
    if (candidate.cost > 1000 * kSlowShare * budget_.total) {
        return candidate.cost;
    }
    // Noise only ever adds time, so a quick frame gets the least of a few.
    double least = timeFrame(candidate);
    for (int count = 1; count < 3 && count * least < 1000 * kQuickShare * budget_.total; ++count) {
        least = std::min(least, timeFrame(candidate));
    }
    return least;
}

Estimate TimedCost::compare(const Candidate& base, const Candidate& other) {
    constexpr int kRounds = 6;
    // One frame can be interrupted, so a second pair must agree. Slow frames get a third if they seem to
    // gain a little, and no more: it is the final timing that proves a gain.
    const bool isSlow = base.cost > 2000 * kQuickShare * budget_.total;
    if ((isSlow || base.cost > kPlainlyFaster * other.cost) && !other.pipeline->queuesFrames()) {
        const double first = base.cost / other.cost;
        // The estimate of a very slow frame is kept, and a gain this large needs no new one.
        const double second =
            isSlow && first < 2 ? timeFrame(base) / timeFrame(other) : estimate(base) / estimate(other);
        const auto [low, high] = std::minmax(first, second);
        if (const double mean = std::sqrt(low * high); low > kPlainlyFaster || (isSlow && mean < 1.02)) {
            return {mean, low, high};
        }
        if (isSlow) {
            const double third = timeFrame(base) / timeFrame(other);
            return {std::clamp(third, low, high), std::min(low, third) / 1.02, std::max(high, third)};
        }
    }
    // Quick frames are the noisiest, and can afford many rounds.
    const double roundSeconds = std::max((base.cost + other.cost) / 1000, budget_.total / 1000);
    const std::array contenders{drawing(*base.pipeline, frames_), drawing(*other.pipeline, frames_)};
    const std::vector<Timing> timings =
        timePaired(contenders, {.budgetSeconds = std::min(kRounds * roundSeconds, budget_.left()),
                                .seed = ++comparisons_,
                                .progress = budget_.reporting(toString(other.technique)),
                                .now = budget_.now})
            .timings;
    return timings.front().cpuBound && timings.back().cpuBound ? Estimate() : timings.back().speedup;
}

double TimedCost::secondsToProve(const Candidate& reference, const Candidate& winner) const {
    constexpr double kLeastShare = 0.1;
    // A large gain shows in few rounds. The edits alone are timed too, and may be as slow as the reference.
    const double rounds = winner.speedup > kPlainlyFaster || winner.speedup == 1 ? kFewestRoundsToProve : 9;
    const bool hasDropIn = winner.technique.model != reference.technique.model &&
                           hasUserCode(winner.technique) && winner.technique.rate != reference.technique.rate;
    const double roundSeconds = reference.cost * (1 + 1 / winner.speedup + (hasDropIn ? 1 : 0)) / 1000;
    return std::max(kLeastShare * budget_.total, rounds * roundSeconds);
}

}  // namespace shadelab
