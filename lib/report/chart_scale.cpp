#include "report/chart_scale.hpp"

#include <algorithm>
#include <cmath>

namespace shadelab {
namespace {

double roundStepAbove(double least) {
    const double decade = std::pow(10.0, std::floor(std::log10(least)));
    for (const double multiple : {1.0, 2.0, 2.5, 5.0}) {
        if (multiple * decade >= least * (1 - 1e-6)) {
            return multiple * decade;
        }
    }
    return 10 * decade;
}

}  // namespace

ChartScale fitScale(const ChartAxis& axis, const std::vector<double>& values, int mostSteps) {
    ChartRange range;
    for (const double value : values) {
        if (std::isfinite(value)) {
            range = {std::min(range.low, value), std::max(range.high, value)};
        }
    }
    range = axis.range.value_or(range);
    if (!(range.high - range.low > 1e-30)) {
        range.high = range.low + 1;
    }
    // Rounding noise just past a tick does not earn another step.
    constexpr double kSlack = 1e-3;
    const double step = roundStepAbove((range.high - range.low) / mostSteps);
    if (!axis.range) {
        range = {std::floor(range.low / step + kSlack) * step, std::ceil(range.high / step - kSlack) * step};
    }
    ChartScale scale{range, {}};
    const double first = std::ceil(range.low / step - kSlack);
    for (int i = 0; i <= mostSteps + 2 && first + i <= range.high / step + kSlack; ++i) {
        scale.ticks.push_back((first + i) * step);
    }
    return scale;
}

}  // namespace shadelab
