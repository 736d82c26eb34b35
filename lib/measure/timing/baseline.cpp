#include "measure/timing/baseline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

// No interval taken within a run can see how a shared machine's speed changes from one run to the next.
constexpr double kDriftBetweenRuns = 1.5;
constexpr double kDriftOverFloor = 1.05;

Estimate quotient(const Estimate& now, const Estimate& then, double drift) {
    const double value = now.value / then.value;
    const double margin = drift * std::exp(std::hypot(now.spread(), then.spread()));
    return {value, value / margin, value * margin};
}

std::string canonicalTechnique(const std::string& text) {
    try {
        return toString(parseTechnique(text));
    } catch (const InputError&) {
        return text;  // A model file of another machine, or an option of another version.
    }
}

void warnOfDifferences(const RunConditions& now, const RunConditions& then) {
    const auto compare = [](const char* what, const auto& current, const auto& saved) {
        // Only the documented keys need be in a baseline; the rest are read as empty.
        if (current != saved && saved != std::decay_t<decltype(saved)>()) {
            warn(fmt::format("the {} differs from the baseline's: {} now, {} then", what, current, saved));
        }
    };
    compare("device", now.device.name, then.device.name);
    compare("driver", now.device.driver, then.device.driver);
    compare("thread count", now.device.threads, then.device.threads);
    compare("scene", now.scene, then.scene);
    compare("light count", now.lights, then.lights);
    compare("MSAA", now.settings.msaa, then.settings.msaa);
    compare("size", toString(now.settings.size),
            then.settings.size.area() > 0 ? toString(then.settings.size) : "");
}

void compareRuns(const BenchResult& run, const BenchResult& saved, std::vector<BaselineChange>& changes) {
    warnOfDifferences(run.conditions, saved.conditions);
    for (const TechniqueResult& now : run.results) {
        const TechniqueResult* then = findResult(saved, now.technique);
        if (!then) {
            warn(fmt::format("the baseline has no result for \"{}\"", now.technique));
            continue;
        }
        BaselineChange change{
            .technique = now.technique,
            .size = run.conditions.settings.size,
            .lights = run.conditions.lights,
            .baselineMs = then->timing.medianMs.value,
            .currentMs = now.timing.medianMs.value,
            .time = quotient(now.timing.medianMs, then->timing.medianMs, kDriftBetweenRuns)};
        // The time of a CPU-bound frame is that of its draw calls, so only the device's own time is evidence.
        change.cpuBound = now.timing.cpuBound || then->timing.cpuBound;
        if (change.cpuBound && now.timing.gpuMs && then->timing.gpuMs) {
            change.deviceTime = quotient(*now.timing.gpuMs, *then->timing.gpuMs, kDriftBetweenRuns);
        } else if (change.cpuBound) {
            warn(fmt::format(
                "\"{}\" is CPU-bound and has no device time, so the baseline cannot judge its shading",
                now.technique));
        }
        const auto floorShades = [](const BenchResult& one) {
            return !one.floor || !one.floor->timing.cpuBound;
        };
        if (now.overFloor && then->overFloor && !change.cpuBound && floorShades(run) && floorShades(saved)) {
            change.overFloor = quotient(*now.overFloor, *then->overFloor, kDriftOverFloor);
        }
        changes.push_back(change);
    }
}

}  // namespace

double BaselineChange::provenSlowdown() const {
    if (cpuBound) {
        return deviceTime ? deviceTime->low : 1;
    }
    // A floor that got faster is no slowdown, so the frame time itself must have risen as far.
    return std::max(time.low, overFloor ? std::min(overFloor->low, time.value) : 0);
}

const TechniqueResult* findResult(const BenchResult& run, const std::string& technique) {
    const std::string wanted = canonicalTechnique(technique);
    const auto found = std::find_if(run.results.begin(), run.results.end(), [&](const auto& result) {
        return canonicalTechnique(result.technique) == wanted;
    });
    return found == run.results.end() ? nullptr : &*found;
}

std::vector<BaselineChange> compareWithBaseline(std::span<const BenchResult> current,
                                                std::span<const BenchResult> baseline) {
    std::vector<BaselineChange> changes;
    for (const BenchResult& run : current) {
        const RunConditions& now = run.conditions;
        const auto saved = std::find_if(baseline.begin(), baseline.end(), [&](const BenchResult& other) {
            return (current.size() == 1 && baseline.size() == 1) ||
                   (other.conditions.settings.size == now.settings.size &&
                    other.conditions.lights == now.lights);
        });
        if (saved == baseline.end()) {
            warn(fmt::format("the baseline has no run at {} with a light count of {}",
                             toString(now.settings.size), now.lights));
        } else {
            compareRuns(run, *saved, changes);
        }
    }
    if (changes.empty()) {
        throw InputError("nothing that was timed is in the baseline");
    }
    return changes;
}

}  // namespace shadelab
