#include "studies/claim.hpp"

#include <fmt/core.h>

#include <cmath>

namespace shadelab::studies {

std::string show(double value, Unit unit) {
    if (!std::isfinite(value)) {
        return "-";
    }
    const double scaled = unit == Unit::Percent ? 100 * value : value;
    const std::string digits =
        std::abs(scaled) < 999 ? fmt::format("{:.3g}", scaled) : fmt::format("{:.0f}", scaled);
    return digits + (unit == Unit::Percent ? "%" : unit == Unit::Ratio ? "x" : "");
}

std::string show(const Estimate& estimate, Unit unit) {
    const std::string value = show(estimate.value, unit);
    return estimate.low < estimate.high
               ? fmt::format("{} ({} to {})", value, show(estimate.low, unit), show(estimate.high, unit))
               : value;
}

Outcome outcomeOf(const Claim& claim) {
    if (claim.ours.low >= claim.criterion.least && claim.ours.high <= claim.criterion.most) {
        return Outcome::Holds;
    }
    const bool outside = claim.ours.high < claim.criterion.least || claim.ours.low > claim.criterion.most;
    return outside ? Outcome::Fails : Outcome::Unclear;
}

std::string_view toString(Outcome outcome) {
    return outcome == Outcome::Holds ? "holds" : outcome == Outcome::Fails ? "fails" : "unclear";
}

std::string criterionText(const Claim& claim) {
    const std::string least = show(claim.criterion.least, claim.unit);
    const std::string most = show(claim.criterion.most, claim.unit);
    if (std::isinf(claim.criterion.most)) {
        return least + " or more";
    }
    if (std::isinf(claim.criterion.least)) {
        return most + " or less";
    }
    return least == most ? least : least + " to " + most;
}

}  // namespace shadelab::studies
