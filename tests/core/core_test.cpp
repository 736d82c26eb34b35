#include <numeric>

#include "core/color.hpp"
#include "core/embedded.hpp"
#include "core/size_text.hpp"
#include "core/target_description.hpp"
#include "core/text.hpp"
#include "core/thread_pool.hpp"
#include "core/warning.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::test {

TEST(Text, NumbersAreWholeAndFinite) {
    EXPECT_EQ(parseNumber("+1.5e2"), 150.0);
    for (const char* bad : {"", "1,5", "1x", "nan", "inf", "1e999", " 1", "+-1"}) {
        EXPECT_FALSE(parseNumber(bad)) << bad;
    }
}

TEST(Text, SuggestsTheNearestNameOrListsThemAll) {
    EXPECT_EQ(suggest("shinyness", {"diffuse", "shininess"}), "; did you mean \"shininess\"?");
    EXPECT_EQ(suggest("zzzzzz", {"a", "b"}), "; the choices are a, b");
}

TEST(Text, ControlCharactersCannotReachTheTerminal) {
    EXPECT_EQ(printable("a\x1b[2J\n"), "a?[2J\n");
}

TEST(SizeText, ReadsAndRefuses) {
    EXPECT_EQ(parseSize("640X480"), (Size{640, 480}));
    EXPECT_TRUE(contains(refusalOf([] { parseSize("640"); }), "WIDTHxHEIGHT"));
    EXPECT_TRUE(contains(refusalOf([] { parseSize("99999x1"); }), "16384"));
}

TEST(Color, MiddleGreyIsLevel188) {
    EXPECT_EQ(toByte(srgbFromLinear(0.5F)), 188);
    EXPECT_NEAR(linearFromSrgb(srgbFromLinear(0.002F)), 0.002F, 1e-7);
}

TEST(Embedded, HoldsTheLibrary) {
    EXPECT_TRUE(contains(embeddedFile("glsl/models/phong.glsl").value_or(""), "specularTermPhong"));
    EXPECT_FALSE(embeddedFile("glsl/none.glsl"));
}

TEST(Warnings, GoToTheInnermostCapture) {
    const WarningCapture outer;
    {
        const WarningCapture inner;
        warn("first");
    }
    warn("second");
    EXPECT_EQ(outer.messages(), std::vector<std::string>{"second"});
}

TEST(SizeRule, ScalesRoundsAndPadsEachAxis) {
    using Rounding = AxisRule::Rounding;
    const auto sizeFor = [](const AxisRule& rule, Size output) {
        return SizeRule::onBothAxes(rule).sizeFor(output);
    };
    EXPECT_EQ(SizeRule().sizeFor({7, 5}), (Size{7, 5}));
    EXPECT_EQ(SizeRule::absolute({3, 2}).sizeFor({7, 5}), (Size{3, 2}));
    const std::vector<Size> inputs = {{1, 1}, {20, 10}};
    EXPECT_EQ(SizeRule::ofInput(1, 1.5).sizeFor({7, 5}, inputs), (Size{30, 15}));
    EXPECT_EQ(sizeFor({.scale = 0.1}, {30, 31}), (Size{3, 4}));
    EXPECT_EQ(sizeFor({.scale = 0.25, .rounding = Rounding::Nearest}, {9, 10}), (Size{2, 3}));
    EXPECT_EQ(sizeFor({.scale = 0.25, .rounding = Rounding::Down}, {11, 3}), (Size{2, 1})) << "never empty";
    EXPECT_EQ(sizeFor({.scale = 0.125, .trim = 1, .multiple = 4, .padding = 1}, {9, 10}), (Size{5, 9}));
    EXPECT_EQ(sizeFor({.scale = 0.5, .multiple = 2, .addsSource = true}, {3, 4}), (Size{7, 8}));
}

TEST(ThreadPool, VisitsEachIndexOnceAndSurvivesAnException) {
    ThreadPool pool(3);
    EXPECT_THROW(pool.forEach(9, [](std::size_t, int) { throw InputError("stop"); }), InputError);
    std::vector<int> visits(1000);
    for (int round = 0; round < 20; ++round) {
        pool.forEach(visits.size(), [&](std::size_t index, int) { ++visits[index]; });
    }
    EXPECT_EQ(visits, std::vector<int>(1000, 20));
}

}  // namespace shadelab::test
