#include "shadergen/frame_plan.hpp"
#include "tests/gl/gl_support.hpp"

namespace shadelab::test {

TEST(DriverChoices, LeaveThePictureAlone) {
    for (const char* name : {"four-lights", "spot-room"}) {
        const Scene scene = loadScene(name);
        const Image plain = drawn(scene, "blinn-phong", {{96, 96}}, 1);
        for (const char* options :
             {"prepass=on", "prepass=off", "loops=unrolled", "loops=rolled", "constants=materials",
              "constants=lights", "constants=both,rate=adaptive,threshold=0"}) {
            EXPECT_TRUE(
                alike(plain, drawn(scene, std::string("blinn-phong,") + options, {{96, 96}}, 1), 2, 4))
                << name << options;
        }
    }
}

TEST(DriverChoices, ChangeTheCodeAndThePasses) {
    const Frame frame = frameAt(
        parseScene(
            R"({"materials": {"m": {"shininess": 37}}, "nodes": [{"mesh": {"shape": "plane"}, "material": "m"},
        {"translation": [0, 0, 3.25], "light": {}}, {"translation": [1, 0, 4.25], "orbit": {}, "light": {}}]})"),
        0);
    const auto plan = [&](const char* technique) {
        return planFrame(frame, parseTechnique(technique), {{8, 8}});
    };
    const auto has = [&](const char* technique, const char* code) {
        return plan(technique).programs.back().sources.fragment.text.find(code) != std::string::npos;
    };
    EXPECT_EQ(plan("phong").passes.size(), 1U);
    EXPECT_EQ(plan("phong,prepass=on").passes.size(), 2U);
    EXPECT_EQ(
        planFrame(frameAt(loadScene("hall"), 0), parseTechnique("phong,prepass=off"), {{8, 8}}).passes.size(),
        1U);
    EXPECT_FALSE(has("phong", "while"));
    EXPECT_TRUE(has("phong,loops=rolled", "while"));
    EXPECT_TRUE(has("phong,constants=materials", "materialShininess = 37.0"));
    EXPECT_TRUE(has("phong,constants=lights", "3.25"));
    EXPECT_FALSE(has("phong,constants=lights", "4.25")) << "it moves";
}

}  // namespace shadelab::test
