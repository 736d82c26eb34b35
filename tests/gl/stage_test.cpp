// The oracle for stage=auto is the driver's picture of the author's own code.
#include <random>

#include <regex>
#include "estimate/estimator.hpp"
#include "export/hosts/host_table.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/shader_code.hpp"
#include "tests/gl/mesh_shader_support.hpp"
#include "tests/support/program.hpp"
#include "tune/tune.hpp"

namespace shadelab::test {
namespace {

class Staging : public MeshShaderTest {
protected:
    /// One of tests/retroarch, on a small frame of a game.
    static Scene preset(std::string_view name, std::size_t kind = 1) {
        return withFrame(loadScene(fmt::format("{}/tests/retroarch/{}", SHADELAB_SOURCE_DIR, name)), kind);
    }

    static Scene withFrame(Scene scene, std::size_t kind = 1) {
        shaderNodeOf(scene).channels[kGameChannel] = builtInGameFrames({96, 72}).at(kind);
        return scene;
    }

    static ShaderCode codeOf(const Scene& scene, const std::string& technique) {
        return readShaderParts(frameAt(scene, 0).shader, parseTechnique(technique)).back();
    }

    /// The files of its passes, and their code.
    static std::string textOf(const Scene& scene, const std::string& technique) {
        std::string text;
        for (const EffectPass& pass : codeOf(scene, technique).part.effect.passes) {
            text += fmt::format("{}\n{}\n", pass.name, pass.fragment.text);
        }
        return text;
    }

    /// At a whole scale, an uneven one, and a half one.
    static void expectSamePicture(const Scene& scene, const std::string& plain, const std::string& staged,
                                  int levels = 2) {
        for (const Size size : {Size{288, 216}, {331, 250}, {240, 180}}) {
            EXPECT_TRUE(alike(drawn(scene, plain, {size}, 1.5), drawn(scene, staged, {size}, 1.5), levels))
                << staged << " at " << size.width;
        }
    }

    static double estimatedMs(const Scene& scene, const std::string& technique, const std::string& gpuName) {
        const std::shared_ptr<const Gpu> gpu = loadGpu(gpuName);
        return Estimator(gpu)
            .estimate(*glRenderer().createPipeline(parseTechnique(technique), gpu->suited({{1024, 768}})),
                      frameAt(scene, 1))
            .ms();
    }

    static double estimatedGain(const Scene& scene, const std::string& plain, const std::string& staged) {
        return estimatedMs(scene, plain, "steam-deck") / estimatedMs(scene, staged, "steam-deck");
    }

    [[nodiscard]] testing::AssertionResult compiles(const std::string& name, const std::string& text,
                                                    bool isVulkan = false) const {
        std::vector<std::string> command = {"glslangValidator", file(name, text)};
        if (isVulkan) {
            command.emplace_back("-V");
        }
        const Outcome outcome = runProgram(command, folder.path());
        return outcome.exitCode == 0 ? testing::AssertionSuccess()
                                     : testing::AssertionFailure() << outcome.out << text;
    }

    static bool hasValidator() { return runProgram({"glslangValidator", "--version"}).exitCode == 0; }

    /// A slang preset of one pass, whose main() has `texel`, `phase` and at().
    [[nodiscard]] Scene slang(std::string_view body, std::string_view keys = "") const {
        static_cast<void>(file("a.slang", fmt::format(R"(#version 450
layout(push_constant) uniform Push {{ vec4 SourceSize; vec4 OutputSize; uint FrameCount; float GAMMA; }} params;
layout(std140, set = 0, binding = 0) uniform UBO {{ mat4 MVP; }} global;
#pragma parameter GAMMA "Gamma" 2.2 1.8 2.6 0.2
#pragma stage vertex
layout(location = 0) in vec4 Position;
layout(location = 1) in vec2 TexCoord;
layout(location = 0) out vec2 uv;
void main() {{ gl_Position = global.MVP * Position; uv = TexCoord * 1.0001; }}
#pragma stage fragment
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 FragColor;
layout(set = 0, binding = 2) uniform sampler2D Source;
vec3 at(vec2 texel) {{ return texture(Source, (texel + 0.5) * params.SourceSize.zw).rgb; }}
void main() {{
    vec2 texel = floor(uv * params.SourceSize.xy - 0.5), phase = fract(uv * params.SourceSize.xy - 0.5);
    vec3 color = vec3(0.0);
    {}
    FragColor = vec4(color, 1.0);
}}
)",
                                                      body)));
        return withFrame(sceneOf(fmt::format("shaders = 1\nshader0 = a.slang\n{}", keys), "a.slangp"));
    }
};

TEST_F(Staging, AFilterAlongTheRowIsDoneOnceForEachRowOfTheInput) {
    const Scene scene = preset("beam.glsl");
    for (const char* device : {"desktop", "mobile", "software"}) {
        const std::string staged = fmt::format("source,fixed-inputs=on,stage=auto,stage-for={}", device);
        EXPECT_TRUE(contains(textOf(scene, staged), "beam-Horizontal1.glsl")) << device;
        expectSamePicture(scene, "source", staged);
    }
    EXPECT_GT(estimatedGain(scene, "source", "source,fixed-inputs=on,stage=auto,stage-error=1"), 1.8);
}

TEST_F(Staging, AdjustableParametersHoldAcrossTheirRanges) {
    const Scene scene = preset("beam.glsl", 5);
    const std::string text = textOf(scene, "source,stage=auto,stage-for=software");
    // With a warp, a column no longer says where the row is read.
    EXPECT_FALSE(contains(text, "Horizontal"));
    EXPECT_TRUE(contains(text, "PerTexel1"));
    for (const std::string values : {"source,WARP=0.125,SHARPNESS=1", "source,WARP=0.0625,SHARPNESS=3"}) {
        expectSamePicture(scene, values, values + ",stage=auto,stage-for=software");
    }
}

TEST_F(Staging, AParameterThatMakesAValueInfiniteKeepsItOutOfTheVaryings) {
    const Scene scene =
        slang(R"(for (int x = 0; x < 9; ++x) color += pow(at(texel + vec2(x, 0)), vec3(params.GAMMA)) / 9.1;
        color = pow(color, vec3(1.0 / (floor(params.GAMMA) - 1.0))) * sin(params.GAMMA);)");
    const std::string text = textOf(scene, "source,stage=auto,stage-for=software");
    // The finite factor still goes to the vertex stage.
    EXPECT_LT(text.rfind("sin(global.GAMMA)"), text.rfind("#pragma stage fragment")) << text;
    for (const std::string values : {"source", "source,GAMMA=1.8"}) {
        expectSamePicture(scene, values, values + ",stage=auto,stage-for=software");
    }
}

TEST_F(Staging, AValueThatIsTestedForEqualityIsNotInterpolated) {
    const std::string text =
        textOf(slang(R"(for (int x = 0; x < 9; ++x) color += pow(at(texel + vec2(x, 0)), vec3(2.2));
                        if (floor(exp(params.GAMMA)) == 9.0) color *= phase.x;)"),
               "source,stage=auto,stage-for=software");
    ASSERT_TRUE(contains(text, "exp(global.GAMMA)")) << text;
    EXPECT_GT(text.rfind("exp(global.GAMMA)"), text.rfind("#pragma stage fragment"));
}

TEST_F(Staging, FloatTargetsOfColorsTakeEightBitsAndSignedOnesStay) {
    const std::string narrow = "source,stage=auto,stage-format=rgba8";
    const auto floatsOf = [](const Scene& scene, const std::string& technique) {
        return std::ranges::count_if(codeOf(scene, technique).part.effect.passes, [](const EffectPass& pass) {
            return pass.format >= TargetFormat::Rgba16f;
        });
    };
    const std::string byKey = "scale_type0 = source\nscale0 = 2\nfloat_framebuffer0 = true";
    for (const auto& [pragma, keys] : {std::pair<std::string, std::string>("", byKey),
                                       {"\n#pragma format R32G32B32A32_SFLOAT\n", "scale_type0 = source"}}) {
        const Scene colors = slang("color = at(texel) * 0.7;" + pragma, keys);
        EXPECT_EQ(floatsOf(colors, "source"), 1);
        EXPECT_EQ(floatsOf(colors, narrow), 0);
        expectSamePicture(colors, "source", narrow, 1);
        const WarningCapture nothingChanges;
        EXPECT_EQ(floatsOf(colors, "source,stage=auto"), 1);
        EXPECT_EQ(floatsOf(slang("color = at(texel) - 0.5;" + pragma, keys), narrow), 1);
    }
    EXPECT_TRUE(contains(
        textOf(slang("color = at(texel);\n#pragma format R16G16_SFLOAT\n", "scale_type0 = source"), narrow),
        "#pragma format R8G8_UNORM\n"));
}

TEST_F(Staging, TuneNarrowsATargetOnlyIfThePictureBearsIt) {
    const auto formatFor = [&](std::string_view gain) {
        // The second pass undoes the first one's gain.
        const Scene scene =
            slang(fmt::format("color = at(floor(uv * params.SourceSize.xy)) * (params.SourceSize.x < "
                              "params.OutputSize.x ? {0} : 1.0 / {0});",
                              gain));
        return runTune(glRenderer(),
                       withFrame(sceneOf("shaders = 2\nshader0 = a.slang\nscale_type0 = viewport\n"
                                         "float_framebuffer0 = true\nshader1 = a.slang",
                                         "b.slangp")),
                       parseTechnique("source"),
                       {.settings = {{320, 240}},
                        .budgetSeconds = 600,
                        .keepsSource = true,
                        .fixedInputs = true,
                        .gpu = loadGpu("steam-deck")})
            .bestTechnique.stageFormat;
    };
    EXPECT_EQ(formatFor("1.0"), StageFormat::Rgba8);
    EXPECT_EQ(formatFor("4.0"), StageFormat::Declared);
    EXPECT_EQ(formatFor("0.02"), StageFormat::Declared);
}

TEST_F(Staging, AScalersTestsAreStoredAsBitsAndSkippedOnFlatColors) {
    for (const std::size_t kind : {0, 1, 2}) {
        expectSamePicture(preset("corners.glsl", kind), "source", "source,stage=auto", 1);
    }
    const Scene scene = preset("corners.glsl", 0);
    EXPECT_TRUE(contains(textOf(scene, "source,stage=auto"), "if (isPlain) {"));
    EXPECT_FALSE(contains(textOf(scene, "source,stage=auto,stage-for=software"), "isPlain"));
    EXPECT_GT(estimatedGain(scene, "source", "source,stage=auto"), 2);
}

TEST_F(Staging, LaterPassesFindEarlierOnesByTheirNewNumbers) {
    const Scene scene = preset("staged.glslp");
    const std::string staged = "source,fixed-inputs=on,stage=auto,stage-for=software";
    EXPECT_TRUE(contains(textOf(scene, staged), "corners-PerTexel1") &&
                contains(textOf(scene, staged), "beam-"));
    expectSamePicture(scene, "source", staged);
}

TEST_F(Staging, TheFilesKeepNamesAndNoticesAndCompileOnGlslEs) {
    const Scene scene = preset("beam.glsl");
    const std::string staged = "source,stage=auto,stage-for=mobile,stage-error=1,precision=mediump";
    const WarningCapture drawnAtFullPrecision;
    const std::filesystem::path out = folder.path() / "out";
    exportForHost(findExportHost("retroarch"),
                  {frameAt(scene, 0), {9, 9}, parseTechnique(staged), out, writeFile});
    EXPECT_FALSE(contains(contentOf(out / "tuned.glslp"), "float_framebuffer"));
    EXPECT_TRUE(alike(drawn(scene, staged, {{288, 216}}),
                      drawn(withFrame(loadScene(toUtf8(out / "tuned.glslp"))), "source", {{288, 216}}), 0));
    const std::string own = contentOf(out / "shaders/beam.glsl");
    for (const char* kept : {"#pragma parameter SHARPNESS", "vec3 upper = ", "// From rowAt()",
                             "IS_GLSL_ES ? ", "MEDIUMP vec3 "}) {
        EXPECT_TRUE(contains(own, kept)) << kept;
    }
    EXPECT_TRUE(
        contains(contentOf(out / "shaders/beam-PerTexel1.glsl"), "// PerTexel1 computes light of beam.glsl"));
    for (const std::filesystem::path& shader : std::filesystem::directory_iterator(out / "shaders")) {
        const std::string text = contentOf(shader);
        EXPECT_TRUE(contains(text, "stands for its licence"));
        for (const char* version : {"100", "110", "300 es"}) {
            EXPECT_TRUE(!hasValidator() ||
                        compiles("a.vert", fmt::format("#version {}\n#define VERTEX\n{}", version, text)));
            EXPECT_TRUE(!hasValidator() ||
                        compiles("a.frag", fmt::format("#version {}\n#define FRAGMENT\n{}", version, text)));
        }
    }
}

TEST_F(Staging, OnlyColorsBecomeHalfFloats) {
    const Scene scene =
        slang(R"(float bright = at(texel).g > 0.501 ? 1.0 : 0.9, shifted = at(texel).r + 900.0;
        vec3 tint = at(texel + vec2(floor(phase.x * 2.01), 0.0));
        for (int k = 0; k < 12; ++k) tint = mix(tint, tint.gbr * tint.brg + 0.2, 0.1);
        color = tint * bright * 0.8 + 0.2 * (shifted * 1.1 - 990.0) * (0.5 + 0.5 * sin(uv.x * 700.0));)");
    const std::string full = "source,stage=auto,stage-for=mobile";
    const std::string lowered = full + ",precision=mediump";
    EXPECT_FALSE(contains(textOf(scene, full), "mediump"));
    const WarningCapture drawnAtFullPrecision;
    const std::filesystem::path out = folder.path() / "out";
    exportForHost(findExportHost("retroarch"),
                  {frameAt(scene, 0), {9, 9}, parseTechnique(lowered), out, writeFile});
    // The driver ignores mediump, so each such variable is rounded by hand.
    const std::regex declaration(R"(mediump (float|vec\d) (\w+) = ([^;]+);)");
    std::ptrdiff_t count = 0;
    for (const std::filesystem::path& shader : std::filesystem::directory_iterator(out / "shaders")) {
        const std::string text = contentOf(shader);
        count += std::distance(std::sregex_iterator(text.begin(), text.end(), declaration), {});
        EXPECT_FALSE(contains(text, "mediump float shifted")) << text;
        writeFile(shader,
                  std::regex_replace(
                      text, declaration,
                      "$1 $2 = $3; $2 = uintBitsToFloat((floatBitsToUint($2) + 0x1000u) & ~0x1fffu);"));
    }
    EXPECT_GE(count, 12);
    EXPECT_TRUE(alike(drawn(scene, "source", {{288, 216}}),
                      drawn(withFrame(loadScene(toUtf8(out / "tuned.slangp"))), "source", {{288, 216}}), 2));
}

TEST_F(Staging, AValueOfSeveralTexelsIsRightAtTheEdgesWithEveryWrap) {
    constexpr const char* kBody = R"(for (int x = -2; x <= 2; ++x) for (int y = -1; y <= 1; ++y)
        color += pow(0.1 + 0.8 * at(texel + vec2(x, y)), vec3(params.GAMMA)) / 15.0;
        color = sqrt(color) * (0.6 + 0.4 * phase.y) + float(params.FrameCount % 4u) / 50.0;)";
    for (const char* wrap : {"clamp_to_border", "clamp_to_edge", "repeat", "mirrored_repeat"}) {
        const Scene scene = slang(kBody, fmt::format("wrap_mode0 = {}", wrap));
        EXPECT_TRUE(contains(textOf(scene, "source,stage=auto"), "a-PerTexel1.slang")) << wrap;
        expectSamePicture(scene, "source,GAMMA=2.6", "source,GAMMA=2.6,stage=auto");
    }
    for (const EffectPass& pass : codeOf(slang(kBody), "source,stage=auto").part.effect.passes) {
        const std::string& text = pass.fragment.text;
        if (pass.isVulkanGlsl && hasValidator()) {
            const std::size_t fragment = text.find("#pragma stage fragment");
            EXPECT_TRUE(compiles("a.vert", text.substr(0, fragment), true));
            EXPECT_TRUE(compiles(
                "a.frag", text.substr(0, text.find("#pragma stage vertex")) + text.substr(fragment), true));
        }
    }
}

TEST_F(Staging, WeightsOfThePositionInATexelComeFromATable) {
    const Scene scene = slang(R"(float total = 0.0;
        for (int x = 0; x <= 1; ++x) for (int y = 0; y <= 1; ++y) {
            float away = length(vec2(x, y) - phase), weight = 0.01 + pow(cos(away), 3.3) * exp(-away * params.OutputSize.x / params.OutputSize.y);
            color += weight * at(texel + vec2(x, y)); total += weight; }
        color /= total;)");
    const std::string text = textOf(scene, "source,stage=auto,stage-for=software,stage-error=1");
    EXPECT_TRUE(contains(text, "a-Table1.slang") && contains(text, "a-Width1.slang") &&
                contains(text, "a-Height1.slang"));
    expectSamePicture(scene, "source", "source,stage=auto,stage-for=software,stage-error=1", 3);
}

TEST_F(Staging, ALastPassOfTheScreensSizeNeedsNoCopy) {
    const auto passesOf = [](const Scene& scene) { return codeOf(scene, "source,stage=auto").passes.size(); };
    const Scene plain = slang("color = at(texel) * phase.y;", "scale_type0 = viewport");
    EXPECT_EQ(passesOf(plain), codeOf(plain, "source").passes.size() - 1);
    expectSamePicture(plain, "source", "source,stage=auto", 1);
    for (const auto& [body, keys] :
         {std::pair("color = at(texel);", "scale_type0 = source"),
          {"color = at(floor(uv / 1.0001 * params.SourceSize.xy));", "scale_type0 = viewport"},
          {"color.r = fract(gl_FragCoord.y / 3.0);", "scale_type0 = viewport"},
          {"color = at(texel);", "scale_type0 = viewport\nsrgb_framebuffer0 = true"}}) {
        const WarningCapture nothingChanges;
        EXPECT_EQ(passesOf(slang(body, keys)), passesOf(plain) + 1) << body << keys;
    }
}

TEST_F(Staging, AVariableThatIsNeverSetIsStillLeftToTheDriver) {
    const auto textWith = [&](std::string_view declaration) {
        return textOf(slang(fmt::format("{}\nfor (int x = 0; x < 9; ++x) color += pow(abs(at(texel + vec2(x, "
                                        "0)) - bias), vec3(2.2));",
                                        declaration)),
                      "source,stage=auto");
    };
    EXPECT_TRUE(contains(textWith("vec3 other = vec3(1), bias;"), "float neverSet;"));
    EXPECT_FALSE(contains(textWith("vec3 other, bias = vec3(0);"), "neverSet"));
    EXPECT_FALSE(contains(textWith("vec3 bias; bias = vec3(0.1);"), "neverSet"));
}

TEST_F(Staging, WhatNeverChangesIsDrawnOnceAndWhatIsUniformOnceAFrame) {
    const Scene scene = sceneOfBody(
        "float land = waves(p / iResolution.y), glow = waves(vec2(iTime, gain));\no = vec4(land * gain, land "
        "* sin(iTime), glow, 1);",
        "uniform float gain = 0.75;\nfloat waves(vec2 p) { float sum = 0.5;\n"
        "for (float k = 1.; k < 24.; k++) sum += sin(k * p.x + cos(k * p.y)) / (4. * k); return sum; }");
    const ShaderCode code = codeOf(scene, "source,stage=auto");
    ASSERT_EQ(code.moves.size(), 2U);
    EXPECT_EQ(std::ranges::count(code.part.effect.passes, true, &EffectPass::isStill), 1);
    expectSamePicture(scene, "source", "source,stage=auto", 1);
    expectSamePicture(scene, "source,gain=0.3", "source,gain=0.3,stage=auto", 1);
    const auto pipeline = glRenderer().createPipeline(parseTechnique("source,stage=auto"), {{64, 48}});
    for (const double seconds : {0.0, 2.0}) {
        pipeline->draw(frameAt(scene, seconds));
        EXPECT_TRUE(alike(drawn(scene, "source", {{64, 48}}, seconds), pipeline->read(), 1));
    }
    EXPECT_GT(estimatedGain(scene, "source", "source,stage=auto"), 2);
    for (const char* host : {"shadertoy", "glslviewer"}) {
        EXPECT_TRUE(contains(refusalOf([&] {
                                 checkHostRuns(findExportHost(host), parseTechnique("source,stage=auto"),
                                               frameAt(scene, 0).shader);
                             }),
                             "stage=auto"));
    }
}

TEST_F(Staging, ASquareBlurBecomesTwoWithHalfTheTaps) {
    const Scene scene = sceneOfBody("o = vec4(step(0.5, fract(p / 7.)), fract(dot(p, p) / 13.), 1);");
    const auto blurred = [&](std::string_view weight, std::string_view spacing) {
        return "source | " + file("blur.frag", fmt::format(R"(#version 330
            uniform sampler2D picture; in vec2 uv; out vec4 color;
            void main() {{ color = vec4(0);
                for (int y = -4; y <= 4; ++y) for (int x = -4; x <= 4; ++x)
                    color += ({}) * texture(picture, uv + {} * vec2(x, y) / vec2(textureSize(picture, 0))); }})",
                                                           weight, spacing));
    };
    constexpr const char* kGaussian = "exp(-float(x * x + y * y) / 8.0) / 24.0";
    std::string plain = blurred(kGaussian, "1.0");
    expectSamePicture(scene, plain, plain + ",stage=auto");
    // Nine texels take five taps, on each axis.
    const std::string text = textOf(scene, plain + ",stage=auto");
    EXPECT_EQ(std::ranges::count(glsl::tokenize(text), "texture", &glsl::Token::text), 10) << text;

    plain = blurred(kGaussian, "1.7");
    EXPECT_TRUE(contains(textOf(scene, plain + ",stage=auto"), "Horizontal1") ||
                contains(textOf(scene, plain + ",stage=auto"), "Vertical1"));
    expectSamePicture(scene, plain, plain + ",stage=auto");
    // A ring is no product of a row and a column.
    plain = blurred("abs(length(vec2(x, y)) - 3.0) < 1.0 ? 0.03 : 0.002", "1.7");
    expectSamePicture(scene, plain, plain + ",stage=auto");
}

// Random code goes through the graph and comes out as GLSL again, with its branches and integers.
TEST_F(Staging, RandomCodeKeepsItsPicture) {
    constexpr std::array kStatements = {
        "a = mix(a, b.zxy, smoothstep(0.2, 0.9, c.x));",
        "b = abs(a - c) * vec3(1.0, 0.5, 0.0) + b.y * 0.3;",
        "if (a.x + 0.013 < b.y) { c = sqrt(c + a) * 0.6; a.yz = sin(c.xy * 3.0) * 0.5 + 0.5; } else { b = "
        "exp(-b * a) * cos(c); }",
        "c.xz = clamp(mat2(0.6, -0.3, 0.2, 0.7) * b.xy, 0.0, 1.0);",
        "a = normalize(a + 0.1) * max(c.y, 0.3);",
        "for (int i = 0; i < 3; ++i) { if (c[i] > 0.707) break; b[i] = 1.0 - a[2 - i]; }",
        "n = (n * 3 + int(texel.x) + 7) % 5; c *= n > 2 ? 0.5 : 1.0;",
        "b += vec3(greaterThan(a, c + 0.017)) * 0.2 - 0.1; b = clamp(b, 0.0, 1.0);",
        "a = float[](0.2, 0.9, 0.4, 1.0, 0.6)[n] * a + c * phase.x * 0.3;",
        "c = mix(c, at(texel + vec2(1, -1)), phase.y);",
        "switch (n) { case 1: a = a.gbr; break; case 3: b *= 0.5; default: c = 1.0 - c * 0.9; }"};
    std::mt19937 random(5);
    for (int round = 0; round < 12; ++round) {
        std::string body =
            "vec3 a = at(texel), b = at(texel + 1.0), c = vec3(0.0); int n = 1;\n"
            "for (int k = 0; k < 9; ++k) c += pow(at(texel + vec2(k % 3, k / 3)), vec3(2.0 + float(k) / "
            "9.0)) / 9.0;\n";
        for (int count = 0; count < 8; ++count) {
            body += fmt::format("{}\na = abs(a); b = abs(b); c = abs(c);\n",
                                kStatements.at(random() % kStatements.size()));
        }
        const Scene scene = withFrame(slang(body + "color = (a + b + c) / 3.0;"), 5);
        const std::string staged = "source,stage=auto,stage-for=software";
        ASSERT_FALSE(codeOf(scene, staged).moves.empty()) << body;
        // A stored value is rounded, so a few pixels may take the other side of a test.
        EXPECT_LT(compareImages(drawn(scene, "source", {{331, 250}}), drawn(scene, staged, {{331, 250}}))
                      .error.flipCovered,
                  0.008)
            << body;
    }
}

TEST_F(Staging, CodeThatCannotBeMovedStaysAndSaysWhy) {
    for (const auto& [body, cause] : {std::pair("for (float k = 0.; k < iTime; k++) o += 0.1;", "loop"),
                                      {"o = vec4(dFdx(p.x * p.x));", "derivatives"},
                                      {"if (p.x < 2.) discard; o = vec4(1);", "discards"},
                                      {"o = vec4(0.5);", "No move was found"}}) {
        const WarningCapture warnings;
        const Scene scene = sceneOfBody(body);
        EXPECT_EQ(textOf(scene, "source,stage=auto"), textOf(scene, "source"));
        EXPECT_TRUE(contains(warnings.messages().at(0), cause)) << warnings.messages().at(0);
    }
}

// A slow original would pass for a gain of the moves.
TEST_F(Staging, ZeroingALongArrayAddsNoWorkToTheOriginal) {
    const auto timeWith = [&](int length) {
        const Scene scene =
            slang(fmt::format("vec3 cells[{}]; cells[0] = at(texel); color = cells[0] + cells[1];", length));
        return estimatedMs(scene, "source", "powervr-ge8300");
    };
    EXPECT_NEAR(timeWith(36) / timeWith(2), 1, 0.01);
    EXPECT_NEAR(timeWith(200) / timeWith(2), 1, 0.01);
}

TEST_F(Staging, AUniformMayStillBeCalledStage) {
    EXPECT_TRUE(
        isNearColor(colorOf(sceneOfBody("o = vec4(stage);", "uniform float stage;"), "source,stage=0.4"),
                    {102, 102, 102}));
}

TEST_F(Staging, TuneNamesTheValueThatRulesOutMoves) {
    // At the top of the range, a hash of the sum shows its last bits.
    const Scene scene =
        slang(R"(for (int x = 0; x < 9; ++x) color += pow(at(texel + vec2(x, 0)), vec3(2.2)) / 9.1;
        if (params.GAMMA > 2.5 && params.OutputSize.y < 400.0) color = fract(color * 4e4);)");
    TuneOptions options{
        .settings = {{320, 240}}, .budgetSeconds = 600, .keepsSource = true, .gpu = loadGpu("steam-deck")};
    const TuneResult refused = runTune(glRenderer(), scene, parseTechnique("source"), options);
    EXPECT_EQ(refused.bestTechnique.stage, Stage::Off);
    ASSERT_EQ(refused.valuesAgainstMoves.size(), 1U);
    EXPECT_NEAR(refused.valuesAgainstMoves.at("GAMMA").front(), 2.6, 1e-5);

    options.ranges["GAMMA"] = {1.8, 2.4};
    const TuneResult moved = runTune(glRenderer(), scene, parseTechnique("source"), options);
    EXPECT_EQ(moved.bestTechnique.stage, Stage::Auto);
    EXPECT_TRUE(moved.valuesAgainstMoves.empty());
}

TEST_F(Staging, TuneFindsTheMovesAndReportsEach) {
    const TuneResult result = runTune(glRenderer(), preset("beam.glsl"), parseTechnique("source"),
                                      {.settings = {{320, 240}},
                                       .budgetSeconds = 600,
                                       .keepsSource = true,
                                       .fixedInputs = true,
                                       .gpu = loadGpu("powervr-ge8300")});
    EXPECT_EQ(result.bestTechnique.stage, Stage::Auto);
    EXPECT_EQ(result.bestTechnique.stageFor, StageFor::Mobile);
    double speedup = 1;
    for (const SourceEdit& move : result.changes()) {
        EXPECT_TRUE(move.file.ends_with("beam.glsl") && move.line < 56) << move.description;
        speedup *= move.speedup;
    }
    EXPECT_GT(speedup, 1.5);
    EXPECT_NEAR(speedup, result.best.timing.speedup.value, 1e-6);
}

}  // namespace
}  // namespace shadelab::test
