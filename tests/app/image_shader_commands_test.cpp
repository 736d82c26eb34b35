#include "io/images/image_file.hpp"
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
    const JsonView tuned(
        run({"tune", "ripples", "--size", "32x32", "--max-flip", "0.03", "--budget", "1", "--json"}));
    EXPECT_TRUE(tuned["best"]["technique"].text().starts_with("source"));

    EXPECT_TRUE(
        contains(runShadelab({"export", "image.frag", "-o", "."}, folder.path()).err, "would replace"));
    EXPECT_EQ(contentOf(folder.path() / "image.frag"), kShader);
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
