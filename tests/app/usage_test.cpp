#include "io/images/image_file.hpp"
#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {

TEST(Usage, BadUsageNamesTheCauseAndExitsWithTwo) {
    const ScratchFolder folder;
    folder.write("broken.json", "{\"nodes\": [");
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
        {{"rendr"}, "did you mean \"render\""},
        {{"render", "knot"}, "--output is required"},
        {{"render", "knot", "-o", "a.png", "--sise", "8x8"}, "did you mean \"--size\""},
        {{"render", "knot", "extra", "-o", "a.png"}, "\"extra\""},
        {{"render", "missing.obj", "-o", "a.png"}, "missing.obj"},
        {{"render", "broken.json", "-o", "a.png"}, "broken.json"},
        {{"render", "knot", "-o", "broken.json"}, ".png"},
        {{"render", "knot", "-o", "a.png", "-t", "phnog"}, "did you mean \"phong\""},
        {{"render", "knot", "-o", "a.png", "-t", "phong,rate=segment"}, "--renderer cpu"},
        {{"render", "knot", "-o", "a.png", "--time", "nan"}, "--time takes a number"},
        {{"render", "knot", "-o", "a.png", "--size", "0x5"}, "0x5"},
        {{"render", "knot", "-o", "a.png", "--renderer", "gpu"}, "did you mean \"cpu\""},
        {{"render", "knot", "-o", "a.png", "--camera", "1,2,3"}, "--camera"},
    };
    for (const auto& [arguments, cause] : cases) {
        const Outcome outcome = runShadelab(arguments, folder.path());
        EXPECT_EQ(outcome.exitCode, 2) << cause;
        EXPECT_TRUE(contains(outcome.err, cause));
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_FALSE(std::filesystem::exists(folder.path() / "a.png"));
}

TEST(Usage, HelpAndVersionAreResults) {
    EXPECT_TRUE(contains(runShadelab({"--version"}).out, "shadelab "));
    const Outcome help = runShadelab({"render", "--help"});
    EXPECT_EQ(help.exitCode, 0);
    EXPECT_TRUE(contains(help.out, "--msaa"));
}

TEST(List, NamesScenesModelsAndOptions) {
    const JsonView list(runShadelab({"list", "--json"}).out);
    EXPECT_EQ(list["version"].number(), 1);
    EXPECT_EQ(list["scenes"].items().size(), 8U);
    EXPECT_EQ(list["options"].items().at(0)["values"].items().at(1)["name"].text(), "schlick");
    EXPECT_TRUE(contains(runShadelab({"list"}).out, "fast-fake"));
}

TEST(Info, NamesTheDeviceAndTheClock) {
    const JsonView info(runShadelab({"info", "--json"}).out);
    EXPECT_NE(info["device"].text(), "");
    EXPECT_NE(info["clock_reason"].text(), "");
    EXPECT_GE(info["limits"]["tangent_space_lights"].number(), 4);
}

TEST(Render, WritesThePictureAndCountsItsPixels) {
    const ScratchFolder folder;
    const Outcome outcome = runShadelab(
        {"render", "sphere", "--size", "60x40", "--msaa", "999", "-o", "шар.png", "--json"}, folder.path());
    ASSERT_EQ(outcome.exitCode, 0) << outcome.err;
    EXPECT_TRUE(contains(outcome.err, "using its maximum"));
    EXPECT_EQ(readImage(folder.path() / pathFromUtf8("шар.png")).size, (Size{60, 40}));
    const JsonView counts(outcome.out);
    EXPECT_GT(counts["covered_pixels"].number(), 300);
    EXPECT_EQ(counts["lit_samples"].number(), counts["covered_pixels"].number());
}

#ifdef __linux__
TEST(Render, WithoutOpenGlExitsWithThreeAndKeepsTheOldPicture) {
    const ScratchFolder folder;
    const std::filesystem::path old = folder.write("a.png", "earlier");
    const std::string noDrivers = "__EGL_VENDOR_LIBRARY_FILENAMES=none.json ";
    const Outcome outcome = runShadelab({"render", "sphere", "-o", "a.png"}, folder.path(), noDrivers);
    EXPECT_EQ(outcome.exitCode, 3);
    EXPECT_TRUE(contains(outcome.err, "no usable OpenGL"));
    EXPECT_EQ(contentOf(old), "earlier");
}

TEST(Render, AFullDiskKeepsTheOldPicture) {
    const ScratchFolder folder;
    const std::filesystem::path old = folder.write("a.png", "earlier");
    const Outcome outcome = runShadelab({"render", "knot", "-o", "a.png"}, folder.path(),
                                        "ulimit -f 8 && MESA_SHADER_CACHE_DISABLE=true ");
    EXPECT_EQ(outcome.exitCode, 2);
    EXPECT_TRUE(contains(outcome.err, "a.png"));
    EXPECT_EQ(contentOf(old), "earlier");
}
#endif

}  // namespace shadelab::test
