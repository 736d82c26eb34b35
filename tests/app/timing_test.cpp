#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

class TimingCommand : public testing::Test {
protected:
    Outcome run(const char* command, std::vector<std::string> flags) const {
        flags.insert(flags.begin(), {command, "coarse-sphere"});
        return runShadelab(flags, folder.path());
    }
    Outcome quickBench(std::vector<std::string> flags) const {
        flags.insert(flags.end(), {"--size", "32x32", "--budget", "0.1"});
        return run("bench", flags);
    }
    [[nodiscard]] std::string file(const char* name) const { return contentOf(folder.path() / name); }

    ScratchFolder folder;
};

TEST_F(TimingCommand, BenchWritesEveryFormat) {
    const Outcome outcome = quickBench({"-t", "phong", "-t", "lambert,rate=pixel", "--json", "--csv", "a.csv",
                                        "--markdown", "a.md", "--html", "out/a.html"});
    const JsonView document = JsonView(outcome.out);
    EXPECT_EQ(outcome.exitCode, 0);
    EXPECT_NE(document["device"].text(), "");
    EXPECT_NE(document["clock"].text(), "");
    const std::vector<JsonView> results = document["results"].items();
    ASSERT_EQ(results.size(), 2U);
    EXPECT_EQ(results[0]["verdict"].text(), "reference");
    EXPECT_TRUE(results[0]["psnr"].isNull());
    EXPECT_EQ(results[1]["technique"].text(), "lambert,rate=pixel");
    EXPECT_GE(results[1]["frames"].number(), 3);
    EXPECT_GE(results[1]["p95_ms"].number(), results[1]["median_ms"].number());
    EXPECT_LT(results[1]["speedup_ci"][0].number(), results[1]["speedup"].number());
    EXPECT_GT(results[1]["flip_covered"].number(), results[1]["flip_mean"].number());
    EXPECT_GT(results[1]["flip_patch"].number(), 0);
    EXPECT_GT(results[1]["cpu_ms"].number(), 0);
    EXPECT_GT(results[1]["max_error"].number(), 0);
    EXPECT_TRUE(contains(file("a.csv"), "\n\"lambert,rate=pixel\","));
    EXPECT_TRUE(contains(file("a.md"), "| no lighting"));
    EXPECT_TRUE(contains(file("out/a.html"), "lambert,rate=pixel"));
}

TEST_F(TimingCommand, ASweepCanBeMergedWithAVersionOneFile) {
    const Outcome sweep = run("bench", {"-t", "blinn-phong", "--sweep-size", "16x16,32x32", "--sweep-lights",
                                        "1,2", "--budget", "0.1", "--json"});
    const std::vector<JsonView> points = JsonView(sweep.out)["sweep"].items();
    ASSERT_EQ(points.size(), 4U);
    EXPECT_EQ(points[3]["width"].number(), 32);
    EXPECT_EQ(points[3]["lights"].number(), 2);
    folder.write("sweep.json", sweep.out);
    folder.write("old.json", contentOf(SHADELAB_SOURCE_DIR "/tests/app/baseline-v1.json"));
    const Outcome merged = runShadelab({"bench", "--merge", "old.json", "sweep.json"}, folder.path());
    EXPECT_TRUE(contains(merged.out, "Run 5  Min benefit  Mean benefit  Max benefit"));
}

TEST_F(TimingCommand, AVersionOneBaselineIsStillRead) {
    folder.write("old.json", contentOf(SHADELAB_SOURCE_DIR "/tests/app/baseline-v1.json"));
    const Outcome outcome = quickBench({"--baseline", "old.json", "--fail-above", "1e9", "--json"});
    EXPECT_EQ(outcome.exitCode, 0);
    EXPECT_EQ(JsonView(outcome.out)["baseline"]["changes"].items().size(), 2U);
}

TEST_F(TimingCommand, TheGateFailsAgainstAnImpossiblyFastDevice) {
    folder.write("fast.json", R"({"version": 1, "device": "imaginary", "results": [
        {"technique": "phong", "median_ms": 1e-9, "speedup": 1}]})");
    const Outcome outcome =
        run("bench", {"--baseline", "fast.json", "--fail-above", "10", "--size", "32x32", "--budget", "0.4"});
    EXPECT_EQ(outcome.exitCode, 1);
    EXPECT_TRUE(contains(outcome.out, "FAILED"));
    EXPECT_TRUE(contains(outcome.err, "device differs"));
    EXPECT_TRUE(contains(quickBench({"--baseline", "fast.json", "-t", "ggx"}).err, "no result for ggx"));
}

TEST_F(TimingCommand, TuneKeepsToTheErrorBudgetAndExportsItsWinner) {
    const Outcome outcome = run("tune", {"--max-flip", "0.05", "--budget", "1", "--size", "32x32", "--json",
                                         "--export", "shaders", "--html", "a.html"});
    const JsonView document = JsonView(outcome.out);
    EXPECT_EQ(outcome.exitCode, 0);
    const std::string best = document["best"]["technique"].text();
    EXPECT_LE(document["best"]["flip_covered"].number(), 0.05);
    EXPECT_EQ(document["pareto"].items().back()["technique"].text(), best);
    EXPECT_TRUE(contains(file("shaders/inputs.md"), best));
    EXPECT_TRUE(contains(file("a.html"), best));
}

TEST_F(TimingCommand, ADeviceIsChosenByNumberOrByName) {
    const JsonView info(runShadelab({"info", "--json"}).out);
    const std::string name = info["devices"][0]["name"].text();
    for (const std::string& device : {std::string("0"), name}) {
        EXPECT_EQ(JsonView(quickBench({"-t", "phong", "--device", device, "--json"}).out)["device"].text(),
                  name);
    }
    const Outcome outcome = quickBench({"--device", "no such card"});
    EXPECT_EQ(outcome.exitCode, 2);
    EXPECT_TRUE(contains(outcome.err, "0: " + name));
}

TEST_F(TimingCommand, BadUsageIsRefusedBeforeAnyTiming) {
    folder.write("file", "");
    const auto expectRefused = [&](const char* command, const std::vector<std::string>& flags,
                                   const char* cause) {
        const Outcome outcome = run(command, flags);
        EXPECT_EQ(outcome.exitCode, 2) << cause;
        EXPECT_TRUE(contains(outcome.err, cause));
        EXPECT_EQ(outcome.out, "");
    };
    expectRefused("bench", {"--budget", "0"}, "--budget");
    expectRefused("bench", {"phong"}, "its own -t");
    expectRefused("bench", {"--fail-above", "5"}, "needs --baseline");
    expectRefused("bench", {"--baseline", "missing.json"}, "missing.json");
    expectRefused("bench", {"--sweep-lights", "1,x"}, "not \"x\"");
    expectRefused("bench", {"--csv", "file/a.csv"}, "cannot write");
    expectRefused("bench", {"--merge", "-t", "phong"}, "times nothing");
    expectRefused("tune", {}, "--max-flip");
    expectRefused("tune", {"--max-flip", "-1"}, "from 0 to 1");
    expectRefused("tune", {"--max-flip", "0.1", "--export", "file"}, "cannot write");
}

}  // namespace
}  // namespace shadelab::test
