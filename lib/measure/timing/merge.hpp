#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/timing/bench.hpp"

namespace shadelab {

/// The least, mean and greatest of some speed-ups.
struct Benefit {
    double min = 0;
    double mean = 0;
    double max = 0;
};

struct MergedTechnique {
    std::string technique;
    std::vector<std::optional<double>> medianMs;  ///< For each run; nothing where it was not timed.
    std::vector<std::optional<double>> speedups;  ///< For each run, over the common reference.
    Benefit benefit;
};

/// Runs on several devices, or at the points of a sweep, side by side.
struct MergedRuns {
    std::vector<RunConditions> runs;
    std::vector<MergedTechnique> techniques;  ///< The first is the reference.
};

/// Takes the reference of the first of at least one run. Throws InputError if another did not time it.
MergedRuns mergeRuns(std::span<const BenchResult> runs);

}  // namespace shadelab
