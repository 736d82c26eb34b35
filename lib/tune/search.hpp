#pragma once

#include "tune/budget.hpp"
#include "tune/candidate.hpp"
#include "tune/option_space.hpp"

namespace shadelab {

struct SearchCounts {
    int tried = 0;           ///< Techniques drawn.
    int overBudget = 0;      ///< Those whose error was too large.
    int refused = 0;         ///< Those that the renderer could not draw.
    int unconfirmed = 0;     ///< Would-be finalists that failed in unseen views, or flickered.
    bool exhausted = false;  ///< Nothing was left to try.
};

/// What a search is given.
struct SearchParts {
    const OptionSpace& space;
    Judge& judge;
    Cost& cost;
    EditSource* edits = nullptr;  ///< Null if the user's code is to stay as it is.
    Budget& budget;
    SearchCounts& counts;
};

/// Searches rates, options and edits together, until the budget is spent or nothing is left to try. Returns a
/// few confirmed candidates that seem faster than the reference, from the least error to the fastest.
std::vector<Candidate> search(const Candidate& reference, const SearchParts& parts);

}  // namespace shadelab
