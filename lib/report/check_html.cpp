#include <fmt/core.h>

#include <set>

#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "report/check_report.hpp"
#include "report/html.hpp"
#include "report/html_page.hpp"

namespace shadelab {
namespace {

TextTable caseTable(const CheckResult& check) {
    TextTable table{{{"Case"}, {"Status"}}};
    for (const char* title : {"Size", "Max error", "Mean error", "FLIP", "Patch", "ms"}) {
        table.columns.push_back({title, TextTable::Align::Right});
    }
    for (const CaseResult& result : check.cases) {
        TextTable::Row row{result.spec.name, std::string(toString(result.status)),
                           result.size.area() == 0 ? "" : toString(result.size)};
        if (result.error) {
            row.insert(row.end(), {std::to_string(result.error->maxError),
                                   fmt::format("{:.3f}", result.error->meanError),
                                   fmt::format("{:.4f}", result.error->flipMean),
                                   fmt::format("{:.4f}", result.error->flipPatch)});
        }
        row.resize(table.columns.size());
        row.back() = fmt::format("{:.0f}", result.seconds * 1000);
        table.rows.push_back(row);
    }
    return table;
}

std::vector<Fact> checkFacts(const CheckResult& check) {
    std::vector<Fact> facts;
    std::set<std::string> seen{""};
    for (const CaseResult& result : check.cases) {
        if (seen.insert(result.driver).second) {
            facts.push_back({"Driver", result.driver});
        }
    }
    for (const std::string& change : driverChanges(check)) {
        facts.push_back({"Note", change});
    }
    return facts;
}

void addFailureCard(HtmlPage& page, const CaseResult& result) {
    const CasePictures& pictures = result.pictures;
    page.beginCard(
        result.spec.name,
        fmt::format("{} · {}\n{}", result.spec.scene, result.spec.technique, join(result.problems, "\n")),
        HtmlPage::Tone::Bad);
    if (result.error) {
        page.addWipe(page.share({"golden", pictures.golden}), {"actual", pictures.actual});
        page.addPicture({fmt::format("difference × {}", kCheckDifferenceGain), pictures.difference});
        page.addPicture({"FLIP map, with the place that failed marked", pictures.flip});
        page.addPicture({"that place: golden, actual", pictures.patch});
        page.addTable(worstPixelTable(result.worstPixels));
    } else {
        page.addPicture({"golden", pictures.golden});
        page.addPicture({"actual", pictures.actual});
    }
    page.endCard();
}

}  // namespace

std::string checkHtml(const CheckResult& check) {
    const std::size_t bad = check.count(CaseStatus::Failed) + check.count(CaseStatus::Error);
    HtmlPage page("check", toUtf8(check.suite), checkTally(check),
                  bad > 0 ? HtmlPage::Tone::Bad : HtmlPage::Tone::Good);
    page.addFacts(checkFacts(check));
    if (bad > 0) {
        page.addHeading("Failures");
        page.addFlipKey();
        for (const CaseResult& result : check.cases) {
            if (!result.problems.empty()) {
                addFailureCard(page, result);
            }
        }
    }
    if (bad < check.cases.size()) {
        page.addHeading(bad > 0 ? "The other goldens" : "Goldens");
        page.beginGallery();
        for (const CaseResult& result : check.cases) {
            if (result.problems.empty()) {
                page.addPicture({result.spec.name, result.pictures.golden});
            }
        }
        page.endGallery();
    }
    page.addHeading("All cases");
    page.addTable(caseTable(check));
    return page.finish();
}

}  // namespace shadelab
