#include "tune/estimated_cost.hpp"

#include "core/ranges.hpp"

namespace shadelab {

const FrameCost& EstimatedCost::costOf(const Candidate& candidate) {
    const std::pair key(toString(candidate.technique), candidate.technique.model);
    if (!costs_.contains(key)) {
        // Candidates that differ only in their tolerances share a pipeline.
        candidate.pipeline->retune(candidate.technique);
        FrameCost cost = estimator_.estimate(*candidate.pipeline, frame_);
        for (PassCost& pass : cost.passes) {
            pass.picosecondsByOrigin.clear();  // They hold on to the compiled code.
            pass.programs.clear();
        }
        costs_[key] = std::move(cost);
    }
    return costs_[key];
}

double EstimatedCost::estimate(const Candidate& candidate) {
    const FrameCost& cost = costOf(candidate);
    const double share =
        static_cast<double>(candidate.pipeline->settings().size.area()) / static_cast<double>(whole_.area());
    const double fixed = std::min(cost.busyMs(GpuUnit::Overhead) + cost.busyMs(GpuUnit::Geometry), cost.ms());
    return fixed + (cost.ms() - fixed) / share;
}

Estimate EstimatedCost::compare(const Candidate& base, const Candidate& other) {
    // A smaller gain may come from the waves that were sampled.
    constexpr double kMargin = 1.02;
    const double speedup = estimate(base) / estimate(other);
    return {speedup, speedup / kMargin, speedup * kMargin};
}

// Nothing is left to prove, but the drop-in file is still to be found.
double EstimatedCost::secondsToProve(const Candidate& /*reference*/, const Candidate& /*winner*/) const {
    constexpr double kShare = 0.05;
    return kShare * budget_.total;
}

std::vector<Timing> EstimatedCost::timingsOf(std::span<const Candidate> candidates) {
    const double referenceMs = costOf(candidates.front()).ms();
    return mapped(candidates, [&](const Candidate& candidate) {
        return costOf(candidate).asTiming(&candidate == &candidates.front() ? std::nullopt
                                                                            : std::optional(referenceMs));
    });
}

OperationPrices operationPricesOf(const Gpu* gpu) {
    if (gpu == nullptr || gpu->picoseconds[Work::Arithmetic] == 0) {
        return {};
    }
    // The code's multiplications and additions are counted singly, and about two in three are fused in pairs.
    const double unit = gpu->picoseconds[Work::Arithmetic] / 1.5;
    return {gpu->picoseconds[Work::Sine] / unit, gpu->picoseconds[Work::Exponential] / unit,
            gpu->picoseconds[Work::TapLinear8] / unit};
}

}  // namespace shadelab
