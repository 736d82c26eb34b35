#include "measure/timing/merge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "measure/timing/baseline.hpp"

namespace shadelab {
namespace {

MergedTechnique mergeTechnique(const std::string& technique, std::span<const BenchResult> runs,
                               std::span<const double> referenceSpeedups) {
    MergedTechnique merged{technique};
    merged.medianMs.resize(runs.size());
    merged.speedups.resize(runs.size());
    std::vector<double> known;
    for (std::size_t index = 0; index < runs.size(); ++index) {
        if (const TechniqueResult* result = findResult(runs[index], technique)) {
            known.push_back(result->timing.speedup.value / referenceSpeedups[index]);
            merged.speedups[index] = known.back();
            merged.medianMs[index] = result->timing.medianMs.value;
        }
    }
    const auto [least, greatest] = std::minmax_element(known.begin(), known.end());
    const double mean = std::accumulate(known.begin(), known.end(), 0.0) / static_cast<double>(known.size());
    merged.benefit = {*least, mean, *greatest};
    return merged;
}

}  // namespace

MergedRuns mergeRuns(std::span<const BenchResult> runs) {
    const std::string& reference = runs.front().results.front().technique;
    MergedRuns merged;
    std::vector<double> referenceSpeedups;
    BenchResult distinct;
    for (const BenchResult& run : runs) {
        const TechniqueResult* own = findResult(run, reference);
        if (!own) {
            throw InputError(fmt::format("run {} ({}) did not time \"{}\", the reference of the first",
                                         merged.runs.size() + 1, run.conditions.device.name, reference));
        }
        if (run.conditions.scene != runs.front().conditions.scene) {
            warn(fmt::format("merging different scenes: {} and {}", runs.front().conditions.scene,
                             run.conditions.scene));
        }
        merged.runs.push_back(run.conditions);
        referenceSpeedups.push_back(own->timing.speedup.value);
        for (const TechniqueResult& result : run.results) {
            if (!findResult(distinct, result.technique)) {
                distinct.results.push_back({result.technique});
            }
        }
    }
    for (const TechniqueResult& result : distinct.results) {
        merged.techniques.push_back(mergeTechnique(result.technique, runs, referenceSpeedups));
    }
    return merged;
}

}  // namespace shadelab
