#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

// So slow and so smooth that any lower rate wins, however noisy the clock is.
constexpr const char* kSlowRamp =
    "void mainImage(out vec4 o, vec2 p) { o = vec4(0.002 * p, 0.5, 1);\n"
    "for (int i = 0; i < 300; i++) o.z = 0.5 * o.z + 0.1 * cos(o.z + o.x); }";

TEST(HostCommands, TheWinnerIsTheWrittenFile) {
    const ScratchFolder folder;
    folder.write("a.frag", kSlowRamp);
    const Outcome outcome =
        runShadelab({"tune", "a.frag", "--size", "96x96", "--max-flip", "0.03", "--keep-source", "--budget",
                     "15", "--host", "shadertoy", "--export", "out", "--json"},
                    folder.path());
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    const JsonView tuned(outcome.out);
    const std::string path = tuned["best"]["technique"].text();
    EXPECT_EQ(pathFromUtf8(path), std::filesystem::path("out") / "tuned.json");
    EXPECT_TRUE(contains(contentOf(folder.path() / "out/paste.txt"), "buffer-a.glsl"));
    const JsonView bench(runShadelab({"bench", "a.frag", "-t", "source", "-t", path, "--size", "96x96",
                                      "--budget", "0.1", "--json"},
                                     folder.path())
                             .out);
    EXPECT_LE(bench["results"][1]["flip_covered"].number(), tuned["best"]["flip_covered"].number());
    EXPECT_EQ(runShadelab({"render", path, "--size", "9x9", "-o", "a.png"}, folder.path()).exitCode, 0);
}

TEST(HostCommands, WhatAHostCannotRunIsRefused) {
    const ScratchFolder folder;
    EXPECT_EQ(JsonView(runShadelab({"list", "--json"}).out)["hosts"][0]["name"].text(), "shadertoy");
    const auto refusal = [&](const std::vector<std::string>& arguments) {
        const Outcome outcome = runShadelab(arguments, folder.path());
        EXPECT_EQ(outcome.exitCode, 2);
        return outcome.err;
    };
    EXPECT_TRUE(contains(refusal({"tune", "knot", "--max-flip", "0.03", "--host", "shadertoy"}),
                         "only image shaders"));
    EXPECT_TRUE(contains(refusal({"export", "dunes", "--host", "shadertoi", "-o", "out"}), "did you mean"));
    folder.write("image.glsl", kSlowRamp);
    EXPECT_TRUE(contains(
        refusal({"export", "image.glsl", "-t", "source,rate=half", "--host", "shadertoy", "-o", "."}),
        "would replace"));
    EXPECT_EQ(contentOf(folder.path() / "image.glsl"), kSlowRamp);
    EXPECT_FALSE(std::filesystem::exists(folder.path() / "tuned.json"));
}

TEST(HostCommands, APresetIsTunedForRetroArchOverEveryFrameThatIsGiven) {
    const ScratchFolder folder;
    const std::string preset = SHADELAB_SOURCE_DIR "/tests/retroarch/zoom.glsl";
    const auto run = [&](const std::vector<std::string>& arguments) {
        return runShadelab(arguments, folder.path());
    };
    run({"render", "dunes", "--size", "40x30", "-o", "frames/a.png"});
    run({"render", "knot", "--size", "32x32", "-o", "frames/b.png"});
    const Outcome outcome =
        run({"tune", preset, "-t", "source,GAIN=0.5", "--input", "frames", "--size", "120x90", "--max-flip",
             "0", "--fixed-inputs", "--budget", "2", "--export", "out", "--json"});
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    const JsonView tuned(outcome.out);
    EXPECT_EQ(pathFromUtf8(tuned["best"]["technique"].text()), std::filesystem::path("out") / "tuned.glslp");
    EXPECT_TRUE(contains(tuned["judged"]["channels"][0]["inputs"][0].text(), "b.png"));
    EXPECT_TRUE(contains(contentOf(folder.path() / "out/shaders/zoom.glsl"), "GAIN = 0.5;"));
    EXPECT_TRUE(
        contains(run({"render", "dunes", "--input", "frames", "-o", "a.png"}).err, "for a RetroArch preset"));
}

#ifndef _WIN32
TEST(HostCommands, TheReportEndsWithTheCommandForTheShadersHost) {
    const ScratchFolder folder;
    folder.write("it's $x.frag", kSlowRamp);
    const Outcome outcome = runShadelab(
        {"tune", "it's $x.frag", "--size", "16x16", "--max-flip", "0.03", "--budget", "0.3"}, folder.path());
    const std::string command = outcome.out.substr(outcome.out.rfind("  shadelab tune"));
    folder.write("again.sh", "shadelab() { " + quotedForShell(SHADELAB_PROGRAM) + " \"$@\"; }\n" + command);
    EXPECT_EQ(runProgram({"sh", "again.sh"}, folder.path()).exitCode, 0) << command;
    EXPECT_TRUE(contains(contentOf(folder.path() / "tuned/tuned.json"), "renderpass"));
}
#endif

}  // namespace
}  // namespace shadelab::test
