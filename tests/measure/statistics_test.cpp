#include "measure/timing/statistics.hpp"

#include <gtest/gtest.h>

#include "io/files.hpp"
#include "tests/support/json_view.hpp"

namespace shadelab::test {
namespace {

std::vector<double> vectorAt(const JsonView& json) {
    std::vector<double> numbers;
    for (const JsonView& item : json.items()) {
        numbers.push_back(item.number());
    }
    return numbers;
}

void expectEstimate(const Estimate& found, const JsonView& expected) {
    EXPECT_NEAR(found.value / expected[0].number(), 1, 1e-8);
    EXPECT_NEAR(found.low / expected[1].number(), 1, 1e-8);
    EXPECT_NEAR(found.high / expected[2].number(), 1, 1e-8);
}

// The web page's statistics are tested on the same file.
TEST(Statistics, AgreeWithTheSharedVectors) {
    const JsonView vectors(readText(SHADELAB_SOURCE_DIR "/tests/measure/statistics-vectors.json"));
    ASSERT_FALSE(vectors["cases"].items().empty());
    for (const JsonView& sample : vectors["cases"].items()) {
        SCOPED_TRACE(sample["name"].text());
        const std::vector<double> reference = vectorAt(sample["reference"]);
        const Estimate speedup = pairedSpeedup(reference, vectorAt(sample["other"]));
        expectEstimate(medianTime(reference), sample["median"]);
        expectEstimate(speedup, sample["speedup"]);
        EXPECT_NEAR(quantile(reference, 0.95), sample["p95"].number(), 1e-7);
        EXPECT_EQ(toString(verdictOf(speedup)), sample["verdict"].text());
    }
}

}  // namespace
}  // namespace shadelab::test
