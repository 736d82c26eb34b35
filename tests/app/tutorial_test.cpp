#include "core/text.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {

#ifndef _WIN32
namespace {

// The tutorial's shell blocks as one script. It opens no window, draws its shader small, and spends a second
// on each budget.
std::string tutorialScript() {
    const std::string page = readText(pathFromUtf8(SHADELAB_SOURCE_DIR) / "docs/tutorial.md");
    std::string script = "set -e\nshadelab() { " + quotedForShell(SHADELAB_PROGRAM) + " \"$@\"; }\n";
    bool inShell = false;
    for (const std::string_view line : split(page, '\n')) {
        if (line.starts_with("```")) {
            inShell = line == "```sh";
        } else if (inShell && !line.starts_with("shadelab view")) {
            std::string command(line);
            if (const std::size_t flag = command.find("--budget "); flag != std::string::npos) {
                command.replace(flag, command.find(' ', flag + 9) - flag, "--budget 1");
            }
            if (const std::size_t size = command.find("320x180"); size != std::string::npos) {
                command.replace(size, 7, "32x18");
            }
            if (const std::size_t pixel = command.find("160,90"); pixel != std::string::npos) {
                command.replace(pixel, 6, "16,9");
            }
            script += command + '\n';
        }
    }
    return script;
}

}  // namespace

TEST(Tutorial, ItsCommandsRunInOrder) {
    const ScratchFolder folder;
    folder.write("model.obj",
                 "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nv 0 0 0.4\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n");
    folder.write("tutorial.sh", tutorialScript());
    const Outcome outcome = runProgram({"sh", "tutorial.sh"}, folder.path());
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    EXPECT_TRUE(contains(contentOf(folder.path() / "fast/tuned.frag"), "mainImage"));
    EXPECT_TRUE(contains(contentOf(folder.path() / "toy/image.glsl"), "mainImage"));
    EXPECT_GT(readImage(folder.path() / "golden/enamel.png").at(192, 192).r, 100);
    EXPECT_TRUE(contains(contentOf(folder.path() / "shaders/shader.frag"), "powerPoly8"));
    EXPECT_TRUE(contains(contentOf(folder.path() / "results.xml"), "failures=\"0\""));
    EXPECT_TRUE(contains(contentOf(folder.path() / "bench.html"), "fast-fake"));
}
#endif

}  // namespace shadelab::test
