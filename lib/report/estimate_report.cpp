#include "report/estimate_report.hpp"

#include <fmt/core.h>

#include "core/size_text.hpp"
#include "report/bench_json.hpp"

namespace shadelab {
namespace {

struct CompilerColumn {
    const char* title;  ///< Null for one that only JSON has.
    const char* key;
    int CompilerReport::*member;
};

constexpr CompilerColumn kCompilerColumns[] = {
    {"Instructions", "instructions", &CompilerReport::instructions},
    {"Registers", "vector_registers", &CompilerReport::vectorRegisters},
    {"Waves", "waves_per_simd", &CompilerReport::wavesPerSimd},
    {nullptr, "scalar_registers", &CompilerReport::scalarRegisters},
    {nullptr, "vector_instructions", &CompilerReport::vectorInstructions},
    {nullptr, "transcendentals", &CompilerReport::transcendentals},
    {nullptr, "taps", &CompilerReport::taps},
    {nullptr, "branches", &CompilerReport::branches},
    {nullptr, "inverse_throughput", &CompilerReport::inverseThroughput}};

double percentOfChange(const EstimateChange& change) {
    return 100 * (change.currentMs / change.baselineMs - 1);
}

Section passSection(const EstimatedTechnique& result) {
    constexpr auto kRight = TextTable::Align::Right;
    Section section{{}, {{{"Pass of " + result.technique}, {"Estimated ms", kRight}, {"Limited by"}}}};
    for (const PassCost& pass : result.cost.passes) {
        section.table.rows.push_back({pass.name, formatMeasure(pass.ms), std::string(pass.limitedBy())});
    }
    for (const CompilerColumn& column : kCompilerColumns) {
        if (column.title == nullptr || result.compiled.empty()) {
            continue;
        }
        section.table.columns.push_back({column.title, kRight});
        for (std::size_t pass = 0; pass < result.compiled.size(); ++pass) {
            const std::optional<CompilerReport>& report = result.compiled[pass];
            section.table.rows[pass].push_back(report ? std::to_string((*report).*column.member) : "refused");
        }
    }
    return section;
}

Json passCostJson(const EstimatedTechnique& result, std::size_t index) {
    const PassCost& pass = result.cost.passes[index];
    Json units = Json::object();
    for (std::size_t unit = 0; unit < kGpuUnitNames.size(); ++unit) {
        units.set(kGpuUnitNames[unit], pass.unitMs[unit]);
    }
    Json work = Json::object();
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        if (pass.work.values[kind] > 0) {
            work.set(kWorkRows[kind].name, pass.work.values[kind]);
        }
    }
    Json compiler;
    if (index < result.compiled.size() && result.compiled[index]) {
        compiler = Json::object();
        for (const CompilerColumn& column : kCompilerColumns) {
            compiler.set(column.key, (*result.compiled[index]).*column.member);
        }
    }
    return Json::object({{"name", pass.name},
                         {"estimated_ms", pass.ms},
                         {"limited_by", pass.limitedBy()},
                         {"busy_ms", units},
                         {"work", work},
                         {"compiler", compiler}});
}

}  // namespace

std::vector<Section> estimateSections(const EstimateResult& run) {
    std::vector<Section> sections = {
        {describe(run.conditions),
         resultTable(std::vector<TechniqueResult>(run.results.begin(), run.results.end()))}};
    for (const EstimatedTechnique& result : run.results) {
        if (result.cost.passes.size() > 1 || !result.compiled.empty()) {
            sections.push_back(passSection(result));
        }
    }
    sections.back().note =
        "Every time here is estimated, and none was measured. Trust the order and the ratios more than the "
        "milliseconds.";
    if (!run.results.front().compiled.empty()) {
        sections.back().note +=
            " Instructions, vector registers and waves for each SIMD are from AMD's compiler, which counts "
            "every branch, and a loop's body once.";
    } else if (!run.compilerNote.empty()) {
        sections.back().note +=
            fmt::format(" AMD's compiler was not asked for its figures: {}.", run.compilerNote);
    }
    return sections;
}

Json estimateJson(const EstimateResult& run) {
    Json document = Json::document();
    addConditions(document, run.conditions);
    return document.set("results", Json::arrayOf(run.results, [](const EstimatedTechnique& result) {
                            Json passes = Json::array();
                            for (std::size_t index = 0; index < result.cost.passes.size(); ++index) {
                                passes.push(passCostJson(result, index));
                            }
                            return toJson(result).set("passes", passes);
                        }));
}

Section calibrationSection(const CalibrationResult& result) {
    const Gpu& gpu = result.gpu;
    Section section{describe(result.timed.conditions),
                    {{{"Work"}, {"Picoseconds", TextTable::Align::Right}, {"Source"}}}};
    section.facts.push_back(
        {"Waves", fmt::format("{} pixels, which {} branches that they do not take", toString(gpu.traits.wave),
                              gpu.traits.skipsBranches ? "skip" : "also run")});
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        const std::string name(kWorkRows[kind].name);
        section.table.rows.push_back({name, formatMeasure(gpu.picoseconds.values[kind]),
                                      gpu.sourceOf.contains(name) ? "timed" : "assumed"});
    }
    return section;
}

Section baselineSection(std::span<const EstimateChange> changes, std::optional<double> failAbove) {
    constexpr auto kRight = TextTable::Align::Right;
    Section section{{},
                    {{{"Technique"},
                      {"Estimated then", kRight},
                      {"Estimated now", kRight},
                      {"Change", kRight},
                      {"Status"}}}};
    for (const EstimateChange& change : changes) {
        section.table.rows.push_back({change.technique, formatMeasure(change.baselineMs),
                                      formatMeasure(change.currentMs),
                                      fmt::format("{:+.1f}%", percentOfChange(change)),
                                      !failAbove                ? ""
                                      : change.fails(failAbove) ? "FAIL"
                                                                : "ok"});
    }
    return section;
}

Json baselineJson(std::span<const EstimateChange> changes, std::optional<double> failAbove) {
    const auto fails = [&](const EstimateChange& change) { return change.fails(failAbove); };
    const auto changeJson = [&](const EstimateChange& change) {
        return Json::object({{"technique", change.technique},
                             {"baseline_ms", change.baselineMs},
                             {"estimated_ms", change.currentMs},
                             {"change_percent", percentOfChange(change)},
                             {"failed", fails(change)}});
    };
    return Json::object({{"fail_above", failAbove},
                         {"failed", std::ranges::any_of(changes, fails)},
                         {"changes", Json::arrayOf(changes, changeJson)}});
}

}  // namespace shadelab
