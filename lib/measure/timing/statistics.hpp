#pragma once

#include <span>
#include <string_view>

namespace shadelab {

/// A positive quantity with its 95% interval.
struct Estimate {
    double value = 1;
    double low = 1;
    double high = 1;

    /// The longer arm of the interval, as a natural logarithm: 0.01 is about 1%.
    [[nodiscard]] double spread() const;
    [[nodiscard]] Estimate inverse() const { return {1 / value, 1 / high, 1 / low}; }
};

enum class Verdict { Reference, Faster, Slower, Same };

/// Faster or Slower only when the whole interval is on that side of 1.
Verdict verdictOf(const Estimate& speedup);
std::string_view toString(Verdict verdict);

/// Interpolates between the nearest two of at least one sample; `share` is in [0, 1].
double quantile(std::span<const double> samples, double share);
inline double median(std::span<const double> samples) {
    return quantile(samples, 0.5);
}

/// The median of at least two times, given in the order they were taken.
Estimate medianTime(std::span<const double> times);

/// reference / other, from at least two pairs of times in the order they were taken. The interval allows for
/// outliers, for noise that lasts several rounds, and for stopping as soon as it is tight.
Estimate pairedSpeedup(std::span<const double> reference, std::span<const double> other);

}  // namespace shadelab
