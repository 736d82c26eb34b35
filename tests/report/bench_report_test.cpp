#include "report/bench_report.hpp"

#include <gtest/gtest.h>

#include "report/bench_json.hpp"
#include "report/comparison_report.hpp"
#include "report/tune_report.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

BenchResult sampleRun(int side) {
    BenchResult run;
    run.conditions = {.scene = "=knot", .device = {.name = "<GPU>"}, .settings = {{side, side}}, .lights = 2};
    run.results.push_back({"phong", {.medianMs = {20, 16, 25}}});
    run.results.push_back(
        {"a|b.glsl", {.medianMs = {10, 10, 10}, .speedup = {2, 1.9, 2.1}, .verdict = Verdict::Faster}});
    run.results.back().overFloor = {2, 1.5, 3};
    run.floor = {"no lighting", {.medianMs = {5, 5, 5}, .speedup = {4, 4, 4}}};
    return run;
}

TEST(BenchReport, ShowsTheFloorBeneathAndKeepsNamesAsText) {
    const std::vector<BenchResult> runs{sampleRun(64)};
    const std::string text = toText(benchSections(runs));
    EXPECT_TRUE(test::contains(text, "2.000x   1.900-2.100  faster"));
    EXPECT_TRUE(test::contains(text, "-\nno lighting"));
    EXPECT_TRUE(test::contains(text, "Lighting is 75%"));
    EXPECT_TRUE(test::contains(toMarkdown(benchSections(runs)), "&lt;GPU&gt;"));
    EXPECT_TRUE(test::contains(toMarkdown(benchSections(runs)), "| a\\|b.glsl"));
    EXPECT_TRUE(test::contains(benchCsv(runs), "100,2,1.9,2.1,faster,0,0,,0,5,'=knot,64x64"));
}

TEST(BenchReport, ASweepIsReadBackFromItsJson) {
    const test::ScratchFolder folder;
    const std::vector<BenchResult> runs{sampleRun(64), sampleRun(128)};
    const std::vector<BenchResult> saved = readBenchFile(folder.write("a.json", benchJson(runs).dump()));
    ASSERT_EQ(saved.size(), 2U);
    EXPECT_EQ(saved[1].conditions.settings.size, (Size{128, 128}));
    EXPECT_EQ(saved[1].conditions.lights, 2U);
    EXPECT_DOUBLE_EQ(saved[1].results[0].timing.medianMs.low, 16);
    EXPECT_DOUBLE_EQ(saved[1].results[1].overFloor.value_or(Estimate()).high, 3);
    EXPECT_TRUE(test::contains(toText({mergedSection(mergeRuns(saved))}), "+100.0%"));
}

TEST(BenchReport, RefusesFilesThatAreNotItsOwn) {
    const test::ScratchFolder folder;
    const auto refusal = [&](const char* json) {
        return test::refusalOf([&] { readBenchFile(folder.write("a.json", json)); });
    };
    EXPECT_TRUE(test::contains(refusal("[]"), "a.json"));
    EXPECT_TRUE(test::contains(refusal(R"({"version": 2})"), "reads version 1"));
    EXPECT_TRUE(test::contains(refusal(R"({"version": 1, "nodes": []})"), "no \"results\""));
    EXPECT_TRUE(test::contains(
        refusal(R"({"version": 1, "results": [{"technique": "phong", "median_ms": 0}]})"), "median_ms"));
}

TEST(TuneReport, SaysWhenNothingBeatsTheReference) {
    TuneResult tune;
    tune.reference = tune.best = sampleRun(64).results[0];
    EXPECT_TRUE(test::contains(tuneText(tune), "Nothing beats the reference, phong"));
    tune.best = sampleRun(64).results[1];
    EXPECT_TRUE(test::contains(tuneText(tune), "Best: a|b.glsl is 2.00x"));
}

}  // namespace
}  // namespace shadelab
