#include <gtest/gtest.h>

#include "tests/support/program.hpp"

namespace shadelab {
namespace {

TEST(StudyCommand, PrintsThePapersFiguresAndWritesItsPage) {
    const test::ScratchFolder folder;
    const test::Outcome outcome = test::runShadelab(
        {"study", "schroecker", "--quick", "--size", "32x32", "--renderer", "cpu", "-o", "out"},
        folder.path());
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    EXPECT_TRUE(test::contains(outcome.out, "81%"));
    EXPECT_TRUE(test::contains(test::contentOf(folder.path() / "out/schroecker.md"), "CPU, 32x32"));
}

TEST(StudyCommand, RefusesABadNameOrFolderBeforeAnyWork) {
    const test::ScratchFolder folder;
    folder.write("taken", "");
    const test::Outcome misspelt = test::runShadelab({"study", "bonelo", "-o", "out"}, folder.path());
    EXPECT_EQ(misspelt.exitCode, 2);
    EXPECT_TRUE(test::contains(misspelt.err, "bonello"));
    const test::Outcome blocked = test::runShadelab({"study", "all", "-o", "taken"}, folder.path());
    EXPECT_EQ(blocked.exitCode, 2);
    EXPECT_TRUE(test::contains(blocked.err, "cannot write taken/"));
    EXPECT_EQ(blocked.out, "");
}

}  // namespace
}  // namespace shadelab
