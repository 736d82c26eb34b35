#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

class LoseNothing : public testing::Test {
protected:
    LoseNothing() {
        folder.write("image.frag", kIncluded);
        folder.write("main.frag", kMain);
    }

    [[nodiscard]] Outcome run(const std::vector<std::string>& arguments) const {
        return runShadelab(arguments, folder.path());
    }
    [[nodiscard]] std::string read(const char* name) const { return contentOf(folder.path() / name); }

    static constexpr const char* kIncluded = "float level(vec2 p) { return 0.01 * p.x; }\n";
    static constexpr const char* kMain =
        "#include \"image.frag\"\n"
        "void mainImage(out vec4 o, vec2 p) { o = level(p) + texture(iChannel0, p); }\n";
    ScratchFolder folder;
};

TEST_F(LoseNothing, AnInputIsRefusedAsAnOutputBeforeAnyResult) {
    for (int again = 0; again < 2; ++again) {
        ASSERT_EQ(run({"render", "main.frag", "--size", "8x8", "-o", "a.png"}).exitCode, 0);
    }
    const std::string picture = read("a.png");
    for (const std::vector<std::string>& arguments : std::vector<std::vector<std::string>>{
             {"profile", "main.frag", "--html", "main.frag"},
             {"bench", "main.frag", "--csv", "./image.frag"},
             {"tune", "main.frag", "--max-flip", "0.03", "--html", "image.frag"},
             {"tune", "main.frag", "--max-flip", "0.03", "--export", "."},
             {"export", "main.frag", "-o", "."},
             {"render", "main.frag", "--channel", "0=a.png", "-o", "a.png"},
             {"diff", "a.png", "a.png", "-o", "a.png"}}) {
        const Outcome outcome = run(arguments);
        EXPECT_EQ(outcome.exitCode, 2) << arguments.front();
        EXPECT_TRUE(contains(outcome.err, "which is an input"));
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(read("image.frag") + read("main.frag") + read("a.png"),
              std::string(kIncluded) + kMain + picture);
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 3);
}

TEST_F(LoseNothing, AnExportReplacesAnEarlierOneEvenWithoutItsList) {
    const auto exportWith = [&](const char* channel) {
        return run({"export", "main.frag", "--size", "8x8", "--channel", channel, "-o", "out"});
    };
    ASSERT_EQ(exportWith("0=builtin:black").exitCode, 0);
    const std::string texture = read("out/texture-1.png");
    ASSERT_TRUE(std::filesystem::remove(folder.path() / "out/.shadelab-export"));
    ASSERT_EQ(run({"render", "main.frag", "--size", "8x8", "-o", "a.png"}).exitCode, 0);
    EXPECT_EQ(exportWith("0=a.png").err, "");
    EXPECT_NE(read("out/texture-1.png"), texture);

    folder.write("out/tuned.frag", "mine");
    const Outcome outcome = run({"tune", "main.frag", "--max-flip", "0.03", "--export", "out"});
    EXPECT_TRUE(contains(outcome.err, "out/tuned.frag, which shadelab did not write"));
    EXPECT_EQ(outcome.out, "");
}

#ifndef _WIN32
TEST_F(LoseNothing, CtrlCReportsAndWritesTheResultsSoFar) {
    // The signal is sent once the program has its handler. Two others come and go before that: the forked
    // shell's, and the one that guards the writing of a file, which catches SIGTERM (0x4000) too.
    const std::string script = R"sh(
        ready() {
            [ "/proc/$!/exe" -ef "$1" ] &&
                [ $((0x$(sed -n 's/^SigCgt:.*\(....\)$/\1/p' /proc/$!/status) & 0x4002)) = 2 ]
        }
        "$@" &
        until ready "$1" && sleep 0.05 && ready "$1"; do kill -0 $! || exit 99; sleep 0.05; done
        kill -INT $!; wait $!)sh";
    if (!std::filesystem::exists("/proc/self/status")) {
        GTEST_SKIP() << "nothing tells when the program is ready for the signal";
    }
    for (const auto& [command, flag, value] :
         {std::tuple("bench", "--precision", "0"), {"tune", "--max-flip", "0.03"}}) {
        const Outcome outcome =
            runProgram({"sh", "-c", script, "sh", SHADELAB_PROGRAM, command, "main.frag", flag, value,
                        "--size", "32x32", "--budget", "600", "--json", "--html", "page.html"},
                       folder.path());
        EXPECT_EQ(outcome.exitCode, 130) << outcome.err;
        EXPECT_TRUE(contains(outcome.out, R"("interrupted": true)"));
        EXPECT_TRUE(contains(read("page.html"), "you interrupted the run"));
        std::filesystem::remove(folder.path() / "page.html");
    }
}
#endif

}  // namespace
}  // namespace shadelab::test
