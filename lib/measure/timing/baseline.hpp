#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/timing/bench.hpp"

namespace shadelab {

/// One technique's frame time now, against a saved run.
struct BaselineChange {
    std::string technique;
    Size size;
    std::size_t lights = 0;
    double baselineMs = 0;
    double currentMs = 0;
    /// Now over then, in an interval that also allows for the machine's drift between runs.
    Estimate time;
    /// The same in units of each run's floor, which cancels most of that drift.
    std::optional<Estimate> overFloor;
    bool cpuBound = false;  ///< In either run. Only `deviceTime` can then prove a slowdown.
    std::optional<Estimate> deviceTime;

    /// The largest slowdown that the statistics support, as a factor; 1 or less is none.
    [[nodiscard]] double provenSlowdown() const;
    /// Whether it is surely slower by more than `percent`; never, without one.
    [[nodiscard]] bool fails(std::optional<double> percent) const {
        return percent && provenSlowdown() > 1 + *percent / 100;
    }
};

/// The result for that technique, however it was spelled, or null.
const TechniqueResult* findResult(const BenchResult& run, const std::string& technique);

/// Pairs the runs by size and light count, unless each side has only one. Warns of a different device, of
/// other conditions, and of what has no counterpart; throws InputError if nothing has one.
std::vector<BaselineChange> compareWithBaseline(std::span<const BenchResult> current,
                                                std::span<const BenchResult> baseline);

}  // namespace shadelab
