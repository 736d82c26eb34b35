#include "studies/study.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "cpu/cpu_renderer.hpp"
#include "io/files.hpp"
#include "io/json_tree.hpp"
#include "studies/diffuse_span.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::studies {
namespace {

TEST(Claims, HoldOrFailOnlyWhenTheWholeIntervalDoes) {
    const auto outcome = [](Estimate ours) { return outcomeOf({.ours = ours, .criterion = {1, 2}}); };
    EXPECT_EQ(outcome({1.5, 1, 2}), Outcome::Holds);
    EXPECT_EQ(outcome({0.8, 0.7, 0.9}), Outcome::Fails);
    EXPECT_EQ(outcome(exactly(2.1)), Outcome::Fails);
    EXPECT_EQ(outcome({1.1, 0.9, 1.2}), Outcome::Unclear);
    EXPECT_EQ(outcome(exactly(std::nan(""))), Outcome::Unclear);
    EXPECT_EQ(show({1.04, 0.881, 1.45}, Unit::Percent), "104% (88.1% to 145%)");
}

TEST(DiffuseSpans, TheRecurrenceTurnsTheNormalByEqualAngles) {
    const DiffuseSpan span{
        {0, 0, 1}, {std::sin(0.8F), 0, std::cos(0.8F)}, {std::sin(0.3F), 0, std::cos(0.3F)}};
    std::vector<float> recurrence(33);
    std::vector<float> normalized(33);
    shadeByRecurrence(span, recurrence);
    shadeByNormalizing(span, normalized);
    for (std::size_t i = 0; i < recurrence.size(); ++i) {
        EXPECT_NEAR(recurrence[i], std::cos(0.025 * i - 0.3), 1e-4) << i;
        EXPECT_NEAR(normalized[i], recurrence[i], i % 16 == 0 ? 1e-4 : 4e-3) << i;
    }
}

JsonField memberOf(const JsonField& object, std::string_view key) {
    const std::optional<JsonField> member = object.find(key);
    if (!member) {
        object.refuse("a key is missing");
    }
    return *member;
}

class EachStudy : public testing::TestWithParam<std::string> {};

TEST_P(EachStudy, MeasuresEveryClaimAndWritesWhatItsPageShows) {
    const test::ScratchFolder folder;
    const std::unique_ptr<Renderer> renderer = createCpuRenderer(1);
    const StudyResult result =
        runStudy(GetParam(), *renderer, {.budgetSeconds = 0, .size = Size{64, 64}, .threads = 1});
    writeStudy(result, folder.path());

    const JsonTree json = parseJsonTree(readText(folder.path() / (GetParam() + ".json")), "study");
    const std::vector<JsonField> claims = memberOf({json, "study"}, "claims").elements();
    const std::string page = readText(folder.path() / (GetParam() + ".md"));
    ASSERT_GE(claims.size(), 5U);
    for (const JsonField& claim : claims) {
        const std::string quantity = memberOf(claim, "quantity").text();
        EXPECT_TRUE(memberOf(claim, "ours").is(JsonTree::Kind::Number)) << quantity;
        EXPECT_TRUE(test::contains(toText(result), quantity));
    }
    ASSERT_FALSE(result.figures.empty());
    for (const StudyFigure& figure : result.figures) {
        EXPECT_TRUE(test::contains(page, "(" + figure.file + ")"));
        EXPECT_EQ(readBytes(folder.path() / figure.file), figure.content);
    }
}

INSTANTIATE_TEST_SUITE_P(Studies, EachStudy, testing::ValuesIn(studyNames()));

}  // namespace
}  // namespace shadelab::studies
