#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace shadelab {

/// Finds the largest scale of some tolerances that keeps to the error budget, by secant steps within a
/// shrinking bracket.
class ToleranceFit {
public:
    /// It stops once the bracket's ends are within the ratio `precision`.
    explicit ToleranceFit(double precision) : precision_(precision) {}

    /// Notes the fraction of the error budget that a scale took. A later view may fail one that had passed.
    void record(double scale, double fraction) {
        const bool passes = fraction <= 1;
        failures_ = passes ? 0 : failures_ + 1;
        passed_ = passes ? std::max(passed_, scale) : passed_ < scale ? passed_ : 0;
        failed_ = passes ? failed_ : std::min(failed_, scale);
        // Error often falls more slowly than a tolerance does, so each failure in a row steps back further.
        const double aim = 1 - (precision_ - 1) / 2;
        const double exponent = 1.5 * std::pow(1.6, std::max(failures_ - 1, 0));
        const double factor = std::clamp(std::pow(aim / std::max(fraction, 1e-3), exponent), 0.2, 3.0);
        guess_ = scale * (passes ? factor : std::min(factor, std::pow(precision_, -failures_)));
    }

    /// Nothing once the largest scale that passed is near enough.
    [[nodiscard]] std::optional<double> next() const {
        const double scale = guess_ > passed_ && guess_ < failed_ / std::sqrt(precision_) ? guess_
                             : failed_ < kNone ? std::sqrt(passed_ * failed_)
                                               : 0;
        return scale > std::sqrt(precision_) * passed_ ? std::optional(scale) : std::nullopt;
    }

private:
    static constexpr double kNone = 1e30;

    double precision_;
    double passed_ = 0;
    double failed_ = kNone;
    double guess_ = 1;
    int failures_ = 0;
};

}  // namespace shadelab
