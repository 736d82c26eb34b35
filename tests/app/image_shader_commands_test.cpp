#include "io/images/image_file.hpp"
#include "measure/image/image_metrics.hpp"
#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

constexpr const char* kShader = R"(#define LEVEL 0.2
void mainImage(out vec4 o, vec2 p) { o = vec4(LEVEL, iMouse.y / 255.0, texture(iChannel0, p).a, 1); })";

TEST(ImageShaderCommands, RenderBenchCheckAndTuneTakeAShaderAsTheScene) {
    const ScratchFolder folder;
    folder.write("image.frag", kShader);
    folder.write("suite.json", R"({"cases": [{"name": "a", "scene": "image.frag", "size": "8x8"}]})");
    const auto run = [&](const std::vector<std::string>& arguments) {
        const Outcome outcome = runShadelab(arguments, folder.path());
        EXPECT_EQ(outcome.exitCode, 0) << outcome.err;
        return outcome.out;
    };
    run({"render", "image.frag", "--mouse", "3,9", "--channel", "0=builtin:black", "-o", "a.png"});
    EXPECT_EQ(readImage(folder.path() / "a.png"), Image({1280, 720}, {51, 9, 255}));

    const JsonView bench(run({"bench", "image.frag", "-t", "source", "-t", "source,define.LEVEL=0.6",
                              "--size", "32x32", "--budget", "0.2", "--json"}));
    EXPECT_EQ(bench["results"][1]["max_error"].number(), 102);
    run({"check", "suite.json", "--update"});
    EXPECT_EQ(readImage(folder.path() / "golden/a.png").at(0, 0).r, 51);
    // So slow and so smooth that any lower rate wins, however noisy the clock is.
    folder.write("smooth.frag",
                 "void mainImage(out vec4 o, vec2 p) { o = vec4(0.002 * p, 0.5, 1);\n"
                 "for (int i = 0; i < 300; i++) o.z = 0.5 * o.z + 0.1 * cos(o.z + o.x); }");
    const JsonView tuned(run({"tune", "smooth.frag", "--size", "96x96", "--max-flip", "0.03", "--keep-source",
                              "--budget", "15", "--json"}));
    EXPECT_TRUE(tuned["best"]["technique"].text().starts_with("source,rate="));
    EXPECT_LE(tuned["best"]["flip_covered"].number(), 0.03);

    EXPECT_TRUE(
        contains(runShadelab({"export", "image.frag", "-o", "."}, folder.path()).err, "would replace"));
    EXPECT_EQ(contentOf(folder.path() / "image.frag"), kShader);
}

TEST(ImageShaderCommands, ProfileProbeAndTuneKeepTheirContracts) {
    const ScratchFolder folder;
    folder.write("a.frag", R"(float work(float x) {  // </pre><b>
    for (int i = 0; i < 300; i++) x = 0.5 * x + 0.1 * cos(x);
    return x;
}
void mainImage(out vec4 o, vec2 p) {
    o = vec4(work(p.x) + 0.1 * sqrt(p.y - 1.0));
})");
    const auto run = [&](std::vector<std::string> arguments, int exitCode = 0) {
        arguments.insert(arguments.end(), {"--size", "32x32", "--json"});
        const Outcome outcome = runShadelab(arguments, folder.path());
        EXPECT_EQ(outcome.exitCode, exitCode) << outcome.err;
        return outcome.out;
    };
    const JsonView profile(run({"profile", "a.frag", "--budget", "0.5", "--html", "a.html"}));
    EXPECT_EQ(profile["functions"][1]["name"].text(), "work");
    EXPECT_EQ(profile["functions"][1]["line"].number(), 1);
    EXPECT_LE(profile["functions"][1]["share_ci"][0].number(), profile["functions"][1]["share"].number());
    EXPECT_EQ(profile["max_iterations"].number(), 300);
    EXPECT_TRUE(contains(contentOf(folder.path() / "a.html"), "&lt;/pre&gt;&lt;b&gt;"));

    EXPECT_EQ(
        JsonView(run({"probe", "a.frag", "--pixel", "2,0", "--line", "6", "--value", "p"}))["values"][0][1]
            .number(),
        31.5);
    EXPECT_EQ(JsonView(run({"probe", "a.frag", "--nan"}, 1))["origins"][0]["pixels"].number(), 32);
    run({"probe", "a.frag", "--line", "6"}, 2);
    run({"profile", "sphere", "--renderer", "cpu"}, 2);
    const JsonView passes(
        run({"profile", "sphere", "-t", "phong,prepass=on", "--budget", "0.2", "--html", "b.html"}));
    EXPECT_EQ(passes["passes"][2]["name"].text(), "Lights each pixel that passes the depth test");

    const JsonView tuned(
        run({"tune", "a.frag", "--max-flip", "0.03", "--single-pass", "--budget", "15", "--export", "out"}));
    // The loop has converged long before its end, so most of it can go at no cost in error.
    ASSERT_FALSE(tuned["edits"].items().empty());
    // Its alpha varies, so that is kept.
    EXPECT_EQ(tuned["best"]["technique"].text(),
              toUtf8(std::filesystem::path("out") / "tuned.frag,keep-alpha=on"));
    EXPECT_TRUE(contains(contentOf(folder.path() / "out/changes.diff"), "\n-"));
    EXPECT_TRUE(contains(contentOf(folder.path() / "out/tuned.frag"), "// </pre><b>"));
    EXPECT_EQ(tuned["drop_in"]["speedup"].number(), tuned["best"]["speedup"].number());
    EXPECT_GT(tuned["judged"]["times"].items().back().number(), 290);
    EXPECT_EQ(tuned["judged"]["sizes"][0]["width"].number(), 32);
    EXPECT_TRUE(contains(tuned["conclusion"].text(), "As a drop-in file"));
    run({"render", "a.frag", "-t", tuned["best"]["technique"].text(), "-o", "best.png"});
    run({"render", "a.frag", "-o", "source.png"});
    EXPECT_LE(compareImages(readImage(folder.path() / "source.png"), readImage(folder.path() / "best.png"))
                  .error.flipCovered,
              0.03);
}

TEST(ImageShaderCommands, ExportsAreValidGlsl) {
    if (runProgram({"glslangValidator", "--version"}).exitCode != 0) {
        GTEST_SKIP() << "glslangValidator is not installed";
    }
    const ScratchFolder folder;
    for (const auto& [scene, technique] : {std::pair("dunes", "source,rate=adaptive"),
                                           {"ripples", "source,rate=adaptive"},
                                           {"aurora", "source,rate=half"}}) {
        for (const char* dialect : {"330", "300es"}) {
            const std::string out = std::string(scene) + dialect;
            ASSERT_EQ(
                runShadelab({"export", scene, "-t", technique, "--glsl", dialect, "-o", out}, folder.path())
                    .exitCode,
                0);
            const JsonView frame(contentOf(folder.path() / out / "frame.json"));
            std::vector<std::string> command = {"glslangValidator"};
            for (const JsonView& program : frame["programs"].items()) {
                command.insert(command.end(), {program["vertex"].text(), program["fragment"].text()});
            }
            const Outcome outcome = runProgram(command, folder.path() / out);
            EXPECT_EQ(outcome.exitCode, 0) << outcome.out;
        }
    }
    const JsonView passes = JsonView(contentOf(folder.path() / "ripples330/frame.json"))["passes"];
    EXPECT_EQ(passes[0]["textures"][0]["target"].text(), "buffer-a");
    EXPECT_EQ(readImage(folder.path() / "ripples330" / passes[1]["textures"][1]["image"].text()).size,
              (Size{256, 256}));
}

}  // namespace
}  // namespace shadelab::test
