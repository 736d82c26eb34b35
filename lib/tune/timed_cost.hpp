#pragma once

#include "tune/budget.hpp"
#include "tune/candidate.hpp"

namespace shadelab {

/// The time of a frame on the device at hand, in milliseconds.
class TimedCost final : public Cost {
public:
    TimedCost(std::vector<Frame> frames, const Budget& budget)
        : frames_(std::move(frames)), budget_(budget) {}

    double estimate(const Candidate& candidate) override;
    /// There is no speed-up between two CPU-bound frames, whatever their times.
    Estimate compare(const Candidate& base, const Candidate& other) override;
    [[nodiscard]] double secondsToProve(const Candidate& reference, const Candidate& winner) const override;

private:
    [[nodiscard]] double timeFrame(const Candidate& candidate) const;

    std::vector<Frame> frames_;
    const Budget& budget_;
    std::uint32_t comparisons_ = 0;
};

}  // namespace shadelab
