#include "core/warning.hpp"
#include "gl/compile_limits.hpp"
#include "measure/profile/loop_cap.hpp"
#include "tests/gl/image_support.hpp"

namespace shadelab::test {
namespace {

class DriverLimits : public ImageShaderTest {
protected:
    [[nodiscard]] std::string capWarningsOf(std::string_view body) const {
        const Frame frame = frameAt(sceneOfBody(body), 0);
        const WarningCapture warnings;
        warnOfCappedLoops(glRenderer(), parseTechnique("source"), frame, {{4, 4}});
        return warnings.messages().empty() ? "" : warnings.messages().front();
    }
};

TEST_F(DriverLimits, ALoopThatReachesTheCapIsNamed) {
    if (!glRenderer().device().name.starts_with("llvmpipe")) {
        GTEST_SKIP() << "another device would hang";
    }
    for (const char* body :
         {"o = p.xyxy;\nwhile (o.x > -1.0) o.x = abs(cos(o.x));",
          "o = p.xyxy;\nfor (;;) { o.x = cos(o.x); if (o.x > 2.0) return; }",
          "o = p.xyxy;\nfor (int i = 0; i < 9; i--) o = cos(o);",
          "o = p.xyxy;\ndo {\nfor (int i = 0; i < 99; i++) o = cos(o); } while (o.x < 2.0);",
          "o = p.xyxy;\nfor (int j = 0; j < 300; j++)\nfor (int i = 0; i < 300; i++) o = cos(o);"}) {
        EXPECT_TRUE(contains(capWarningsOf(body), "a.frag:3: llvmpipe stopped this loop")) << body;
    }
    EXPECT_EQ(capWarningsOf("o = p.xyxy; while (o.x < 60000.0) o.x += o.y / p.y;"), "");
    EXPECT_EQ(capWarningsOf("o = p.xyxy; for (int i = 0; i < 999999; i++) if (++o.x > 9.0) break;"), "");
}

TEST_F(DriverLimits, ASumThatWouldCrashTheDriverIsRefused) {
    const auto sumOf = [&](int terms) {
        std::string sum = "0.2";
        for (int term = 1; term < terms; ++term) {
            sum += "+y";
        }
        return sceneOfBody("float y = iTime; o.x = " + sum + ";");
    };
    const WarningCapture cannotBeParsed;
    EXPECT_TRUE(
        contains(refusalOf([&] { colorOf(sumOf(20'000)); }), "a.frag:2: this expression chains more"));
    EXPECT_EQ(colorOf(sumOf(2100)).r, 51);
}

TEST_F(DriverLimits, OnlyALongCompileIsAnnounced) {
    UserSource source;
    source.add("", "long.frag", 1);
    const auto noticeAfter = [&](int seconds) {
        testing::internal::CaptureStderr();
        { const gl::SlowCompileNotice notice(source, std::chrono::seconds(seconds)); }
        return testing::internal::GetCapturedStderr();
    };
    EXPECT_EQ(noticeAfter(3600), "");
    EXPECT_TRUE(contains(noticeAfter(0), "the driver has been compiling long.frag"));
}

}  // namespace
}  // namespace shadelab::test
