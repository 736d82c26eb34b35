#include "report/comparison_report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/size_text.hpp"

namespace shadelab {
namespace {

constexpr auto kNumberColumn = TextTable::Align::Right;

double percentGained(double factor) {
    return 100 * (factor - 1);
}

std::string signedPercent(double factor) {
    return fmt::format("{:+.1f}%", percentGained(factor));
}

std::string runLabel(const RunConditions& run) {
    const DeviceInfo& device = run.device;
    return fmt::format("{}; {} at {}, lights: {}{}{}", device.name, run.scene, toString(run.settings.size),
                       run.lights, run.settings.msaa > 1 ? fmt::format(", MSAA: {}", run.settings.msaa) : "",
                       device.threads > 0 ? fmt::format(", threads: {}", device.threads) : "");
}

}  // namespace

Section baselineSection(std::span<const BaselineChange> changes, std::optional<double> failAbove) {
    Section section;
    section.table.columns = {{"Technique"},
                             {"Size", kNumberColumn},
                             {"Lights", kNumberColumn},
                             {"Baseline ms", kNumberColumn},
                             {"Now ms", kNumberColumn},
                             {"Change", kNumberColumn},
                             {"Over floor", kNumberColumn},
                             {"Surely slower by", kNumberColumn},
                             {"Gate"}};
    int failures = 0;
    for (const BaselineChange& change : changes) {
        const bool failed = change.fails(failAbove);
        failures += failed ? 1 : 0;
        section.table.rows.push_back({change.technique, toString(change.size), std::to_string(change.lights),
                                      formatMeasure(change.baselineMs), formatMeasure(change.currentMs),
                                      signedPercent(change.time.value),
                                      change.overFloor ? signedPercent(change.overFloor->value) : "",
                                      change.provenSlowdown() > 1 ? signedPercent(change.provenSlowdown())
                                      : change.cpuBound && !change.deviceTime ? "CPU-bound"
                                                                              : "nothing",
                                      failed ? "FAILED" : "passed"});
    }
    if (failAbove) {
        section.note = fmt::format("{} of {} surely slower than the baseline by more than {}%.", failures,
                                   changes.size(), *failAbove);
    } else {
        section.table.columns.pop_back();
    }
    return section;
}

Json baselineJson(std::span<const BaselineChange> changes, std::optional<double> failAbove) {
    const auto failed = [&](const BaselineChange& change) { return change.fails(failAbove); };
    const auto changeJson = [&](const BaselineChange& change) {
        return Json::object(
            {{"technique", change.technique},
             {"width", change.size.width},
             {"height", change.size.height},
             {"lights", change.lights},
             {"baseline_ms", change.baselineMs},
             {"median_ms", change.currentMs},
             {"change_percent", percentGained(change.time.value)},
             {"over_floor_percent", change.overFloor ? Json(percentGained(change.overFloor->value)) : Json()},
             {"proven_percent", std::max(0.0, percentGained(change.provenSlowdown()))},
             {"bound", change.cpuBound ? "cpu" : "gpu"},
             {"failed", failed(change)}});
    };
    return Json::object({{"fail_above", failAbove},
                         {"failed", std::any_of(changes.begin(), changes.end(), failed)},
                         {"changes", Json::arrayOf(changes, changeJson)}});
}

Section mergedSection(const MergedRuns& merged) {
    Section section;
    section.table.columns = {{"Technique"}};
    for (const RunConditions& run : merged.runs) {
        section.facts.push_back({fmt::format("Run {}", section.facts.size() + 1), runLabel(run)});
        section.table.columns.push_back({section.facts.back().label, kNumberColumn});
    }
    for (const char* title : {"Min benefit", "Mean benefit", "Max benefit"}) {
        section.table.columns.push_back({title, kNumberColumn});
    }
    const MergedTechnique& reference = merged.techniques.front();
    for (const MergedTechnique& technique : merged.techniques) {
        TextTable::Row& row = section.table.rows.emplace_back(1, technique.technique);
        if (&technique == &reference) {
            for (const std::optional<double>& medianMs : technique.medianMs) {
                row.push_back(formatMeasure(medianMs.value_or(0)) + " ms");
            }
            continue;
        }
        for (const std::optional<double>& speedup : technique.speedups) {
            row.push_back(speedup ? fmt::format("{:.3f}x", *speedup) : "");
        }
        const auto [least, mean, greatest] = technique.benefit;
        row.insert(row.end(), {signedPercent(least), signedPercent(mean), signedPercent(greatest)});
    }
    section.note = "Benefit is the gain in frames per second over " + reference.technique + ".";
    return section;
}

std::string mergedCsv(const MergedRuns& merged) {
    TextTable table{
        {{"technique"}, {"min_benefit_percent"}, {"mean_benefit_percent"}, {"max_benefit_percent"}}};
    for (const RunConditions& run : merged.runs) {
        table.columns.push_back({"speedup on " + runLabel(run)});
    }
    for (const MergedTechnique& technique : merged.techniques) {
        TextTable::Row& row = table.rows.emplace_back(1, technique.technique);
        for (const double speedup : {technique.benefit.min, technique.benefit.mean, technique.benefit.max}) {
            row.push_back(csvNumber(percentGained(speedup)));
        }
        std::transform(technique.speedups.begin(), technique.speedups.end(), std::back_inserter(row),
                       csvNumber);
    }
    return toCsv(table);
}

Json mergedJson(const MergedRuns& merged) {
    const auto runJson = [](const RunConditions& run) {
        return Json::object({{"device", run.device.name},
                             {"driver", run.device.driver},
                             {"scene", run.scene},
                             {"width", run.settings.size.width},
                             {"height", run.settings.size.height},
                             {"lights", run.lights}});
    };
    const auto techniqueJson = [](const MergedTechnique& technique) {
        return Json::object({{"technique", technique.technique},
                             {"median_ms", Json::arrayOf(technique.medianMs)},
                             {"speedups", Json::arrayOf(technique.speedups)},
                             {"min_benefit_percent", percentGained(technique.benefit.min)},
                             {"mean_benefit_percent", percentGained(technique.benefit.mean)},
                             {"max_benefit_percent", percentGained(technique.benefit.max)}});
    };
    return Json::document({{"runs", Json::arrayOf(merged.runs, runJson)},
                           {"techniques", Json::arrayOf(merged.techniques, techniqueJson)}});
}

}  // namespace shadelab
