#include "tune/timed_cost.hpp"

#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {

double TimedCost::estimate(const Candidate& candidate) {
    // A frame that takes this share of the budget is not timed twice. Quicker ones are, whenever they are
    // asked for, since the machine's speed drifts.
    constexpr double kSlowShare = 0.01;
    if (candidate.cost > 1000 * kSlowShare * budget_.total) {
        return candidate.cost;
    }
    const SamplePlan plan{.round = static_cast<int>(frames_.size() / 2),
                          .repeats = candidate.pipeline->queuesFrames() ? 2 : 1};
    return takeSample(drawing(*candidate.pipeline, frames_), plan, budget_.now).frameMs;
}

Estimate TimedCost::compare(const Candidate& base, const Candidate& other) {
    constexpr int kRounds = 6;
    // One frame can be interrupted, so a second pair must agree.
    if (base.cost > kPlainlyFaster * other.cost && !other.pipeline->queuesFrames()) {
        const auto [low, high] = std::minmax({base.cost / other.cost, estimate(base) / estimate(other)});
        if (low > kPlainlyFaster) {
            return {(low + high) / 2, low, high};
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
    // A large gain shows in few rounds.
    const int rounds = winner.speedup > 1.5 || winner.speedup == 1 ? 5 : 13;
    return std::max(kLeastShare * budget_.total, rounds * reference.cost * (1 + 1 / winner.speedup) / 1000);
}

}  // namespace shadelab
