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
        if (passes && scale >= passed_.scale) {
            passed_ = {scale, fraction};
        } else if (!passes) {
            passed_ = passed_.scale < scale ? passed_ : Point();
            failed_ = scale <= failed_.scale ? Point{scale, fraction} : failed_;
        }
        const double aim = 1 - (precision_ - 1) / 2;
        if (passed_.fraction > 0 && failed_.scale < kNone && passed_.scale < failed_.scale) {
            // A step in the error would hold the secant near one end, so it keeps clear of both.
            const double share =
                std::log(aim / passed_.fraction) / std::log(failed_.fraction / passed_.fraction);
            guess_ = passed_.scale * std::pow(failed_.scale / passed_.scale, std::clamp(share, 0.25, 0.75));
            return;
        }
        // Error often falls more slowly than a tolerance does, so each failure in a row steps back further.
        const double exponent = 1.5 * std::pow(1.6, std::max(failures_ - 1, 0));
        const double factor = std::clamp(std::pow(aim / std::max(fraction, 1e-3), exponent), 0.2, 3.0);
        guess_ = scale * (passes ? factor : std::min(factor, std::pow(precision_, -failures_)));
    }

    /// Nothing once the largest scale that passed is near enough.
    [[nodiscard]] std::optional<double> next() const {
        const double scale = guess_ > passed_.scale && guess_ < failed_.scale / std::sqrt(precision_) ? guess_
                             : failed_.scale < kNone ? std::sqrt(passed_.scale * failed_.scale)
                                                     : 0;
        return scale > std::sqrt(precision_) * passed_.scale ? std::optional(scale) : std::nullopt;
    }

private:
    static constexpr double kNone = 1e30;

    struct Point {
        double scale = 0;
        double fraction = 0;
    };

    double precision_;
    Point passed_;
    Point failed_{kNone};
    double guess_ = 1;
    int failures_ = 0;
};

}  // namespace shadelab
