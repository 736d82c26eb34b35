#include "measure/regression/suite.hpp"

#include <gtest/gtest.h>

#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

Suite versionOneSuite() {
    return readSuite(SHADELAB_SOURCE_DIR "/tests/measure/suite-v1.json");
}

TEST(SuiteFile, VersionOneKeepsItsMeaning) {
    const Suite suite = versionOneSuite();
    const std::filesystem::path folder = suite.file.parent_path();
    ASSERT_EQ(suite.cases.size(), 3U);

    const SuiteCase& ball = suite.cases[0];
    EXPECT_EQ(ball.scene, toUtf8(folder / "ball.json"));
    EXPECT_EQ(ball.technique, "phong");
    EXPECT_EQ(ball.size, (Size{256, 256}));
    EXPECT_EQ(ball.golden, folder / "pictures/ball.png");

    const SuiteCase& inherits = suite.cases[1];
    EXPECT_EQ(std::tuple(inherits.scene, inherits.technique, inherits.msaa, inherits.seconds),
              std::tuple("knot", "", 4, 1.5));
    EXPECT_EQ(inherits.size, (Size{64, 48}));
    EXPECT_EQ(inherits.golden, folder / "golden/Knot-as-it-comes.png");
    EXPECT_EQ(std::tuple(inherits.tolerance.maxError, inherits.tolerance.flipMean), std::tuple(3, 0.02));

    const SuiteCase& own = suite.cases[2];
    EXPECT_EQ(std::tuple(own.renderer, own.msaa, own.seconds), std::tuple(RendererKind::Cpu, 1, 0.0));
    EXPECT_EQ(own.scene, toUtf8(folder / "models/part.obj"));
    EXPECT_EQ(std::tuple(own.tolerance.maxError, own.tolerance.outliers, own.tolerance.meanError,
                         own.tolerance.flipMean),
              std::tuple(3, 10U, 0.1, 0.005));
}

TEST(SuiteFile, FaultsAreNamed) {
    const test::ScratchFolder folder;
    for (const auto& [text, cause] : std::initializer_list<std::pair<const char*, const char*>>{
             {R"({"version": 2, "future": 1})", "version 1"},
             {R"({"cases": []})", "no \"cases\""},
             {R"({"case": []})", "did you mean \"cases\""},
             {R"({"cases": [{"name": "a", "scene": "knot", "goldn": "a.png"}]})", "did you mean \"golden\""},
             {R"({"tolerance": {"flp": 1}})", "did you mean \"flip\""},
             {R"({"tolerance": {"max": -1}})", "tolerance.max"},
             {R"({"size": "big"})", "big"},
             {R"({"cases": [{"name": "a"}]})", "\"scene\""},
             {R"({"scene": "knot", "cases": [{"name": "a"}, {"name": "a"}]})", "another case is named"},
             {R"({"scene": "knot", "cases": [{"name": "a"}, {"name": "b", "golden": "./golden/A.png"}]})",
              "already"},
             {R"({"cases": [{"name": "a", "scene": "a.json", "golden": "a.json"}]})", ".png"}}) {
        const std::filesystem::path file = folder.write("suite.json", text);
        EXPECT_TRUE(test::contains(test::refusalOf([&] { readSuite(file); }), cause)) << text;
    }
}

TEST(SuiteFile, FilterAndOverrides) {
    Suite suite = versionOneSuite();
    EXPECT_TRUE(test::contains(test::refusalOf([&] { filterSuite(suite, {"ball", "teapot"}); }), "teapot"));
    filterSuite(suite, {"BALL", "knot"});
    ASSERT_EQ(suite.cases.size(), 2U);
    overrideSuite(suite, {.size = "8x9", .renderer = "cpu"});
    EXPECT_EQ(suite.cases[0].size, (Size{8, 9}));
    EXPECT_EQ(std::tuple(suite.cases[1].renderer, suite.cases[1].msaa), std::tuple(RendererKind::Cpu, 4));
}

TEST(SuiteFile, FileNamesAreSafeAndDistinct) {
    EXPECT_EQ(safeFileStem("phong,power=schlick"), "phong-power-schlick");
    EXPECT_EQ(safeFileStem("../..\\C:/a b?"), "C-a-b");
    EXPECT_EQ(safeFileStem(".."), "_");
    EXPECT_EQ(safeFileStem("Nul"), "Nul_");
    EXPECT_EQ(safeFileStem(std::string(119, 'a') + "光光"), std::string(119, 'a') + "光");

    const test::ScratchFolder folder;
    const Suite suite = readSuite(folder.write(
        "s.json", R"({"scene": "knot", "cases": [{"name": "a/b"}, {"name": "A b", "golden": "c.png"}]})"));
    EXPECT_EQ(suite.cases[1].fileStem, "A-b-2");
}

}  // namespace
}  // namespace shadelab
