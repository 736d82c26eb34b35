#pragma once

#include <string>
#include <vector>

#include "report/bench_report.hpp"
#include "report/json.hpp"
#include "tune/tune.hpp"

namespace shadelab {

/// What the user's own file gains by itself, and what its edits may spoil. Empty if there is no such file.
std::string describeEditedFile(const TuneResult& tune);

/// The conditions, and what was searched.
std::vector<Fact> describe(const TuneResult& tune);
/// One sentence that names the winner, or says that nothing beat the reference.
std::string conclusion(const TuneResult& tune);
/// The reference, then the rest of the Pareto front.
std::vector<TechniqueResult> frontWithReference(const TuneResult& tune);
TextTable frontTable(const TuneResult& tune);

/// Each edit of the winner, with what it saved and what it cost.
TextTable editTable(const TuneResult& tune);

std::string tuneText(const TuneResult& tune);
Json tuneJson(const TuneResult& tune);

}  // namespace shadelab
