#include "tests/gl/image_support.hpp"

#include "hosts/effect_file.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab::test {
namespace {

class ImageRates : public ImageShaderTest {};

constexpr const char* kAdaptive = "source,rate=adaptive";

TEST_F(ImageRates, AtThresholdZeroEveryPixelIsShadedAtAnySize) {
    const Scene scene = sceneOfBody(
        "uvec2 at = uvec2(gl_FragCoord.xy); if ((at.x + 2u * at.y) % 5u == 0u) discard;"
        "o = vec4(at * 37u % 251u, uint(p.x * p.y) % 256u, 0) / 255.0;");
    for (const Size size : {Size{1, 1}, {2, 7}, {33, 17}, {64, 50}}) {
        for (const char* step : {"2", "4", "32", "2,refine-by=cells", "16,refine-by=cells"}) {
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

// The passes are held against the arithmetic itself. No block is rough, so each new point is the mean of its
// four nearest neighbours, or on the border of the two along it.
TEST_F(ImageRates, EveryHalvingInterpolatesFromTheRightPoints) {
    constexpr int kStep = 16;
    static constexpr Size kSize{81, 65};
    const Scene scene = sceneOfBody(
        "ivec2 at = ivec2(p) / 16;"
        "o = vec4(0, 0, 100 + (at.x * at.x * 7 + at.y * 11 + at.x * at.y * 3) % 9, 255) / 255.0;");
    const Image exact = drawn(scene, "source", {kSize});
    std::map<std::pair<int, int>, double> blue;
    const auto forPoints = [&](int spacing, const auto& valueAt) {
        for (int y = 0; y < kSize.height; y += spacing) {
            for (int x = 0; x < kSize.width; x += spacing) {
                if (const std::optional<double> value =
                        blue.contains({x, y}) ? std::nullopt : valueAt(x, y)) {
                    blue[{x, y}] = *value;
                }
            }
        }
    };
    const auto mean = [&](int x, int y, int dx, int dy) {
        return (blue.at({x - dx, y - dy}) + blue.at({x + dx, y + dy})) / 2;
    };
    forPoints(kStep, [&](int x, int y) { return std::optional<double>(exact.at(x, y).b); });
    for (int half = kStep / 2; half > 0; half /= 2) {
        forPoints(half, [&](int x, int y) {
            return (x & y & half) != 0 ? std::optional((mean(x, y, half, half) + mean(x, y, half, -half)) / 2)
                                       : std::nullopt;
        });
        forPoints(half, [&](int x, int y) {
            return std::optional(x % (kSize.width - 1) == 0 ? mean(x, y, 0, half)
                                 : y % (kSize.height - 1) == 0
                                     ? mean(x, y, half, 0)
                                     : (mean(x, y, 0, half) + mean(x, y, half, 0)) / 2);
        });
    }

    const std::string technique = fmt::format("{},threshold=1,step={}", kAdaptive, kStep);
    ASSERT_EQ(counted(scene, technique, kSize).litSamples, 6U * 5U);
    const Image image = drawn(scene, technique, {kSize});
    for (const auto& [at, value] : blue) {
        ASSERT_NEAR(image.at(at.first, at.second).b, value, 0.51) << at.first << ", " << at.second;
    }
}

TEST_F(ImageRates, RefiningByCellsTakesHalfThePassesAndMoreSamples) {
    const std::string byCells = fmt::format("{},refine-by=cells", kAdaptive);
    const Scene ramp = sceneOfBody("o = vec4(p + 0.5, p.x + p.y, 255) / 255.0;");
    EXPECT_EQ(drawn(ramp, byCells, {{97, 65}}), drawn(ramp, "source", {{97, 65}}));
    EXPECT_EQ(counted(ramp, byCells, {97, 65}).litSamples, 25U * 17U);

    const Scene disc = sceneOfBody("if (length(p - 128.0) > 70.0) discard; o = vec4(1);");
    EXPECT_TRUE(alike(drawn(disc, "source", {{256, 256}}), drawn(disc, byCells, {{256, 256}}), 0, 10));
    EXPECT_LT(counted(disc, byCells, {256, 256}).litSamples, 256U * 256U / 4);

    for (const auto& [technique, passes] :
         {std::pair<std::string, std::size_t>(kAdaptive, 27), {byCells, 13}}) {
        EXPECT_EQ(
            planFrame(frameAt(ramp, 0), parseTechnique(technique + ",step=16"), {{64, 64}}).passes.size(),
            passes);
    }
}

// In a browser, either word turns off fast arithmetic for the whole shader.
TEST_F(ImageRates, NoPassAsksForNansByName) {
    const Scene scene = sceneOf(
        fmt::format(
            R"({{"renderpass": [{}, {}]}})",
            passJson('A',
                     "o = vec4(at == ivec2(40, 40) || at == ivec2(41, 41) ? uintBitsToFloat(0x7fc00000u + "
                     "uint(iFrame)) : 0.5);"),
            passJson('I', "o = vec4(floatBitsToUint(texelFetch(iChannel0, at, 0).r) == 0x3f000000u);", {0})),
        "a.json");
    for (const char* options : {"adaptive,step=16", "adaptive,refine-by=cells", "half", "pixel"}) {
        const Technique technique = parseTechnique(fmt::format("source,rate={}", options));
        for (const PlannedProgram& program : planFrame(frameAt(scene, 0), technique, {{64, 64}}).programs) {
            for (const char* word : {"isnan", "isinf"}) {
                EXPECT_FALSE(contains(program.sources.fragment.text, word))
                    << options << ": " << program.name;
            }
        }
    }
    // A NaN still makes its block rough, and so is not spread by interpolation.
    EXPECT_EQ(drawn(scene, "source,rate=adaptive,tabs=buffers"), drawn(scene, "source"));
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

TEST_F(ImageRates, HalfAndQuarterShowNothingFromPastTheEdge) {
    const Scene scene =
        sceneOfBody("bool isInside = all(lessThan(p, iResolution.xy)); o = vec4(isInside ? 1.0 : 0.0);");
    for (const char* technique : {"source,rate=half", "source,rate=quarter"}) {
        for (const Size size : {Size{3, 3}, {32, 19}, {33, 18}, {34, 17}, {35, 16}}) {
            EXPECT_EQ(drawn(scene, technique, {size}), drawn(scene, "source", {size}))
                << technique << ", " << size.width << " wide";
        }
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
