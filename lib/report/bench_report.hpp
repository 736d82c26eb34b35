#pragma once

#include <span>
#include <string>
#include <vector>

#include "measure/timing/bench.hpp"
#include "report/text_table.hpp"

// A span of runs is one run, or the points of a sweep.
namespace shadelab {

/// A line of a report's heading: "Device", "llvmpipe".
struct Fact {
    std::string label;
    std::string text;
};

/// "knot on llvmpipe"
std::string subjectOf(const RunConditions& conditions);
std::vector<Fact> describe(const RunConditions& conditions);
std::string toText(const std::vector<Fact>& facts);
std::string toMarkdown(const std::vector<Fact>& facts);

/// Frame time, FPS, speed-up, verdict and image error, rounded for reading.
TextTable resultTable(std::span<const TechniqueResult> results);
/// The same, with the floor as its footer.
TextTable benchTable(const BenchResult& run);

/// A tab's name, or a file's without its folder.
std::string shortNameOfText(const std::string& name);

/// Three significant digits, or more before the point.
std::string formatMeasure(double value);

/// Each clock that was tried, and how it fared.
TextTable clockTable(const ClockReport& clock);

/// A part of a report, which may be written as text or as Markdown. Any member may be empty.
struct Section {
    std::vector<Fact> facts;
    TextTable table;
    std::string note;
};

std::string toText(const std::vector<Section>& sections);
std::string toMarkdown(const std::vector<Section>& sections);

/// How much of the frame is lighting or, for a CPU-bound frame, what to do about that.
std::string describeHeadroom(const RunConditions& conditions, const Timing& reference,
                             const std::optional<TechniqueResult>& floor);
/// Empty unless the times were measured on a software renderer.
std::string softwareCaution(const RunConditions& conditions);
/// What goes under a run's table.
std::string benchNote(const BenchResult& run);

/// A section for each run and, for a sweep, a summary.
std::vector<Section> benchSections(std::span<const BenchResult> runs);
/// A row for each technique of each run, without the floor.
std::string benchCsv(std::span<const BenchResult> runs);

}  // namespace shadelab
