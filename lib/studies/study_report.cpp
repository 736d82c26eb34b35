#include <fmt/core.h>

#include "core/path.hpp"
#include "io/files.hpp"
#include "io/output_folder.hpp"
#include "report/escape.hpp"
#include "report/json.hpp"
#include "studies/study.hpp"

namespace shadelab::studies {
namespace {

TextTable claimTable(const std::vector<Claim>& claims) {
    TextTable table{{{"Source"}, {"Quantity"}, {"Paper"}, {"Here"}, {"Holds at"}, {"Claim"}}};
    for (const Claim& claim : claims) {
        table.rows.push_back({claim.source, claim.quantity, claim.paper, show(claim.ours, claim.unit),
                              criterionText(claim), std::string(toString(outcomeOf(claim)))});
    }
    return table;
}

std::string studyMarkdown(const StudyResult& result) {
    std::string page = fmt::format(
        "# Study: {}\n\n{}\n## Claims\n\nRanges in brackets are 95% intervals. A claim is unclear when its "
        "interval reaches both sides of its criterion.\n\n{}",
        result.name, toMarkdown(result.facts), toMarkdown(claimTable(result.claims)));
    for (const StudyTable& table : result.tables) {
        page += fmt::format("\n## {}\n\n{}", escapeMarkdown(table.title), toMarkdown(table.table));
    }
    page += "\n## Figures\n";
    for (const StudyFigure& figure : result.figures) {
        page += fmt::format("\n![{0}]({0})\n\n{1}\n", figure.file, escapeMarkdown(figure.caption));
    }
    return page;
}

Json claimJson(const Claim& claim) {
    return Json::object({{"source", claim.source},
                         {"quantity", claim.quantity},
                         {"paper", claim.paper},
                         {"ours", claim.ours.value},
                         {"ours_ci", Json::array({claim.ours.low, claim.ours.high})},
                         {"holds_within", Json::array({claim.criterion.least, claim.criterion.most})},
                         {"outcome", toString(outcomeOf(claim))}});
}

Json studyTableJson(const StudyTable& table) {
    const auto cells = [](const TextTable::Row& row) { return Json::arrayOf(row); };
    return Json::object({{"title", table.title},
                         {"columns", cells(table.table.titles())},
                         {"rows", Json::arrayOf(table.table.rows, cells)}});
}

Json studyJson(const StudyResult& result) {
    Json facts = Json::object();
    for (const Fact& fact : result.facts) {
        facts.set(fact.label, fact.text);
    }
    const auto figureJson = [](const StudyFigure& figure) {
        return Json::object({{"file", figure.file}, {"caption", figure.caption}});
    };
    return Json::document({{"study", result.name},
                           {"facts", facts},
                           {"claims", Json::arrayOf(result.claims, claimJson)},
                           {"tables", Json::arrayOf(result.tables, studyTableJson)},
                           {"figures", Json::arrayOf(result.figures, figureJson)}});
}

/// Release 0.1 kept no list of its files, but each study's JSON names its figures.
bool isFromReleasedStudy(const std::filesystem::path& file) {
    const std::string stem = toUtf8(file.stem());
    const std::string study = stem.substr(0, stem.find('-'));
    const std::filesystem::path json = file.parent_path() / pathFromUtf8(study + ".json");
    return opensWith(json, fmt::format(R"("study": "{}")", study)) &&
           (file == json || opensWith(file, "# Study: " + study) ||
            readEarlierOutput(json).find('"' + toUtf8(file.filename()) + '"') != std::string::npos);
}

}  // namespace

std::string toText(const StudyResult& result) {
    std::string text = shadelab::toText(result.facts);
    for (const StudyTable& table : result.tables) {
        text += fmt::format("\n{}\n{}", table.title, shadelab::toText(table.table));
    }
    return text + "\n" + shadelab::toText(claimTable(result.claims));
}

void writeStudy(const StudyResult& result, const std::filesystem::path& folder) {
    OutputFolder output(folder, "study", isFromReleasedStudy);
    for (const StudyFigure& figure : result.figures) {
        output.add(folder / pathFromUtf8(figure.file), figure.content);
    }
    output.add(folder / pathFromUtf8(result.name + ".md"), studyMarkdown(result));
    output.add(folder / pathFromUtf8(result.name + ".json"), studyJson(result).dump());
    output.write();
}

void checkStudyFolder(const std::string& name, const std::filesystem::path& folder) {
    const OutputFolder output(folder, "study", isFromReleasedStudy);
    output.check(folder / (name + ".md"));
    output.check(folder / (name + ".json"));
}

}  // namespace shadelab::studies
