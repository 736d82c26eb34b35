#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

class EstimateCommand : public testing::Test {
protected:
    EstimateCommand() { writeShader(40); }

    void writeShader(int iterations) const {
        folder.write(
            "a.frag",
            "void mainImage(out vec4 o, vec2 p) {\n    o = p.xyxy / 64.0;\n    for (int i = 0; i < " +
                std::to_string(iterations) +
                "; ++i)\n        o = abs(sin(o.yzwx + 0.1));\n    o.r = fract(0.3 * p.x);\n}\n");
    }
    [[nodiscard]] Outcome run(const std::vector<std::string>& arguments) const {
        return runShadelab(arguments, folder.path());
    }
    [[nodiscard]] Outcome estimate(std::vector<std::string> more) const {
        more.insert(more.begin(), {"estimate", "a.frag", "--skip-compiler"});
        return run(more);
    }

    ScratchFolder folder;
};

TEST_F(EstimateCommand, EveryListedGpuEstimatesAndSaysThatItDoes) {
    const std::vector<JsonView> gpus = JsonView(run({"list", "--json"}).out)["gpus"].items();
    EXPECT_EQ(gpus.size(), 5U);
    for (const JsonView& gpu : gpus) {
        EXPECT_FALSE(gpu["basis"].text().empty());
        const Outcome outcome = estimate({"--gpu", gpu["name"].text(), "-t", "source", "-t",
                                          "source,rate=half", "--size", "512x512", "--json"});
        EXPECT_TRUE(contains(outcome.out, R"("estimated": true)"));
        EXPECT_FALSE(contains(outcome.out, "median_ms"));
        const JsonView results = JsonView(outcome.out)["results"];
        EXPECT_EQ(results[0]["limited_by"].text(), "arithmetic");
        EXPECT_DOUBLE_EQ(results[1]["speedup"].number(),
                         results[0]["estimated_ms"].number() / results[1]["estimated_ms"].number());
        EXPECT_GT(results[1]["speedup"].number(), 2);
        EXPECT_LT(results[1]["speedup"].number(), 4);
        EXPECT_GT(results[1]["max_error"].number(), 0);
    }
    EXPECT_TRUE(contains(estimate({"--gpu", "steam-deck"}).out, "Estimated ms"));
}

TEST_F(EstimateCommand, TheGateHasNoNoise) {
    folder.write("base.json", estimate({"--gpu", "steam-deck", "--json"}).out);
    const auto gate = [&](const char* percent, const char* gpu = "steam-deck") {
        return estimate({"--gpu", gpu, "--baseline", "base.json", "--fail-above", percent});
    };
    EXPECT_EQ(gate("0").exitCode, 0);
    writeShader(42);
    EXPECT_EQ(gate("4").exitCode, 1);
    EXPECT_EQ(gate("6").exitCode, 0);
    EXPECT_TRUE(contains(gate("6", "mali-g31").err, "base.json is for steam-deck"));
    EXPECT_TRUE(
        contains(run({"bench", "a.frag", "--baseline", "base.json"}).err, "make the file with bench --json"));
}

TEST_F(EstimateCommand, ProfileAndTuneSayEstimatedEverywhere) {
    for (std::vector<std::string> arguments : std::vector<std::vector<std::string>>{
             {"profile"}, {"tune", "--max-flip", "0.05", "--budget", "2"}}) {
        arguments.insert(arguments.end(),
                         {"a.frag", "--size", "96x64", "--gpu", "powervr-ge8300", "--html", "page.html"});
        const std::string text = run(arguments).out;
        for (const std::string& report : {text, contentOf(folder.path() / "page.html")}) {
            EXPECT_TRUE(contains(report, "Estimated for"));
            EXPECT_FALSE(contains(report, "95% interval"));
        }
        arguments.emplace_back("--json");
        EXPECT_TRUE(contains(run(arguments).out, R"("estimated": true)"));
    }
}

TEST_F(EstimateCommand, ACalibratedFileIsAGpuAndItsFaultsAreNamed) {
    const Outcome calibrated = run({"calibrate", "--size", "32x32", "--budget", "0.1", "--name", "mine"});
    ASSERT_EQ(calibrated.exitCode, 0) << calibrated.err;
    EXPECT_EQ(JsonView(estimate({"--gpu", "gpu.json", "--json"}).out)["gpu"].text(), "mine");

    const std::string file = contentOf(folder.path() / "gpu.json");
    for (const auto& [from, to, cause] :
         {std::tuple("\"sine\"", "\"sinus\"", "did you mean \"sine\""),
          {"\"source\": \"timed\"", "\"source\": \"hearsay\"", "not among the sources"},
          {"\"version\": 1", "\"version\": 2", "reads version 1"}}) {
        folder.write("bad.json",
                     std::string(file).replace(file.find(from), std::string_view(from).size(), to));
        EXPECT_TRUE(contains(estimate({"--gpu", "bad.json"}).err, cause));
    }
    EXPECT_TRUE(contains(estimate({"--gpu", "steamdeck"}).err, "did you mean \"steam-deck\""));
    EXPECT_TRUE(contains(run({"estimate", "knot", "--gpu", "steam-deck", "--renderer", "cpu"}).err,
                         "leave out --renderer cpu"));
    folder.write("scene.json", "{}");
    EXPECT_TRUE(contains(run({"calibrate", "-o", "scene.json"}).err, "would be lost"));
}

}  // namespace
}  // namespace shadelab::test
