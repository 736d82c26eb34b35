#include "measure/timing/statistics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

namespace shadelab {
namespace {

/// The share of rounds ignored at each end: an interrupted frame says nothing about its technique.
constexpr double kTrimmedShare = 0.2;

/// Two copies of one pipeline differ by about this share, through where their code and buffers happen to lie.
/// More rounds do not average it away.
constexpr double kLayoutBias = 0.005;

/// Student's t at 98%, two-sided. The 3% above the stated 95% pay for stopping when the interval is tight,
/// which favours moments when the variance is underestimated.
double studentFactor(std::size_t freedom) {
    constexpr std::array kFactors{31.821, 6.965, 4.541, 3.747, 3.365, 3.143, 2.998, 2.896, 2.821, 2.764};
    if (freedom <= kFactors.size()) {
        return kFactors[freedom - 1];
    }
    const auto n = static_cast<double>(freedom);
    return 2.3263 + 3.729 / n + 6.4 / (n * n);  // The expansion about the normal quantile.
}

double meanOf(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The margin of error of the mean, from the means of consecutive batches (Schmeiser 1982). Noise that
/// lasts less than a batch leaves those independent.
double batchMargin(std::span<const double> values, std::size_t batches, std::size_t freedom) {
    const double mean = meanOf(values);
    double squares = 0;
    for (std::size_t batch = 0; batch < batches; ++batch) {
        const std::size_t begin = values.size() * batch / batches;
        const std::size_t size = values.size() * (batch + 1) / batches - begin;
        squares += static_cast<double>(size) * std::pow(meanOf(values.subspan(begin, size)) - mean, 2);
    }
    return studentFactor(freedom) * std::sqrt(squares / static_cast<double>((batches - 1) * values.size()));
}

struct TrimmedMean {
    double value = 0;
    double margin = 0;
};

/// The error of a trimmed mean is that of the mean of the clamped values, scaled (Tukey and McLaughlin 1963).
TrimmedMean trimmedMean(std::vector<double> values) {
    constexpr std::size_t kBatches = 8;
    const std::size_t count = values.size();
    const auto cut = static_cast<std::size_t>(kTrimmedShare * static_cast<double>(count));
    std::vector<double> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    const auto kept = std::span(sorted).subspan(cut, count - 2 * cut);
    for (double& value : values) {
        value = std::clamp(value, kept.front(), kept.back());
    }
    double margin = batchMargin(values, count, kept.size() - 1);
    if (count >= 2 * kBatches) {
        margin = std::max(margin, batchMargin(values, kBatches, kBatches - 1));
    }
    return {meanOf(kept), margin * static_cast<double>(count) / static_cast<double>(kept.size())};
}

Estimate estimateAround(double value, double logMargin) {
    return {value, value * std::exp(-logMargin), value * std::exp(logMargin)};
}

}  // namespace

double Estimate::spread() const {
    return std::max(std::log(high / value), std::log(value / low));
}

Verdict verdictOf(const Estimate& speedup) {
    if (speedup.low > 1) {
        return Verdict::Faster;
    }
    return speedup.high < 1 ? Verdict::Slower : Verdict::Same;
}

std::string_view toString(Verdict verdict) {
    constexpr std::array kNames{"reference", "faster", "slower", "same"};
    return kNames[static_cast<std::size_t>(verdict)];
}

double quantile(std::span<const double> samples, double share) {
    std::vector<double> sorted(samples.begin(), samples.end());
    std::sort(sorted.begin(), sorted.end());
    const double position = share * static_cast<double>(sorted.size() - 1);
    const auto below = static_cast<std::size_t>(position);
    const std::size_t above = std::min(below + 1, sorted.size() - 1);
    return std::lerp(sorted[below], sorted[above], position - static_cast<double>(below));
}

Estimate medianTime(std::span<const double> times) {
    std::vector<double> logs(times.size());
    std::transform(times.begin(), times.end(), logs.begin(), [](double time) { return std::log(time); });
    const TrimmedMean centre = trimmedMean(std::move(logs));
    const double middle = median(times);
    return estimateAround(middle, centre.margin + std::abs(centre.value - std::log(middle)));
}

Estimate pairedSpeedup(std::span<const double> reference, std::span<const double> other) {
    std::vector<double> logs(reference.size());
    std::transform(reference.begin(), reference.end(), other.begin(), logs.begin(),
                   [](double first, double second) { return std::log(first / second); });
    const TrimmedMean centre = trimmedMean(std::move(logs));
    return estimateAround(std::exp(centre.value), centre.margin + kLayoutBias);
}

}  // namespace shadelab
