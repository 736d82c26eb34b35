#pragma once

#include "measure/timing/baseline.hpp"
#include "measure/timing/merge.hpp"
#include "report/bench_report.hpp"
#include "report/json.hpp"

// Reports that set one run against others.
namespace shadelab {

/// `failAbove` is in percent; without it nothing fails.
Section baselineSection(std::span<const BaselineChange> changes, std::optional<double> failAbove);
Json baselineJson(std::span<const BaselineChange> changes, std::optional<double> failAbove);

/// A column of speed-ups for each run, then the least, mean and greatest benefit.
Section mergedSection(const MergedRuns& merged);
std::string mergedCsv(const MergedRuns& merged);
Json mergedJson(const MergedRuns& merged);

}  // namespace shadelab
