#include "estimate/calibration.hpp"
#include "estimate/estimate_run.hpp"
#include "estimate/estimated_profile.hpp"
#include "tests/gl/image_support.hpp"
#include "tune/tune.hpp"

namespace shadelab::test {
namespace {

class Estimates : public ImageShaderTest {
protected:
    static constexpr Size kSize{32, 16};

    static std::shared_ptr<const Gpu> gpuWith(const GpuTraits& traits) {
        Gpu gpu{.traits = traits};
        gpu.picoseconds.values.fill(1);
        return std::make_shared<const Gpu>(gpu);
    }
    static FrameCost costOf(const Scene& scene, const GpuTraits& traits = {},
                            const std::string& technique = "source", Size size = kSize) {
        const std::shared_ptr<const Gpu> gpu = gpuWith(traits);
        return Estimator(gpu).estimate(
            *glRenderer().createPipeline(parseTechnique(technique), gpu->suited({size})), frameAt(scene, 0));
    }
    /// For each pixel of the last pass.
    [[nodiscard]] double workOf(Work work, std::string_view body, const GpuTraits& traits = {},
                                std::string_view before = "") const {
        return costOf(sceneOfBody(body, before), traits).passes.back().work[work] /
               static_cast<double>(kSize.area());
    }
};

TEST_F(Estimates, ABlockCostsAWholeWaveIfOnePixelEntersIt) {
    const char* onePixel = "o = vec4(0); if (p == vec2(9.5, 3.5)) o.r = sin(p.x);";
    EXPECT_EQ(workOf(Work::Sine, onePixel), 64.0 / 512);
    EXPECT_EQ(workOf(Work::Sine, onePixel, {.wave = {4, 2}}), 8.0 / 512);
    EXPECT_EQ(workOf(Work::Sine, onePixel, {.skipsBranches = false}), 1);
    const char* stripes = "o = vec4(0); if (int(p.x) / 4 % 2 == 0) o.r = sin(p.x);";
    EXPECT_EQ(workOf(Work::Sine, stripes), 1);
    EXPECT_EQ(workOf(Work::Sine, stripes, {.wave = {4, 16}}), 0.5);
}

TEST_F(Estimates, ALoopRunsAsLongAsItsSlowestLane) {
    const char* loop = "o = p.xyxy; for (int i = 0; i < int(p.x); ++i) o.r = sin(o.r);";
    EXPECT_EQ(workOf(Work::Sine, loop), (7 + 15 + 23 + 31) / 4.0);
    // A renderer that only masks lanes goes through the body once more, to find that it is done.
    EXPECT_EQ(workOf(Work::Sine, loop, {.skipsBranches = false}), (7 + 15 + 23 + 31) / 4.0 + 1);
}

TEST_F(Estimates, WorkIsCountedAfterFoldingSharingAndRemovingDeadCode) {
    EXPECT_EQ(workOf(Work::Sine,
                     "float unused = sin(p.y); o = vec4(wave(p.x) + wave(p.x) * sin(2.0) + 0.0 * cos(p.y));",
                     {}, "float wave(float x) { return sin(x); }"),
              1);
    EXPECT_EQ(workOf(Work::Sine, "o = vec4(0); for (int i = 0; i < 4; ++i) o.r += sin(float(i)) * cos(p.x);"),
              1);
    EXPECT_EQ(workOf(Work::Sine, "o = vec4(sin(p.xyxy + vec4(1, 2, 3, 4)).yz, 0, 1);"), 2);
    EXPECT_EQ(workOf(Work::Exponential, "o = vec4(pow(p.x, 2.0), pow(p.y, 1.0), pow(p.x, 2.2), 1);"), 1);
    EXPECT_EQ(workOf(Work::Reciprocal, "o = vec4(p.xyx / p.y, p.x / 3.0);"), 1);
    EXPECT_EQ(workOf(Work::FusedMultiply, "o = vec4(p.x * p.y + 3.0, p.x * 5.0, 0, 1);"), 1);
}

TEST_F(Estimates, WhatADrawSharesIsFreeOnlyWhereItIsHoisted) {
    const char* body = "o = vec4(sin(iTime) * p.x);";
    EXPECT_EQ(workOf(Work::Sine, body), 1);
    EXPECT_EQ(workOf(Work::Sine, body, {.hoistsUniforms = true}), 0);
}

TEST_F(Estimates, OnlyGlslEsHasHalfFloats) {
    const Scene scene = sceneOf(
        "#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform float a; uniform highp float b;\n"
        "void main() { float x = gl_FragCoord.x; gl_FragColor = vec4(x + a, x + b, 0, 1); }");
    EXPECT_EQ(costOf(scene, {.runsGlslEs = true}, "source,a=1,b=2").passes.back().work[Work::HalfArithmetic],
              512);
    EXPECT_EQ(costOf(scene, {}, "source,a=1,b=2").passes.back().work[Work::HalfArithmetic], 0);
}

// Each expression decides how often a loop runs, and the driver's picture says what it is.
TEST_F(Estimates, TheirInterpreterAgreesWithTheDriver) {
    const char* helpers = R"(
        struct Pair { vec2 a; float b[3]; };
        float firstOver(float x, out int at) { for (at = 0; at < 99; ++at) { if (at % 3 == 0) continue; if (float(at) > 9.0 * x) return 0.3; } return 0.9; }
        float chosen(int k) { float v = 0.1; switch (k) { case 1: v += 0.2; case 2: v += 0.3; break; default: v = 0.9; case 0: v *= 0.5; } return v; }
        float stored(int k) { Pair pairs[2]; pairs[0].b[1] = 0.2; pairs[k % 2].b[k % 3] += 0.5; return pairs[0].b[1] + pairs[1].b[k / 2 % 3]; }
        float counted(float x) { float n = 0.0; do { n += 0.07; while (x > 0.5 && n < 0.3) n += 0.1; } while (n < x); return n; })";
    for (const char* expression :
         {"firstOver(u.x, k) + 0.04 * float(k)", "chosen(k % 5)", "stored(k)", "counted(u.x)",
          "atan(u.y - 0.5, u.x - 0.5) / 7.0 + 0.5",
          "0.3 * acos(u.x) + 0.3 * tanh(u.y) + 0.1 * mod(7.0 * u.x, 1.3)",
          "smoothstep(0.1, 0.9, length(refract(normalize(vec3(u, 1)), vec3(0, 0, -1), 0.7).xy))",
          "0.5 + 0.1 * (inverse(mat3(2, u.x, 0, u.y, 3, 1, 0, u.x, 4)) * vec3(1, 2, 3) * mat3x3(u.x))[k % 3]",
          "0.5 + 0.2 * determinant(mat2(u, 1, 2))",
          "unpackUnorm2x16(packUnorm2x16(u)).y * 0.5 + float((uint(k) * 2654435761u) >> 30) * 0.1",
          "textureLod(iChannel0, 0.05 * u, 0.0).r",
          "u.x > 0.5 && ++k % 2 == 0 ? 0.2 : any(lessThan(u, vec2(0.3))) ? 0.5 : 0.8"}) {
        const Scene scene = sceneOfBody(
            fmt::format(
                "vec2 u = (floor(p / 2.0) + 0.37) / vec2(16, 8); int k = int(p.x) / 2; int n = int(100.0 * "
                "({}));"
                "o = vec4(float(n) / 255.0, p.xy, 1); for (int i = 0; i < n; ++i) o.g = sqrt(sin(o.g));",
                expression),
            helpers);
        double sum = 0;
        for (const Rgba8 pixel : drawn(scene, "source", {kSize}).pixels) {
            sum += pixel.r;
        }
        EXPECT_GT(sum, 5 * 512) << expression;
        EXPECT_NEAR(costOf(scene, {.wave = {2, 2}}).passes.back().work[Work::Sine], sum, 0.004 * sum)
            << expression;
    }
}

TEST_F(Estimates, TapsGoByFormatAndFilter) {
    const Scene scene = sceneOf(
        fmt::format(
            R"({{"renderpass": [{}, {}]}})", passJson('A', "o = p.xyxy;"),
            passJson('I', "o = texelFetch(iChannel0, at, 0) + texelFetch(iChannel0, at / 2, 0);", {0})),
        "a.json");
    const FrameCost cost = costOf(scene);
    ASSERT_EQ(cost.passes.size(), 2U);
    EXPECT_EQ(cost.passes[0].work[Work::Byte], 512 * 16);
    EXPECT_EQ(cost.passes[1].work[Work::TapNearest32], 2 * 512);
    EXPECT_EQ(cost.passes[1].work[Work::Byte], 512 * (16 + 4));
    EXPECT_EQ(workOf(Work::TapMipmap8, "o = texture(iChannel0, p) + textureLod(iChannel0, p.yx, 0.0);"), 1);
}

TEST_F(Estimates, MeshesAndRatesShadeThePixelsThatTheDeviceCounts) {
    const Scene knot = loadScene("knot");
    const WorkTable work = costOf(knot, {.removesHidden = true}, "blinn-phong", {96, 96}).passes.back().work;
    EXPECT_EQ(work[Work::Pixel], counted(knot, "blinn-phong").coveredPixels);
    EXPECT_EQ(work[Work::Triangle], frameAt(knot, 0).draws.front().mesh->triangleCount());
    EXPECT_GT(costOf(knot, {}, "blinn-phong", {96, 96}).passes.back().work[Work::Pixel], work[Work::Pixel]);

    const Scene disc = sceneOfBody("o = vec4(step(length(p - 48.0), 30.0) + 1e-4 * sin(p.x));");
    double sines = 0;
    for (const PassCost& pass : costOf(disc, {.wave = {2, 2}}, "source,rate=adaptive", {96, 96}).passes) {
        sines += pass.work[Work::Sine];
    }
    const auto shaded = static_cast<double>(counted(disc, "source,rate=adaptive").litSamples);
    EXPECT_GE(sines, shaded);
    EXPECT_LT(sines, 1.5 * shaded);
}

TEST(GpuPrices, UnitsOverlapAsTheFileSays) {
    Gpu gpu{.overlap = 0.5};
    gpu.picoseconds[Work::Arithmetic] = 2;
    gpu.picoseconds[Work::TapLinear8] = 10;
    gpu.picoseconds[Work::Pass] = 1e9;
    PassCost pass;
    pass.work[Work::Arithmetic] = 2e9;
    pass.work[Work::TapLinear8] = 6e8;
    pass.work[Work::Pass] = 1;
    pass.price(gpu);
    EXPECT_DOUBLE_EQ(pass.ms, 1 + 6 + 4 / 2.0);
    EXPECT_EQ(pass.limitedBy(), "texture");
}

TEST_F(Estimates, AProfileGivesEachLineItsWork) {
    const Scene scene = sceneOf(
        "float slow(float x) {\n return sin(sin(sin(x)));\n}\nvoid mainImage(out vec4 o, vec2 p) {\n o = "
        "vec4(slow(p.x));\n o.g = sin(p.y);\n}\n");
    Gpu gpu;
    gpu.picoseconds[Work::Sine] = 1;
    const Profile profile = estimateProfile(glRenderer(), scene, parseTechnique("source"),
                                            std::make_shared<const Gpu>(gpu), {.settings = {kSize}});
    std::map<int, std::pair<double, double>> shares;
    for (const CodeShare& line : profile.lines) {
        shares[line.line.number] = {std::round(100 * line.share.value), std::round(100 * line.ownShare)};
    }
    EXPECT_EQ(shares, (std::map<int, std::pair<double, double>>{{2, {75, 75}}, {5, {75, 0}}, {6, {25, 25}}}));
    ASSERT_EQ(profile.functions.size(), 2U);
    EXPECT_EQ(profile.functions[1].name, "slow");
}

TEST_F(Estimates, CalibrationRecoversTheGpuThatGaveTheTimes) {
    const Calibration calibration(glRenderer(), {64, 64}, false);
    Gpu truth{.traits = {.wave = {4, 8}}};
    for (std::size_t kind = 0; kind < kKindsOfWork; ++kind) {
        truth.picoseconds.values[kind] =
            calibration.blank.sourceOf.contains(std::string(kWorkRows[kind].name))
                ? 5.0 + static_cast<double>(kind * 7 % 11)
                : 0;
    }
    truth.picoseconds[Work::Pass] = 1e4;
    truth.picoseconds[Work::Draw] = 1e3;
    Estimator estimator(std::make_shared<const Gpu>(truth));
    const Gpu found =
        calibration.solve(mapped(calibration.kernels,
                                 [&](const Kernel& kernel) {
                                     return estimator
                                         .estimate(*glRenderer().createPipeline(kernel.technique, {{64, 64}}),
                                                   frameAt(calibration.scene, 0))
                                         .ms();
                                 }),
                          "made up");
    EXPECT_EQ(found.traits.wave, truth.traits.wave);
    EXPECT_TRUE(found.traits.skipsBranches);
    EXPECT_FALSE(found.traits.hoistsUniforms);
    for (const Kernel& kernel : calibration.kernels) {
        if (kernel.prices != Work::None) {
            EXPECT_NEAR(found.picoseconds[kernel.prices] / truth.picoseconds[kernel.prices], 1, 0.15)
                << kernel.name;
        }
    }
}

TEST_F(Estimates, TheSteamDecksPricesMatchAmdsCompiler) {
    const Scene scene = loadScene("aurora");
    const std::shared_ptr<const Gpu> gpu = loadGpu("steam-deck");
    const Technique technique =
        parseTechnique(toUtf8(folder.write("plasma.frag", R"(void mainImage(out vec4 o, vec2 p) {
        vec3 q = vec3(p / iResolution.y, iTime);
        for (int i = 1; i < 7; ++i) q += normalize(sin(q.yzx * float(i))) * smoothstep(0.0, 3.0, length(fract(q))) + pow(abs(q.x), 0.3);
        o = vec4(q, 1); })")));
    const EstimateResult run =
        runEstimate(glRenderer(), scene, {&technique, 1}, gpu, {.settings = {kSize}}, true);
    if (!run.compilerNote.empty()) {
        GTEST_SKIP() << run.compilerNote;
    }
    const CompilerReport report = run.results.front().compiled.front().value();
    EXPECT_EQ(report.branches, 0);
    EXPECT_GT(report.wavesPerSimd * report.vectorRegisters, 0);
    const double cycles = report.vectorInstructions + 3.0 * report.transcendentals;
    EXPECT_NEAR(run.results.front().cost.busyMs(GpuUnit::Arithmetic) / (1e3 * cycles * 512 / (512 * 1.6e9)),
                1, 0.15);
}

TEST_F(Estimates, TuningForAGpuIsRepeatableAndKeepsItsSines) {
    const Scene scene = sceneOfBody(
        "vec2 u = p / iResolution.xy; float sum = 0.0;\nfor (int i = 0; i < 40; ++i) {\nsum += sin(3.0 * u.x "
        "* float(i) + sin(u.y + sum)) * exp2(-float(i));\n}\no = vec4(0.5 + 0.25 * sum);");
    // A clock that stands still never cuts the search short.
    const TuneOptions options{.settings = {{256, 128}},
                              .budgetSeconds = 3,
                              .views = 1,
                              .singlePass = true,
                              .now = [] { return 0.0; },
                              .gpu = loadGpu("steam-deck")};
    const TuneResult first = runTune(glRenderer(), scene, parseTechnique("source"), options);
    const TuneResult second = runTune(glRenderer(), scene, parseTechnique("source"), options);
    EXPECT_TRUE(first.isRepeatable);
    EXPECT_TRUE(first.best.timing.isEstimated());
    EXPECT_GT(first.best.timing.speedup.value, 1.5);
    EXPECT_EQ(first.diff.find("sinParabola"), std::string::npos) << first.diff;
    EXPECT_EQ(first.diff, second.diff);
    EXPECT_EQ(first.best.timing.medianMs.value, second.best.timing.medianMs.value);
}

}  // namespace
}  // namespace shadelab::test
