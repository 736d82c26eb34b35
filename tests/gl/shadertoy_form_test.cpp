#include "export/hosts/host_renderer.hpp"
#include "hosts/effect_file.hpp"
#include "io/images/image_file.hpp"
#include "tests/gl/image_support.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

constexpr const char* kEveryPixelAsTabs = "source,rate=adaptive,threshold=0";
constexpr const char* kPixelHash =
    "uvec2 n = uvec2(gl_FragCoord.xy); o = vec4(n * 37u % 251u, uint(p.x * p.y + iTime) % 256u, 0) / 255.0;";

class ShadertoyForm : public ImageShaderTest {
protected:
    /// Writes the files, and opens them as a user would.
    Scene written(const Scene& scene, const std::string& technique) {
        out = folder.path() / std::to_string(++exports);
        std::filesystem::create_directory(out);
        notes = exportForHost(findExportHost("shadertoy"),
                              {frameAt(scene, 0), {8, 8}, parseTechnique(technique), out, writeFile});
        return loadScene(toUtf8(out / "tuned.json"));
    }

    [[nodiscard]] Scene sceneOfTabs(const std::vector<std::string>& tabs) const {
        return sceneOf(R"({"renderpass": [)" + join(tabs, ",") + "]}", "a.json");
    }

    /// Buffers that each read the one before, and an Image that has the work.
    [[nodiscard]] Scene sceneWithBuffers(int count) const {
        std::vector<std::string> tabs = {passJson('A', "o = texelFetch(iChannel0, at, 0) + 0.01;", {0})};
        for (int buffer = 1; buffer < count; ++buffer) {
            tabs.push_back(
                passJson(static_cast<char>('A' + buffer), "o = texelFetch(iChannel0, at, 0);", {buffer - 1}));
        }
        tabs.push_back(
            passJson('I', "o = texelFetch(iChannel0, at, 0) + vec4(p, 0, 0) / 255.0;", {count - 1}));
        return sceneOfTabs(tabs);
    }

    std::filesystem::path out;
    std::string notes;
    int exports = 0;
};

TEST_F(ShadertoyForm, AtThresholdZeroOneFileIsExactAtEverySize) {
    const Scene scene = sceneOfBody(kPixelHash);
    for (const char* step : {"2", "4", "16"}) {
        const Scene tabs = written(scene, fmt::format("{},step={}", kEveryPixelAsTabs, step));
        for (const Size size : {Size{1, 1}, {2, 7}, {16, 8}, {33, 17}, {70, 45}}) {
            EXPECT_EQ(drawn(tabs, "source", {size}), drawn(scene, "source", {size}))
                << size.width << ", " << step;
        }
    }
}

// Blue marks the pixels that were shaded: interpolation would give them the lattice's zero.
TEST_F(ShadertoyForm, ARampIsInterpolatedAndAnEdgeIsShaded) {
    const Scene scene = sceneOfBody(
        "o = vec4(p.x / 255.0, step(length(p - vec2(40, 32)), 14.0), ivec2(p) % 4 == ivec2(0) ? 0.0 : 0.04, "
        "1);");
    const Image exact = drawn(scene, "source", {{128, 64}});
    const Image image = drawn(written(scene, "source,rate=adaptive,threshold=0.02"), "source", {{128, 64}});
    int shaded = 0;
    for (std::size_t pixel = 0; pixel < exact.pixels.size(); ++pixel) {
        ASSERT_NEAR(image.pixels[pixel].r, exact.pixels[pixel].r, 1) << pixel;
        // The spline's corner points have a weight of 1/256, and no Laplacian of the block sees them.
        ASSERT_NEAR(image.pixels[pixel].g, exact.pixels[pixel].g, 1) << pixel;
        shaded += image.pixels[pixel].b > 0 ? 1 : 0;
    }
    EXPECT_GT(shaded, 300);
    EXPECT_LT(shaded, 128 * 64 / 4);
}

// At this threshold, the blocks beside a line are shaded as a checkerboard, which has every other pixel of
// it.
TEST_F(ShadertoyForm, ALineOfOnePixelIsNotDashed) {
    for (const char axis : {'x', 'y'}) {
        const Scene scene = sceneOfBody(fmt::format("o = vec4(int(p.{}) == 32 ? 0.8 : 0.0);", axis));
        const Image image = drawn(written(scene, "source,rate=adaptive,threshold=0.4"), "source", {{64, 64}});
        for (int along = 0; along < 64; ++along) {
            ASSERT_NEAR((axis == 'x' ? image.at(32, along) : image.at(along, 31)).g, 204, 3) << axis << along;
        }
    }
}

TEST_F(ShadertoyForm, NoFrameDependsOnAnEarlierOne) {
    const Scene tabs =
        written(sceneOfBody("o = vec4(step(p.x + p.y, 9.0 * iTime));"), "source,rate=adaptive");
    EXPECT_FALSE(hasFeedback(*effectOf(tabs)));
    EXPECT_FALSE(contains(contentOf(out / "tuned.json"), "iFrame"));
    const auto pipeline = glRenderer().createPipeline(parseTechnique("source"), {{48, 32}});
    // The second frame jumps, and the third is paused.
    for (const double seconds : {1.0, 5.0, 5.0}) {
        pipeline->draw(frameAt(tabs, seconds));
        EXPECT_EQ(pipeline->read(), drawn(tabs, "source", {{48, 32}}, seconds));
    }
}

TEST_F(ShadertoyForm, HalfAndQuarterKeepARampInPlace) {
    const Scene scene = sceneOfBody("o = vec4(4.0 * p, 2.0 * gl_FragCoord.x, 1) / 255.0;");
    for (const char* technique : {"source,rate=half", "source,rate=quarter"}) {
        const Rgba8 color = drawn(written(scene, technique), "source", {{37, 29}}).at(20, 28 - 11);
        EXPECT_EQ(color, (Rgba8{82, 46, 41})) << technique;
    }
}

TEST_F(ShadertoyForm, HalfAndQuarterShowNothingFromPastTheEdge) {
    const Scene scene =
        sceneOfBody("bool isInside = all(lessThan(p, iResolution.xy)); o = vec4(isInside ? 1.0 : 0.0);");
    for (const char* technique : {"source,rate=half", "source,rate=quarter"}) {
        for (const Size size : {Size{3, 3}, {32, 19}, {33, 18}, {34, 17}, {35, 16}}) {
            EXPECT_EQ(drawn(written(scene, technique), "source", {size}), drawn(scene, "source", {size}))
                << technique << ", " << size.width << " wide";
        }
    }
}

TEST_F(ShadertoyForm, DerivativesAndMipmapsAreThoseOfSinglePixels) {
    Scene scene = sceneOfBody(
        "o = vec4(0.1 * dFdx(2.0 * p.x) + 0.1 * fwidth(p).y, texture(iChannel0, p / 64.0).r,"
        "texture(iChannel0, p / 512.0, 2.0).g, 1);");
    shaderNodeOf(scene).channels["0"] = loadChannel("builtin:stone");
    const Image exact = drawn(scene, "source", {{70, 46}});
    EXPECT_TRUE(alike(exact, drawn(written(scene, kEveryPixelAsTabs), "source", {{70, 46}}), 0));
    const Scene scaled = written(scene, fmt::format("{},derivatives=scaled", kEveryPixelAsTabs));
    EXPECT_TRUE(alike(exact, drawn(scaled, "source", {{70, 46}}), 1));
    EXPECT_NEAR(drawn(written(scene, "source,rate=quarter"), "source").at(41, 22).r, 0.3 * 255, 1);
}

TEST_F(ShadertoyForm, TheUsersNamesAndMacrosChangeNothingOfOurs) {
    const Scene scene = sceneOfBody("o = vec4(pixel, color + tuned_step + level, 1);",
                                    "#define pixel (p / 64.0)\n#define color 0.25\n#define x y\n"
                                    "#define clamp(a) a\nfloat tuned_step = 0.1, level = 0.2;");
    const Scene tabs = written(scene, kEveryPixelAsTabs);
    EXPECT_EQ(drawn(tabs, "source"), drawn(scene, "source"));
}

TEST_F(ShadertoyForm, ARateUsesTheBuffersThatAreFree) {
    for (const auto& [used, passes] : {std::pair(1, 5U), {2, 5U}}) {
        const Scene scene = sceneWithBuffers(used);
        const Scene tabs = written(scene, kEveryPixelAsTabs);
        EXPECT_EQ(effectOf(tabs)->passes.size(), passes);
        EXPECT_EQ(drawn(tabs, "source", {{48, 24}}, 0.1), drawn(scene, "source", {{48, 24}}, 0.1)) << used;
    }
    const Scene three = sceneWithBuffers(3);
    EXPECT_TRUE(
        contains(refusalOf([&] { written(three, kEveryPixelAsTabs); }), "Image needs 2 of the buffers"));
    EXPECT_NEAR(drawn(written(three, "source,rate=half"), "source", {{48, 24}}, 0.1).at(20, 9).r,
                20.5 + 0.07 * 255, 1);
    const Scene four = sceneWithBuffers(4);
    EXPECT_TRUE(contains(refusalOf([&] { written(four, "source,rate=half"); }), "Buffer A feeds back"));
    EXPECT_EQ(drawn(written(four, "source"), "source"), drawn(four, "source"));
}

TEST_F(ShadertoyForm, ABufferKeepsItsRangeAndLaterTabsFollowIt) {
    const Scene scene =
        sceneOfTabs({passJson('A', "o = vec4(100.0 * p, -p.x, 7.0 + sin(p.x * p.y));"),
                     passJson('I', "o = abs(texelFetch(iChannel0, at, 0).wxzy) / 99.0;", {0})});
    const Scene tabs = written(scene, fmt::format("{},tabs=buffers", kEveryPixelAsTabs));
    EXPECT_EQ(effectOf(tabs)->passes.back().inputs.at("0").pass, 3U);
    EXPECT_EQ(drawn(tabs, "source", {{48, 24}}), drawn(scene, "source", {{48, 24}}));
}

constexpr const char* kTabsWithMedia =
    R"({"ver": "0.1", "info": {"name": "Mine", "id": "abc"}, "renderpass": [
    {"type": "image", "outputs": [], "inputs": [
        {"channel": 0, "id": "XdX3Rn", "type": "texture", "filepath": "/media/a/rock.png",
         "sampler": {"filter": "nearest", "wrap": "clamp", "vflip": "false"}},
        {"channel": 1, "id": "4sfGRr", "type": "volume", "filepath": "/media/a/noise.bin"}],
     "code": "// By me.\nvoid mainImage(out vec4 o, vec2 p) {\n  o = texture(iChannel0, p / 9.0) * texture(iChannel1, p.xyx / 99.0) + lift();  /* lit */\n}"},
    {"type": "common", "code": "float lift() { return 0.001 * gl_FragCoord.x; }  // Shared."},
    {"type": "sound", "code": "vec2 mainSound(int n, float t) { return vec2(0); }"}]})";

TEST_F(ShadertoyForm, CommentsChannelsAndOtherTabsAreKept) {
    Image rock({2, 2}, {200, 100, 50});
    rock.at(1, 0) = {10, 250, 90};
    writePng(folder.path() / "rock.png", rock);
    const Scene scene = sceneOf(kTabsWithMedia, "a.json");
    const Scene tabs = written(scene, kEveryPixelAsTabs);
    EXPECT_TRUE(alike(drawn(tabs, "source"), drawn(scene, "source"), 1));

    const Effect& effect = *effectOf(tabs);
    EXPECT_EQ(contentOf(out / "common.glsl"), effect.common.text);
    EXPECT_EQ(contentOf(out / "buffer-c.glsl"), effect.passes[2].fragment.text);
    for (const char* comment : {"// By me.", "/* lit */", "// Shared."}) {
        EXPECT_TRUE(contains(effect.common.text, comment));
    }
    const std::string json = contentOf(out / "tuned.json");
    EXPECT_EQ(json.find("By me"), json.rfind("By me"));
    for (const char* kept : {"XdX3Rn", "/media/a/noise.bin", "mainSound", "Mine", "4dXGR8"}) {
        EXPECT_TRUE(contains(json, kept));
    }
    for (const std::size_t pass : {0, 2}) {
        const Channel& channel = effect.passes[pass].inputs.at("0");
        EXPECT_EQ(*channel.image, rock);
        EXPECT_TRUE(channel.filter == Channel::Filter::Nearest && channel.wrap == Wrap::Clamp &&
                    !channel.flips);
    }
    EXPECT_TRUE(contains(notes, "iChannel2: Buffer B (nearest, clamp)"));
}

constexpr const char* kViewerShader = R"(#ifdef GL_ES
precision mediump float;
#endif
#define TINT 0.1
uniform vec2 u_resolution;
uniform float time, gain;  // Mine.
uniform sampler2D picture;
varying vec2 v_texcoord;
float pulse = 0.1 * time;
void main() {
    gl_FragColor = vec4(gl_FragCoord.x / u_resolution.x * gain, pulse + TINT * 2, texture2D(picture, v_texcoord).r, 1);
})";

TEST_F(ShadertoyForm, AShaderWithMainIsPortedWithItsSettings) {
    const Scene scene = sceneOf(kViewerShader);
    const std::string settings = ",gain=0.5,define.TINT=0.2,picture=builtin:brick";
    const Image exact = drawn(scene, "source" + settings, {{48, 32}}, 3);
    EXPECT_EQ(drawn(written(scene, "source" + settings), "source", {{48, 32}}, 3), exact);
    EXPECT_TRUE(contains(contentOf(out / "image.glsl"), "// Mine."));
    EXPECT_TRUE(
        alike(drawn(written(scene, kEveryPixelAsTabs + settings), "source", {{48, 32}}, 3), exact, 1));

    const Scene toy = sceneOfBody("o = vec4(LEVEL);", "#define LEVEL (0.1 + 0.1)  // Dim.");
    EXPECT_EQ(colorOf(written(toy, "source,define.LEVEL=0.6")).r, 153);
    EXPECT_TRUE(contains(contentOf(out / "image.glsl"), "#define LEVEL 0.6  // Dim."));
}

TEST_F(ShadertoyForm, TheSearchDrawsWhatIsWritten) {
    const Scene scene = sceneOfBody("o = vec4(sin(0.002 * p.x * p.x), step(p.y, 0.4 * p.x), 0, 1);");
    const Frame frame = frameAt(scene, 0);
    const auto asHost = rendererAsHost(glRenderer(), findExportHost("shadertoy"), frame.shader);
    const auto pipeline = asHost->createPipeline(parseTechnique(kEveryPixelAsTabs), {{64, 32}});
    const std::string loose = "source,rate=adaptive,threshold=0.6";
    pipeline->retune(parseTechnique(loose));
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read(), drawn(written(scene, loose), "source", {{64, 32}}));
    EXPECT_NE(pipeline->read(), drawn(scene, loose, {{64, 32}}));
    EXPECT_TRUE(contains(refusalOf([&] { written(sceneOfBody("if (p.x > 3.0) discard;"), loose); }),
                         "Image discards"));
}

TEST_F(ShadertoyForm, TheSearchCanVaryAUniformThatIsWrittenIn) {
    Frame frame = frameAt(sceneOfBody("o = vec4(gain);", "uniform float gain = 0.2;"), 0);
    const auto asHost = rendererAsHost(glRenderer(), findExportHost("shadertoy"), frame.shader);
    const auto pipeline = asHost->createPipeline(parseTechnique("source,rate=half"), {{8, 8}});
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read().at(3, 3).r, 51);
    frame.shader.uniforms["gain"] = {0.6F};
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read().at(3, 3).r, 153);
}

// Shadertoy declares its inputs and main() before each tab, but compiles Common alone with none of them.
TEST_F(ShadertoyForm, EveryTabPassesTheReferenceCompiler) {
    if (runProgram({"glslangValidator", "--version"}).exitCode != 0) {
        GTEST_SKIP() << "glslangValidator is not installed";
    }
    const std::string start =
        "#version 300 es\nprecision highp float;\nprecision highp int;\n"
        "precision mediump sampler3D;\nout vec4 result;\n";
    std::vector<std::string> command = {"glslangValidator"};
    const auto check = [&](const Scene& scene, const std::string& technique) {
        const Scene tabs = written(scene, technique);
        const Effect& effect = *effectOf(tabs);
        const auto add = [&](const std::string& text) {
            EXPECT_FALSE(glsl::wordsIn(text).contains("isnan"));
            command.push_back(toUtf8(folder.write(fmt::format("{}.frag", command.size()), start + text)));
        };
        add("void main() { result = vec4(0); }\n" + effect.common.text);
        for (const EffectPass& pass : effect.passes) {
            std::string header =
                "#define HW_PERFORMANCE 1\nuniform vec3 iResolution;\nuniform float iTime;\n";
            for (const char* number : {"0", "1", "2", "3"}) {
                const bool isVolume =
                    pass.inputs.contains(number) && pass.inputs.at(number).kind == Channel::Kind::Volume;
                header += fmt::format("uniform sampler{}D iChannel{};\n", isVolume ? 3 : 2, number);
            }
            add(
                fmt::format("{}void mainImage(out vec4 c, in vec2 f);\nvoid main() {{ mainImage(result, "
                            "gl_FragCoord.xy); }}\n{}\n{}",
                            header, effect.common.text, pass.fragment.text));
        }
    };
    check(sceneOf(kTabsWithMedia, "a.json"), "source,rate=adaptive");
    check(sceneOf(kViewerShader), "source,rate=half");
    check(sceneOfBody("o = vec4(fwidth(p), dFdx(p.x), iTime);"), "source,rate=adaptive,step=2");
    check(sceneOfTabs({passJson('A', "o = p.xyxy;"), passJson('I', "o = texture(iChannel0, p);", {0})}),
          "source,rate=adaptive,tabs=buffers");
    const Outcome outcome = runProgram(command);
    EXPECT_EQ(outcome.exitCode, 0) << outcome.out;
}

}  // namespace
}  // namespace shadelab::test
