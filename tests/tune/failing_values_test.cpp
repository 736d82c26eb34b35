#include "tune/failing_values.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace shadelab {
namespace {

TEST(FailingValues, AreJustThoseThatFailTogetherAndAreFoundInFewTests) {
    UniformValues all;
    for (int index = 0; index < 100; ++index) {
        all["p" + std::to_string(index)] = {static_cast<float>(index)};
    }
    for (const UniformValues& guilty : {UniformValues(), UniformValues{{"p99", {99.0F}}},
                                        UniformValues{{"p0", {0.0F}}, {"p42", {42.0F}}, {"p7", {7.0F}}}}) {
        int tests = 0;
        const auto fails = [&](const UniformValues& values) {
            ++tests;
            return std::ranges::includes(values, guilty);
        };
        EXPECT_EQ(fewestFailingValues(all, fails), guilty);
        EXPECT_LT(tests, 50);
    }
}

}  // namespace
}  // namespace shadelab
