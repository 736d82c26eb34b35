#pragma once

#include "tune/archive.hpp"
#include "tune/search.hpp"

namespace shadelab {

/// What a move is to be tried from.
struct Origin {
    int id = 0;
    double speedup = 1;
    double errorBudgetFraction = 0;
};

struct TrialOutcome {
    enum class Kind { Refused, Wrong, Slower, Kept, Wins };

    Kind kind = Kind::Refused;
    Candidate candidate;
    bool isWrongAnyway = false;  ///< Its tolerances are not the cause.
    bool ranOutOfTime = false;
};

/// About the fraction of the error budget that the tolerance which a move loosens is to blame for.
double usedByLoosened(const Move& move, const Origin& origin);

/// Takes one move from a first glance to a place in the archive, and drops it as soon as it cannot win. On
/// the way its tolerances are fitted to the error budget.
TrialOutcome runTrial(const Move& move, const Origin& origin, const SearchParts& parts, Archive& archive);

}  // namespace shadelab
