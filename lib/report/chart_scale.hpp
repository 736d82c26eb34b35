#pragma once

#include <vector>

#include "report/chart.hpp"

namespace shadelab {

/// An axis with ticks at round numbers.
struct ChartScale {
    ChartRange range;
    std::vector<double> ticks;

    /// 0 at the low end and 1 at the high end.
    [[nodiscard]] double share(double value) const { return (value - range.low) / (range.high - range.low); }
};

/// The axis's own range, or else one that ends on ticks and holds 0 and every finite value.
ChartScale fitScale(const ChartAxis& axis, const std::vector<double>& values, int mostSteps);

}  // namespace shadelab
