#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "measure/timing/bench.hpp"
#include "report/json.hpp"

namespace shadelab {

/// A result without its errors.
Json timingJson(const TechniqueResult& result);
/// Null unless the reference is CPU-bound.
Json suggestedSizeJson(const RunConditions& conditions, const Timing& reference);
Json toJson(const TechniqueResult& result);

/// Sets `clock`, `clock_reason` and `clock_checks` in an object.
void addClock(Json& object, const ClockReport& clock);
/// Sets the scene, the device, the size and the clock in an object.
void addConditions(Json& object, const RunConditions& conditions);

/// The first run at the top level and, if there are more, all of them under `sweep`.
Json benchJson(std::span<const BenchResult> runs);

/// The runs of a file that benchJson wrote, with their conditions and times only. Throws InputError.
std::vector<BenchResult> readBenchFile(const std::filesystem::path& path);

}  // namespace shadelab
