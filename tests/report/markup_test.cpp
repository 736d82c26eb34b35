#include "report/markup.hpp"

#include <gtest/gtest.h>

#include <limits>

#include "report/chart_scale.hpp"
#include "report/check_report.hpp"
#include "report/html.hpp"
#include "report/lobe_report.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

const std::string kMarkupName = "<b a=\"'\">&\x01\xFF</b>";
const std::string kMarkupNameEscaped = "&lt;b a=&quot;&#39;&quot;&gt;&amp;\xEF\xBF\xBD\xEF\xBF\xBD&lt;/b&gt;";

std::size_t timesIn(std::string_view text, std::string_view part) {
    std::size_t count = 0;
    for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) {
        ++count;
    }
    return count;
}

void expectNameStaysText(const std::string& page) {
    EXPECT_GT(timesIn(page, kMarkupNameEscaped), 0U);
    for (const std::string_view raw : {"<b a", "\x01", "\xFF"}) {
        EXPECT_EQ(timesIn(page, raw), 0U);
    }
}

TEST(Markup, KeepsGoodTextAndReplacesWhatXmlForbids) {
    EXPECT_EQ(escapeMarkup("é 光 😀\t\n"), "é 光 😀\t\n");
    EXPECT_EQ(escapeMarkup(kMarkupName), kMarkupNameEscaped);
    // Cut short, overlong, a surrogate, a non-character, past U+10FFFF, a C1 control.
    for (const std::string_view bad : {"\xE5\x85", "\xC0\xBC", "\xE0\x80\xBC", "\xED\xA0\x80", "\xEF\xBF\xBE",
                                       "\xF4\x90\x80\x80", "\xC2\x9B"}) {
        EXPECT_EQ(timesIn(escapeMarkup(bad), "\xEF\xBF\xBD"), bad.size());
    }
}

TEST(Markup, DataUrlsMatchRfc4648) {
    EXPECT_EQ(pngDataUrl("foob"), "data:image/png;base64,Zm9vYg==");
    EXPECT_EQ(pngDataUrl("fooba"), "data:image/png;base64,Zm9vYmE=");
    EXPECT_EQ(pngDataUrl("foo\xFF\xFF\xFE"), "data:image/png;base64,Zm9v///+");
}

TEST(ChartScale, EndsOnRoundTicksAndHoldsZero) {
    EXPECT_EQ(fitScale({}, {3, 17}, 5).ticks, (std::vector<double>{0, 5, 10, 15, 20}));
    EXPECT_EQ(fitScale({}, {-0.6, 1.0000001}, 4).ticks, (std::vector<double>{-1, -0.5, 0, 0.5, 1}));
    EXPECT_EQ(fitScale({"", ChartRange{-25, 30}}, {1000}, 3).ticks, (std::vector<double>{-20, 0, 20}));
    EXPECT_EQ(fitScale({}, {0, std::numeric_limits<double>::infinity()}, 1).ticks,
              (std::vector<double>{0, 1}));
}

TEST(Chart, ALineBreaksWhereItIsNotFinite) {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    const Series line{kMarkupName, {{0, 0}, {1, 1}, {2, nan}, {3, 1}, {4, 0}}};
    const std::string svg =
        toSvg({kMarkupName, kMarkupName, {{kMarkupName, {kMarkupName}, {kMarkupName}, {line}}}});
    expectNameStaysText(svg);
    EXPECT_EQ(timesIn(svg, "nan"), 0U);
    const std::string_view path = std::string_view(svg).substr(svg.find("class=\"line c0\""));
    EXPECT_EQ(timesIn(path.substr(0, path.find('>')), "M"), 2U);
}

TEST(LobeReport, SummarisesPeakWidthAndError) {
    const Lobes lobes{{},
                      {{"a", {{-20, 0}, {-10, 0.6}, {0, 1}, {10, 0.6}, {20, 0}}},
                       {kMarkupName, {{-20, 0}, {-10, 0.25}, {0, 0.8}, {10, 0.8}, {20, 0.1}}}}};
    const TextTable table = lobeSummary(lobes);
    EXPECT_EQ(table.rows[0], (TextTable::Row{"a", "1.0000", "0.0", "20.0"}));
    EXPECT_EQ(table.rows[1], (TextTable::Row{kMarkupName, "0.8000", "5.0", "10.0", "-0.3500", "-10.0"}));
    EXPECT_EQ(lobeValues(lobes).rows[1], (TextTable::Row{"-10", "0.6", "0.25"}));
    EXPECT_EQ(lobeFigure(lobes).charts.size(), 4U);
    expectNameStaysText(toSvg(lobeFigure(lobes)));
}

TechniqueResult pageResult(const std::string& name, double milliseconds, Verdict verdict) {
    TechniqueResult result{name};
    result.timing.medianMs = {milliseconds, milliseconds - 1, milliseconds + 1};
    result.timing.speedup = {10 / milliseconds, 9 / milliseconds, 11 / milliseconds};
    result.timing.verdict = verdict;
    result.image = Image({4, 4}, {static_cast<std::uint8_t>(milliseconds), 0, 0});
    return result;
}

BenchResult pageRun() {
    BenchResult run;
    run.conditions.scene = kMarkupName;
    run.conditions.device.name = kMarkupName;
    run.results = {pageResult("slow", 10, Verdict::Reference), pageResult(kMarkupName, 5, Verdict::Faster),
                   pageResult("lucky", 4, Verdict::Same)};
    return run;
}

TEST(Html, BenchNamesOnlyASureWinnerAndLoadsNothing) {
    const std::string page = benchHtml(std::vector{pageRun()});
    expectNameStaysText(page);
    EXPECT_EQ(timesIn(page, "<h1>" + kMarkupNameEscaped + " is 2.00× as fast as slow"), 1U);
    EXPECT_EQ(timesIn(page, "class=\"wipe\""), 2U);
    EXPECT_EQ(timesIn(page, "class=\"whisker"), 2 * 3U)
        << "three in the wide chart, and three in the narrow one";
    EXPECT_EQ(timesIn(page, "data:image/png"), 7U)
        << "the reference once, then an image, a map and a patch each";
    EXPECT_EQ(timesIn(page, "src="), timesIn(page, "src=\"data:"));
    EXPECT_EQ(timesIn(page, "url("), timesIn(page, "url(data:"));
}

TEST(Html, ASweepNeedsNoImages) {
    std::vector runs{pageRun(), pageRun()};
    for (TechniqueResult& result : runs[1].results) {
        result.image = {};
    }
    const std::string page = benchHtml(runs);
    EXPECT_EQ(timesIn(page, "\"panel wide\"><svg"), 2U);
    EXPECT_EQ(timesIn(page, "class=\"wipe\""), 2U);
}

TEST(Html, TuneSaysWhenNothingWins) {
    const BenchResult run = pageRun();
    TuneResult tuned{{}, run.conditions, 0.03, 4, run.results[0], run.results[0], {}, run.results};
    EXPECT_EQ(timesIn(tuneHtml(tuned), "<h1>Nothing within FLIP 0.03"), 1U);
    tuned.best = run.results[1];
    const std::string page = tuneHtml(tuned);
    expectNameStaysText(page);
    EXPECT_EQ(timesIn(page, "card good"), 1U);
}

TEST(Html, TuneShowsAWinnerWhoseWorstViewHasAnotherSize) {
    BenchResult run = pageRun();
    run.results[1].image = run.results[1].referenceImage = Image({9, 16}, {90, 90, 90});
    const TuneResult tuned{{}, run.conditions, 0.03, 4, run.results[0], run.results[1], {}, run.results};
    EXPECT_EQ(timesIn(tuneHtml(tuned), "card good"), 1U);
}

TEST(CheckReport, EveryFormatCountsCasesAndKeepsNamesAsText) {
    CheckResult check{"suite.json", {}};
    for (const CaseStatus status :
         {CaseStatus::Passed, CaseStatus::Failed, CaseStatus::Failed, CaseStatus::Error}) {
        CaseResult result{{kMarkupName}, status};
        result.problems.assign(status == CaseStatus::Passed ? 0 : 1, kMarkupName);
        result.driver = kMarkupName;
        result.goldenDriver = "older";
        check.cases.push_back(result);
    }
    const std::string junit = checkJunit(check);
    expectNameStaysText(junit);
    expectNameStaysText(checkHtml(check));
    EXPECT_TRUE(test::contains(junit, R"(tests="4" failures="2" errors="1")"));
    EXPECT_EQ(timesIn(junit, "<failure "), 2U);
    EXPECT_EQ(timesIn(junit, "<error "), 1U);
    EXPECT_EQ(checkTally(check), "1 passed, 2 failed, 1 could not be run");
    EXPECT_EQ(driverChanges(check).size(), 1U);
    EXPECT_EQ(timesIn(caseText(check.cases[1]), "\x01"), 0U);
}

}  // namespace
}  // namespace shadelab
