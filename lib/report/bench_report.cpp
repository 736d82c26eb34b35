#include "report/bench_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "report/comparison_report.hpp"
#include "report/escape.hpp"

namespace shadelab {
namespace {

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string describeClock(const ClockReport& clock) {
    std::vector<std::string> rejected;
    for (const ClockCheck& check : clock.checks) {
        if (!check.trusted) {
            rejected.push_back(check.name);
        }
    }
    return rejected.empty()
               ? clock.name
               : fmt::format("{} ({} disagreed with wall time)", clock.name, join(rejected, ", "));
}

TextTable::Row timingCells(const TechniqueResult& result) {
    const Timing& timing = result.timing;
    if (timing.isEstimated()) {
        return {result.technique, formatMeasure(timing.medianMs.value),
                fmt::format("{:.3f}x", timing.speedup.value), timing.limitedBy};
    }
    const bool reference = timing.verdict == Verdict::Reference;
    return {result.technique,
            formatMeasure(timing.medianMs.value),
            formatMeasure(timing.p95Ms),
            formatMeasure(timing.cpuMs) + (timing.cpuBound ? "*" : ""),
            timing.gpuMs ? formatMeasure(timing.gpuMs->value) : "",
            formatMeasure(timing.fps()),
            fmt::format("{:.3f}x", timing.speedup.value),
            reference ? "" : fmt::format("{:.3f}-{:.3f}", timing.speedup.low, timing.speedup.high)};
}

template <typename Write>
std::string writeSections(const std::vector<Section>& sections, const Write& write,
                          std::string (*escape)(std::string_view)) {
    std::vector<std::string> blocks;
    for (const Section& section : sections) {
        if (!section.facts.empty()) {
            blocks.push_back(write(section.facts));
        }
        if (!section.table.rows.empty()) {
            blocks.push_back(write(section.table));
        }
        if (!section.note.empty()) {
            blocks.push_back(escape(section.note) + '\n');
        }
    }
    return join(blocks, "\n");
}

}  // namespace

std::string subjectOf(const RunConditions& conditions) {
    return conditions.scene + (conditions.estimatedFor ? ", estimated for " + conditions.estimatedFor->name
                                                       : " on " + conditions.device.name);
}

std::vector<Fact> describe(const RunConditions& conditions) {
    const DeviceInfo& device = conditions.device;
    const int msaa = conditions.settings.msaa;
    const Fact scene{
        "Scene",
        fmt::format("{}, {}, {}{}", conditions.scene,
                    conditions.isImageShader ? "an image shader"
                                             : counted(conditions.triangles, "triangle") + ", " +
                                                   counted(conditions.lights, "light"),
                    toString(conditions.settings.size), msaa > 1 ? fmt::format(", {}x MSAA", msaa) : "")};
    if (const std::optional<EstimatedGpu>& gpu = conditions.estimatedFor) {
        return {
            scene,
            {"Estimated for", gpu->name + ". " + gpu->basis},
            {"Validation", gpu->validation},
            {"Drawn on", device.name + (conditions.interrupted
                                            ? ", until you interrupted the run. These are the results so far."
                                            : "")}};
    }
    return {scene,
            {"Device", fmt::format("{}, {}{}", device.name, device.driver,
                                   device.threads > 0 ? ", " + counted(device.threads, "thread") : "")},
            {"Clock", describeClock(conditions.clock)},
            {"Timing",
             fmt::format("{} paired rounds in {:.1f} s, until {}", conditions.rounds, conditions.seconds,
                         conditions.interrupted ? "you interrupted the run. These are the results so far."
                         : conditions.settled   ? "the intervals were tight"
                                                : "the budget was spent")}};
}

std::string toText(const std::vector<Fact>& facts) {
    std::size_t width = 0;
    for (const Fact& fact : facts) {
        width = std::max(width, fact.label.size());
    }
    std::string text;
    for (const Fact& fact : facts) {
        text += fmt::format("{:{}}  {}\n", escapeTerminal(fact.label), width, escapeTerminal(fact.text));
    }
    return text;
}

std::string toMarkdown(const std::vector<Fact>& facts) {
    std::string text;
    for (const Fact& fact : facts) {
        text += fmt::format("- **{}:** {}\n", escapeMarkdown(fact.label), escapeMarkdown(fact.text));
    }
    return text;
}

std::string toText(const std::vector<Section>& sections) {
    return writeSections(
        sections, [](const auto& block) { return toText(block); }, escapeTerminal);
}

std::string toMarkdown(const std::vector<Section>& sections) {
    return writeSections(
        sections, [](const auto& block) { return toMarkdown(block); }, escapeMarkdown);
}

std::string shortNameOfText(const std::string& name) {
    const std::size_t tab = name.rfind(": ");
    return tab != std::string::npos ? name.substr(tab + 2) : toUtf8(pathFromUtf8(name).filename());
}

std::string formatMeasure(double value) {
    const double magnitude = value > 0 ? std::floor(std::log10(value)) : 0;
    return fmt::format("{:.{}f}", value, static_cast<int>(std::clamp(2 - magnitude, 0.0, 9.0)));
}

TextTable resultTable(std::span<const TechniqueResult> results) {
    constexpr auto kRight = TextTable::Align::Right;
    TextTable table{{{"Technique"},
                     {"ms", kRight},
                     {"p95", kRight},
                     {"CPU", kRight},
                     {"GPU", kRight},
                     {"FPS", kRight},
                     {"Speed-up", kRight},
                     {"95% interval", kRight},
                     {"Verdict"},
                     {"FLIP", kRight},
                     {"Patch", kRight},
                     {"PSNR", kRight},
                     {"Max", kRight}}};
    if (!results.empty() && results.front().timing.isEstimated()) {
        const auto verdict = std::ranges::find(table.columns, "Verdict", &TextTable::Column::title);
        table.columns.insert(table.columns.erase(table.columns.begin() + 1, verdict),
                             {{"Estimated ms", kRight}, {"Speed-up", kRight}, {"Limited by"}});
    }
    for (const TechniqueResult& result : results) {
        const ImageError& error = result.error;
        TextTable::Row& row = table.rows.emplace_back(timingCells(result));
        row.insert(
            row.end(),
            {std::string(toString(result.timing.verdict)), fmt::format("{:.4f}", error.flipCovered),
             fmt::format("{:.4f}", error.flipPatch),
             error.psnr ? fmt::format("{:.1f}", *error.psnr) : "exact", std::to_string(error.maxError)});
    }
    return table;
}

TextTable benchTable(const BenchResult& run) {
    TextTable table = resultTable(run.results);
    if (run.floor) {
        table.footer.emplace_back(timingCells(*run.floor)).emplace_back("floor");
    }
    return table;
}

TextTable clockTable(const ClockReport& clock) {
    TextTable table{{{"Clock"}, {"Trusted"}, {"Why"}}};
    for (const ClockCheck& check : clock.checks) {
        table.rows.push_back({check.name, check.trusted ? "yes" : "no", check.reason});
    }
    if (clock.checks.empty() || !clock.checks.back().trusted) {
        table.rows.push_back({clock.name, "yes", clock.reason});
    }
    return table;
}

std::string describeHeadroom(const RunConditions& conditions, const Timing& reference,
                             const std::optional<TechniqueResult>& floor) {
    if (reference.cpuBound) {
        const Size size = sizeToLoadDevice(conditions, reference);
        return "This frame is CPU-bound: its time is that of submitting draw calls, not of shading. " +
               (size == conditions.settings.size ? "Use a heavier scene."
                                                 : "Try --size " + toString(size) + " or larger.");
    }
    if (!floor || conditions.isImageShader) {
        return "";
    }
    const double most = std::max(floor->timing.speedup.value, 1.0);
    return fmt::format("Lighting is {}{:.0f}% of the reference's frame, so {:.1f}x is the most to gain.",
                       floor->timing.cpuBound        ? "at least "
                       : floor->timing.isEstimated() ? "an estimated "
                                                     : "",
                       100 * (1 - 1 / most), most);
}

std::string softwareCaution(const RunConditions& conditions) {
    return conditions.device.isSoftware && !conditions.estimatedFor
               ? "This is a software renderer, and a GPU may rank these otherwise: estimate, profile and "
                 "tune take --gpu."
               : "";
}

std::string benchNote(const BenchResult& run) {
    const auto isCpuBound = [](const TechniqueResult& result) { return result.timing.cpuBound; };
    const bool starred = std::any_of(run.results.begin(), run.results.end(), isCpuBound) ||
                         (run.floor && isCpuBound(*run.floor));
    return std::string(
        trim(describeHeadroom(run.conditions, run.results.front().timing, run.floor) +
             (starred ? " A star marks each CPU-bound row." : "") +
             " FLIP is the mean over covered pixels, and Patch that of the worst 32x32 square. " +
             softwareCaution(run.conditions)));
}

std::vector<Section> benchSections(std::span<const BenchResult> runs) {
    std::vector<Section> sections;
    for (const BenchResult& run : runs) {
        sections.push_back({describe(run.conditions), benchTable(run), benchNote(run)});
    }
    if (runs.size() > 1) {
        sections.push_back(mergedSection(mergeRuns(runs)));
    }
    return sections;
}

std::string benchCsv(std::span<const BenchResult> runs) {
    TextTable table;
    for (const char* title :
         {"technique",   "frames",       "median_ms",  "p95_ms",    "fps",          "speedup",
          "speedup_low", "speedup_high", "verdict",    "flip_mean", "flip_covered", "psnr",
          "max_error",   "floor_ms",     "scene",      "size",      "msaa",         "lights",
          "device",      "clock",        "flip_patch", "cpu_ms",    "gpu_ms",       "bound"}) {
        table.columns.push_back({title});
    }
    for (const BenchResult& run : runs) {
        const RunConditions& conditions = run.conditions;
        for (const auto& [technique, timing, error, image, overFloor, referenceImage] : run.results) {
            table.rows.push_back({technique,
                                  std::to_string(timing.frames),
                                  csvNumber(timing.medianMs.value),
                                  csvNumber(timing.p95Ms),
                                  csvNumber(timing.fps()),
                                  csvNumber(timing.speedup.value),
                                  csvNumber(timing.speedup.low),
                                  csvNumber(timing.speedup.high),
                                  std::string(toString(timing.verdict)),
                                  csvNumber(error.flipMean),
                                  csvNumber(error.flipCovered),
                                  csvNumber(error.psnr),
                                  std::to_string(error.maxError),
                                  run.floor ? csvNumber(run.floor->timing.medianMs.value) : "",
                                  conditions.scene,
                                  toString(conditions.settings.size),
                                  std::to_string(conditions.settings.msaa),
                                  std::to_string(conditions.lights),
                                  conditions.device.name,
                                  conditions.clock.name,
                                  csvNumber(error.flipPatch),
                                  csvNumber(timing.cpuMs),
                                  timing.gpuMs ? csvNumber(timing.gpuMs->value) : "",
                                  timing.cpuBound ? "cpu" : "gpu"});
        }
    }
    return toCsv(table);
}

}  // namespace shadelab
