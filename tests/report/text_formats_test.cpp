#include <gtest/gtest.h>

#include <cmath>

#include "report/escape.hpp"
#include "report/json.hpp"
#include "report/text_table.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

TEST(Escape, CsvQuotesAndDisarmsFormulasButNotNumbers) {
    EXPECT_EQ(escapeCsv("phong,power=schlick"), "\"phong,power=schlick\"");
    EXPECT_EQ(escapeCsv("=SUM(\"a\")"), "\"'=SUM(\"\"a\"\")\"");
    EXPECT_EQ(escapeCsv("\t@x"), "' @x");
    EXPECT_EQ(escapeCsv("-1+1"), "'-1+1");
    EXPECT_EQ(escapeCsv("a;=1"), "\"a;=1\"");
    EXPECT_EQ(escapeCsv("-1.5"), "-1.5");
}

TEST(Escape, MarkdownAndTerminalTextStayText) {
    EXPECT_EQ(escapeMarkdown("a|b\n![x](y) <b>*"), "a\\|b !\\[x\\](y) &lt;b&gt;\\*");
    EXPECT_EQ(escapeTerminal("a\x1b[2J\r\nb").find_first_of("\x1b\r\n"), std::string::npos);
}

TEST(TextTables, AlignByCharactersInEachFormat) {
    const TextTable table{{{"Name"}, {"ms", TextTable::Align::Right}},
                          {{"Schr\xC3\xB6"
                            "cker",
                            "1"},
                           {"a|b", "12.5"}},
                          {{"floor"}}};
    EXPECT_EQ(toText(table),
              "Name         ms\n"
              "---------  ----\n"
              "Schr\xC3\xB6"
              "cker     1\n"
              "a|b        12.5\n"
              "---------  ----\n"
              "floor\n");
    EXPECT_TRUE(test::contains(toMarkdown(table), "| --------- | ---: |\n"));
    EXPECT_TRUE(test::contains(toMarkdown(table), "| a\\|b      | 12.5 |\n"));
    EXPECT_TRUE(test::contains(toCsv(table), "a|b,12.5\nfloor,\n"));
}

TEST(JsonValues, AreWrittenInOrderAndAlwaysValid) {
    const Json json = Json::document({{"z", 0.1F},
                                      {"nan", std::nan("")},
                                      {"none", std::optional<int>()},
                                      {"ok", true},
                                      {"bad", "\xFF\""}});
    EXPECT_EQ(json.dump(),
              "{\n  \"version\": 1,\n  \"z\": 0.1,\n  \"nan\": null,\n  \"none\": null,\n  \"ok\": true,\n"
              "  \"bad\": \"\xEF\xBF\xBD\\\"\"\n}\n");
}

}  // namespace
}  // namespace shadelab
