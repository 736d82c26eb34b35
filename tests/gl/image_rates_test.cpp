#include "tests/gl/image_support.hpp"

#include "hosts/effect_file.hpp"

namespace shadelab::test {
namespace {

class ImageRates : public ImageShaderTest {};

constexpr const char* kAdaptive = "source,rate=adaptive";

TEST_F(ImageRates, AtThresholdZeroEveryPixelIsShadedAtAnySize) {
    const Scene scene = sceneOfBody(
        "uvec2 at = uvec2(gl_FragCoord.xy); if ((at.x + 2u * at.y) % 5u == 0u) discard;"
        "o = vec4(at * 37u % 251u, uint(p.x * p.y) % 256u, 0) / 255.0;");
    for (const Size size : {Size{1, 1}, {2, 7}, {33, 17}, {64, 50}}) {
        for (const char* step : {"2", "4", "32"}) {
            EXPECT_EQ(drawn(scene, fmt::format("{},threshold=0,step={}", kAdaptive, step), {size}),
                      drawn(scene, "source", {size}))
                << size.width << " wide, step " << step;
        }
    }
}

TEST_F(ImageRates, ARampIsInterpolatedAndAnEdgeIsShaded) {
    const Scene ramp = sceneOfBody("o = vec4(p + 0.5, p.x + p.y, 0) / 255.0;");
    EXPECT_EQ(drawn(ramp, kAdaptive, {{97, 65}}), drawn(ramp, "source", {{97, 65}}));
    EXPECT_EQ(counted(ramp, kAdaptive, {97, 65}).litSamples, 25U * 17U);

    const Scene disc = sceneOfBody("if (length(p - 128.0) > 70.0) discard; o = vec4(1);");
    // Of the 440 pixels round the disc, a few lie in a block that the edge only grazes.
    EXPECT_TRUE(alike(drawn(disc, "source", {{256, 256}}), drawn(disc, kAdaptive, {{256, 256}}), 0, 10));
    const FrameCounts counts = counted(disc, kAdaptive, {256, 256});
    EXPECT_GT(counts.adaptivePixels, 400U);
    EXPECT_LT(counts.litSamples, counts.coveredPixels / 6);
}

// A level that is wrong by the samples' spacing would blur the stone to its mean.
TEST_F(ImageRates, DerivativesAndMipmapsAreThoseOfSinglePixels) {
    Scene scene = sceneOfBody(
        "o = vec4(0.1 * dFdx(2.0 * p.x) + 0.1 * fwidth(p.y), texture(iChannel0, p / 64.0).r,"
        "texture(iChannel0, p / 512.0, 2.0).g, 1);");
    shaderNodeOf(scene).channels["0"] = loadChannel("builtin:stone");
    const Image exact = drawn(scene, "source");
    EXPECT_TRUE(alike(exact, drawn(scene, "source,rate=adaptive,threshold=0"), 0));
    EXPECT_TRUE(alike(exact, drawn(scene, "source,rate=adaptive,threshold=0,derivatives=scaled"), 1));
    for (const char* technique :
         {"source,rate=adaptive,threshold=1", "source,rate=half", "source,rate=quarter"}) {
        EXPECT_NEAR(drawn(scene, technique).at(41, 22).r, 0.3 * 255, 1) << technique;
    }
}

TEST_F(ImageRates, TheWholeOfABiasIsCorrected) {
    const auto atHalfRate = [&](std::string_view bias) {
        Scene scene = sceneOfBody(fmt::format("o = texture(iChannel0, p / 256.0, {});", bias));
        shaderNodeOf(scene).channels["0"] = loadChannel("builtin:noise");
        return drawn(scene, "source,rate=half");
    };
    EXPECT_TRUE(alike(atHalfRate("2.0"), atHalfRate("p.x > 0.0 ? 2.0 : 0.0"), 0));
}

TEST_F(ImageRates, HalfAndQuarterShadeTheCentresOfTheirBlocks) {
    const Scene ramp = sceneOfBody("o = vec4(2.0 * p, 0, 0) / 255.0;");
    for (const auto& [rate, samples] :
         {std::pair("source,rate=half", 48U * 48U), {"source,rate=quarter", 24U * 24U}}) {
        EXPECT_EQ(drawn(ramp, rate).at(41, 95 - 22), (Rgba8{83, 45, 0})) << rate;
        EXPECT_EQ(counted(ramp, rate).litSamples, samples);
    }
}

TEST_F(ImageRates, OnlyBuffersThatDoNotFeedBackAreInterpolated) {
    const auto samples = [&](std::initializer_list<int> inputs, const std::string& options) {
        return counted(sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})",
                                           passJson('A', "o = texelFetch(iChannel0, at, 0);", inputs),
                                           passJson('I', "o = texelFetch(iChannel0, at, 0);", {0})),
                               "a.json"),
                       "source,rate=half" + options, {8, 8})
            .litSamples;
    };
    EXPECT_EQ(samples({}, ""), 16U + 16U);
    EXPECT_EQ(samples({}, ",tabs=image"), 64U + 16U);
    EXPECT_EQ(samples({0}, ""), 64U + 16U);
    EXPECT_EQ(samples({0}, ",tabs=buffers"), 64U + 64U);
}

TEST_F(ImageRates, ABufferKeepsItsRangeAndItsSingleValues) {
    const Scene scene =
        sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})",
                            passJson('A', "o = vec4(at == ivec2(5, 0) ? 90.0 : -3.0, 0, 0, 500);"),
                            passJson('I',
                                     "vec4 a = texelFetch(iChannel0, at, 0); o = vec4(texelFetch(iChannel0, "
                                     "ivec2(5, 0), 0).x, -a.x, a.a / 5.0, 0) / 255.0;",
                                     {0})),
                "a.json");
    EXPECT_EQ(drawn(scene, kAdaptive).at(50, 50), (Rgba8{90, 3, 100}));
}

TEST_F(ImageRates, MotionGainsNoFlicker) {
    const Scene scene = loadScene("dunes");
    const auto at = [&](const char* technique, int frame) {
        return drawn(scene, technique, {{160, 90}}, 1 + frame / 60.0);
    };
    const Image exact = at("source", 1);
    const auto flicker = [&](const char* technique) {
        return compareImages(exact,
                             withAddedChange(at("source", 0), exact, at(technique, 0), at(technique, 1)))
            .error.flipMean;
    };
    EXPECT_LT(flicker(kAdaptive), 0.015);
    EXPECT_LT(flicker(kAdaptive), flicker("source,rate=half"));
}

}  // namespace
}  // namespace shadelab::test
