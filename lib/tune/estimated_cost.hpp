#pragma once

#include "estimate/estimator.hpp"
#include "measure/profile/workload.hpp"
#include "tune/budget.hpp"
#include "tune/candidate.hpp"

namespace shadelab {

/// The time of a frame on a GPU that is not here, in milliseconds. It has no noise.
class EstimatedCost final : public Cost {
public:
    /// A candidate that draws fewer pixels than `whole` is taken for a sample of that.
    EstimatedCost(Estimator& estimator, Frame frame, Size whole, const Budget& budget)
        : estimator_(estimator), frame_(std::move(frame)), whole_(whole), budget_(budget) {}

    double estimate(const Candidate& candidate) override;
    Estimate compare(const Candidate& base, const Candidate& other) override;
    [[nodiscard]] double secondsToProve(const Candidate& reference, const Candidate& winner) const override;

    /// What a timing of these would give. The first is the reference.
    std::vector<Timing> timingsOf(std::span<const Candidate> candidates);

private:
    const FrameCost& costOf(const Candidate& candidate);

    Estimator& estimator_;
    Frame frame_;
    Size whole_;
    const Budget& budget_;
    std::map<std::pair<std::string, std::shared_ptr<const Model>>, FrameCost> costs_;
};

/// For choosing which edits to try. Without a GPU, they are those of a software renderer.
OperationPrices operationPricesOf(const Gpu* gpu);

}  // namespace shadelab
