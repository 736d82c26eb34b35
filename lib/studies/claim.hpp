#pragma once

#include <limits>
#include <string>
#include <string_view>

#include "measure/timing/statistics.hpp"

namespace shadelab::studies {

enum class Unit { Number, Ratio, Percent };

/// With three significant digits; a Percent is given as a share of 1.
std::string show(double value, Unit unit = Unit::Number);
/// The same, followed by the interval if there is one.
std::string show(const Estimate& estimate, Unit unit);

/// A value that has no sampling error, such as a count.
inline Estimate exactly(double value) {
    return {value, value, value};
}

/// The values for which a claim holds, ends included.
struct Criterion {
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();
};

/// Something that a paper says, and what was measured here.
struct Claim {
    std::string source;  ///< "Table 2".
    std::string quantity;
    std::string paper;  ///< The paper's own figure, or its words where it gives none.
    Estimate ours;
    Unit unit = Unit::Number;
    Criterion criterion;
};

enum class Outcome { Holds, Fails, Unclear };

/// Unclear unless the whole interval is on one side of the criterion.
Outcome outcomeOf(const Claim& claim);
std::string_view toString(Outcome outcome);
std::string criterionText(const Claim& claim);

}  // namespace shadelab::studies
