#include "language/preprocessor.hpp"

#include <gtest/gtest.h>

namespace shadelab::test {

TEST(Preprocessor, NestsConditionsAndFailsOnWhatItCannotRead) {
    const auto expand = [](const char* text) {
        return glsl::Preprocessor({{"A", true}, {"B", false}}).expand(text, "test.glsl");
    };
    EXPECT_EQ(expand("#if B\n#if A\n1\n#endif\n2\n#elif !(A && B) && (B || A)\n3\n#else\n4\n#endif\n"),
              "3\n");
    EXPECT_EQ(expand("#ifndef G\n#define G\n1\n#endif\n#ifndef G\n2\n#endif\n"), "1\n");
    for (const char* text :
         {"#if C\n#endif", "#if A\n", "#endif", "#if A > 1\n#endif", "#if (A\n#endif", "#define X 1",
          "#pragma once", "#if A\n#else\n#else\n#endif", "#include \"none.glsl\""}) {
        EXPECT_THROW(expand(text), std::logic_error) << text;
    }
}

}  // namespace shadelab::test
