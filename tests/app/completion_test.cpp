#include <gtest/gtest.h>

#include "core/text.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

/// The kind of answer, then its words, without their help.
std::string completed(const std::string& line) {
    const Outcome outcome = runShadelab({"completion", "bash", "--line", line});
    std::vector<std::string> words;
    for (const std::string_view row : split(trim(outcome.out), '\n')) {
        words.emplace_back(trim(split(row, '\t').front()));
    }
    return join(words, " ");
}

TEST(Completion, KnowsCommandsFlagsScenesAndTechniques) {
    EXPECT_EQ(completed("shadelab ren"), "words render");
    EXPECT_EQ(completed("shadelab render --ren"), "words --renderer");
    EXPECT_EQ(completed("shadelab render knot --renderer "), "words gl cpu");
    EXPECT_EQ(completed("shadelab render --json --msaa 4 sp"), "files sphere spot-room");
    EXPECT_EQ(completed("shadelab render 'my scene.json' -o kn"), "files");
    EXPECT_EQ(completed("shadelab render knot -t fa"), "files fake fast-fake");
    EXPECT_EQ(completed("shadelab render knot -t phong,cu"), "words phong,cull=");
    EXPECT_EQ(completed("shadelab render knot -t phong,cull=both,power=po"),
              "words phong,cull=both,power=poly8");
    EXPECT_EQ(completed("shadelab nonsense "), "words");
}

TEST(Completion, HasAScriptForEachShell) {
    for (const std::string shell : {"bash", "zsh", "fish", "powershell"}) {
        EXPECT_NE(runShadelab({"completion", shell}).out.find("completion " + shell + " --line"),
                  std::string::npos);
    }
    EXPECT_EQ(runShadelab({"completion", "csh"}).exitCode, 2);
}

#ifndef _WIN32
TEST(Completion, GivesBashOnlyThePartAfterAnEqualsSign) {
    const char* script = R"sh(eval "$("$0" completion bash)"
        COMP_LINE='shadelab render -t phong,power=po'
        COMP_POINT=${#COMP_LINE}
        _shadelab "$0" po =
        echo "${COMPREPLY[@]}")sh";
    EXPECT_EQ(runProgram({"bash", "-c", script, SHADELAB_PROGRAM}).out, "poly8\n");
}
#endif

}  // namespace
}  // namespace shadelab::test
