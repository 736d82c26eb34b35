#pragma once

#include "tune/budget.hpp"
#include "tune/candidate.hpp"

namespace shadelab {

/// The fastest version of the user's code that looks right with the reference's own options, so that it can
/// take the place of their file. It is the winner's code, unless a faster one can be confirmed in little
/// time.
std::optional<Candidate> findDropIn(const Candidate& reference, const Candidate& winner,
                                    std::span<const EditedModel> offers, Judge& judge, const Budget& budget);

}  // namespace shadelab
