#include "effect/inputs.hpp"

#include <gtest/gtest.h>

namespace shadelab {
namespace {

TEST(Inputs, UniformsHaveOneMeaningUnderEveryName) {
    for (const char* name : {"iTime", "iGlobalTime", "u_time", "time"}) {
        EXPECT_EQ(meaningOfUniform(name), Meaning::Time) << name;
    }
    EXPECT_EQ(meaningOfUniform("u_mouse"), Meaning::Mouse);
    EXPECT_EQ(meaningOfUniform("mouse"), Meaning::MouseFraction);
    EXPECT_EQ(meaningOfUniform("u_tex3Resolution"), Meaning::SamplerSize);
    for (const char* name : {"", "Time", "timeScale", "color", "position"}) {
        EXPECT_EQ(meaningOfUniform(name), std::nullopt) << name;
    }
}

TEST(Inputs, UsualVaryingsAreKnown) {
    const auto expectAll = [](Meaning meaning, std::initializer_list<const char*> names) {
        for (const char* name : names) {
            EXPECT_EQ(meaningOfAttribute(name), meaning) << name;
        }
    };
    expectAll(Meaning::Position, {"v_position", "FragPos", "vWorldPos", "fragPosition", "worldpos",
                                  "vPositionWS", "surfacePosition", "aPos"});
    expectAll(Meaning::Normal,
              {"vNormal", "Normal", "v_normal", "fragNormal", "vnormal", "worldSpaceNormal"});
    expectAll(Meaning::Color, {"v_color", "ourColor", "fragColor", "COL0", "vertexColour"});
    expectAll(Meaning::Uv, {"v_texcoord", "fragTexCoord", "TexCoords", "vUv", "vUV", "uv", "v_texcoord0",
                            "TEX0", "vTextureCoord"});
}

TEST(Inputs, AVaryingMatchesOnlyByWholeWords) {
    for (const char* name :
         {"vLightPos", "vExposure", "FragPosLightSpace", "vViewPosition", "vEnormous", "vColumn", "vFogColor",
          "vContext", "invPos", "vInst", "vUv2", "time", "v", "_", ""}) {
        EXPECT_EQ(meaningOfAttribute(name), std::nullopt) << name;
    }
}

TEST(Inputs, NumberedSamplers) {
    EXPECT_EQ(channelNumberOf("iChannel3"), 3);
    EXPECT_EQ(channelNumberOf("u_tex9"), 9);
    for (const char* name : {"", "iChannel", "u_tex10", "u_texs", "tex0"}) {
        EXPECT_EQ(channelNumberOf(name), -1) << name;
    }
}

}  // namespace
}  // namespace shadelab
