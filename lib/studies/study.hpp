#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/progress.hpp"
#include "render/renderer.hpp"
#include "report/bench_report.hpp"
#include "studies/claim.hpp"

// The papers' experiments, run again on this device.
namespace shadelab::studies {

struct StudyOptions {
    double budgetSeconds = 8;  ///< For each comparison of speeds.
    std::optional<Size> size;  ///< Otherwise each scene's own.
    std::optional<int> msaa;   ///< Otherwise the paper's.
    double seconds = 0;        ///< Into the scenes' animation.
    int threads = 0;           ///< For the CPU renderer; 0 means one for each core.
    Progress progress;
};

struct StudyTable {
    std::string title;
    TextTable table;
};

struct StudyFigure {
    std::string file;  ///< Its name, ending in .png or .svg.
    std::string caption;
    std::string content;
};

struct StudyResult {
    std::string name;
    std::vector<Fact> facts;
    std::vector<Claim> claims;
    std::vector<StudyTable> tables;
    std::vector<StudyFigure> figures;
};

std::vector<std::string> studyNames();

/// Draws on `device`, except that what needs a scanline runs on the CPU renderer. Throws InputError.
StudyResult runStudy(std::string_view name, Renderer& device, const StudyOptions& options);

/// The claims, each with the paper's figure beside ours, and the tables behind them.
std::string toText(const StudyResult& result);

/// Writes the figures, NAME.md and NAME.json.
void writeStudy(const StudyResult& result, const std::filesystem::path& folder);
/// Refuses, before a study runs, a folder in which its reports could not be written.
void checkStudyFolder(const std::string& name, const std::filesystem::path& folder);

}  // namespace shadelab::studies
