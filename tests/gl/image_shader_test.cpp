#include "tests/gl/image_support.hpp"

#include "core/embedded.hpp"
#include "core/warning.hpp"
#include "export/tuned_files.hpp"
#include "hosts/effect_file.hpp"
#include "io/images/image_file.hpp"

namespace shadelab::test {
namespace {

TEST_F(ImageShaderTest, GetsShadertoysInputsAndWritesRawColors) {
    Scene scene = sceneOfBody(
        "o = vec4(p.x + 10.0 * p.y - 0.5, iResolution.x + iMouse.y, iTime * 10.0 + float(iFrame), 0) / "
        "255.0;");
    EXPECT_EQ(scene.size, (Size{1280, 720}));
    shaderNodeOf(scene).mouse = {1, 20};
    const Image image = drawn(scene, "source", {{8, 4}}, 2);
    EXPECT_EQ(image.at(0, 3), (Rgba8{5, 28, 140}));
    EXPECT_EQ(image.at(7, 0), (Rgba8{42, 28, 140}));
    EXPECT_EQ(colorOf(sceneOfBody("o = vec4(-1, 7, 100.6 / 255.0, 0);")), (Rgba8{0, 255, 101}));
}

TEST_F(ImageShaderTest, TakesEveryFormOfMain) {
    for (const char* text :
         {"#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform vec2 u_resolution; uniform float u_time;\n"
          "float round(float x) { return floor(x + 0.5); }\n"
          "void main() { float flat = u_time; gl_FragColor = vec4(round(u_resolution.x), flat, 0, 1) / "
          "255.0; }",
          "#version 100\nuniform highp vec2 resolution; uniform float time; varying vec2 v_texcoord;\n"
          "void main() { gl_FragData[0] = vec4(0.5 / v_texcoord.x, time, 0, 1) / 255.0; }",
          "#version 300 es\nprecision highp float; uniform ivec2 resolution; uniform float time; out vec3 "
          "c;\n"
          "void main() { c = vec3(resolution.x, time, 0) / 255.0; }",
          "#version 330 core\nin vec2 uv; layout(location = 0) out vec4 c; uniform float u_time;\n"
          "void main() { c = vec4(1.0 / uv.y, u_time, 0, 1) / 255.0; }",
          "#define mainImage(o, p) o = vec4(iResolution.x, iTime, 0, 0) / 255.0"}) {
        EXPECT_EQ(colorOf(sceneOf(text), "source", 3), (Rgba8{8, 3, 0})) << text;
    }
}

TEST_F(ImageShaderTest, BehavesAsWebGlDoes) {
    const Scene scene = sceneOfBody(
        "Pair sum; for (float i; i++ < 3.0;) { float packed; packed += i; sum.v[1] += packed; }\n"
        "o.r += noise2(sum.v[1]) \xE2\x88\x92\xC2\xA0 g; o.gb += unpackHalf2x16(0x38003400u);",
        "struct Pair { float v[2]; }; float g; float noise2(float x) { return x / 255.0; }");
    EXPECT_EQ(colorOf(scene), (Rgba8{6, 64, 128}));
}

// The bits are those of IEEE 754's binary16.
TEST_F(ImageShaderTest, PacksWithoutTheExtension) {
    std::string packing(embeddedFile("lib/shadergen/templates/image/packing.glsl").value_or(""));
    for (std::size_t at = 0; (at = packing.find("2x16", at)) != std::string::npos;) {
        packing.replace(at, 4, "Pair");
    }
    const Scene scene = sceneOfBody(
        "o = vec4(packHalfPair(vec2(-2.0, 65504.0)) == 0x7bffc000u && packHalfPair(vec2(5.9604645e-8, 1e6)) "
        "== 0x7c000001u,"
        "unpackHalfPair(0x0001b555u) == vec2(-0.333251953125, 5.9604645e-8),"
        "packSnormPair(vec2(-1, 1)) == 0x7fff8001u && unpackSnormPair(0x8001u).x == -1.0 &&"
        "packUnormPair(unpackUnormPair(0xffff1234u)) == 0xffff1234u, 1);",
        packing);
    EXPECT_EQ(colorOf(scene), (Rgba8{255, 255, 255}));
}

TEST_F(ImageShaderTest, TechniquesSetDefinesUniformsAndOtherVersions) {
    Scene scene = sceneOfBody("o = vec4(N, power, threshold.y, 0) / 255.0;",
                              "#define N 1\nuniform float power = 2.0;\nuniform vec2 threshold;");
    const WarningCapture warnings;
    EXPECT_EQ(colorOf(scene), (Rgba8{1, 2, 0}));
    EXPECT_TRUE(contains(warnings.messages().at(0), "threshold has no value"));
    shaderNodeOf(scene).uniforms = {{"power", {3}}, {"threshold", {4}}};
    EXPECT_EQ(colorOf(scene), (Rgba8{1, 3, 4}));
    EXPECT_EQ(colorOf(scene, "source,define.N=9,power=8,threshold=0:7"), (Rgba8{9, 8, 7}));
    const std::string both = "source,rate=adaptive,threshold=0.5,uniform.threshold=6";
    EXPECT_EQ(toString(parseTechnique(both)), both);
    EXPECT_EQ(colorOf(scene, both), (Rgba8{1, 3, 6}));
    EXPECT_EQ(
        colorOf(scene, toUtf8(folder.write("b.glsl", "void mainImage(out vec4 o, vec2 p) { o = vec4(1); }"))),
        (Rgba8{255, 255, 255}));
    for (const auto& [technique, cause] : {std::pair("source,define.M=1", "no #define \"M\""),
                                           {"source,powr=1", "did you mean \"power\""},
                                           {"source,cull=volume", "has no effect"},
                                           {"source,rate=vertex", "is for lighting"},
                                           {"phong", "this scene is an image shader"}}) {
        const std::string text = technique;
        EXPECT_TRUE(contains(refusalOf([&] { colorOf(scene, text); }), cause));
    }
}

TEST_F(ImageShaderTest, ChannelsHaveTheirBottomRowAtZero) {
    Image texture({1, 2}, {10, 20, 30});
    texture.at(0, 1) = {200, 100, 50};
    const std::string file = toUtf8(folder.write("media/t.png", encodePng(texture)));
    Scene scene =
        sceneOfBody("o = texture(iChannel2, vec2(0.5, 0.25)); o.b = iChannelResolution[2].y / 255.0;");
    shaderNodeOf(scene).channels["2"] = loadChannel(file);
    EXPECT_EQ(colorOf(scene), (Rgba8{200, 100, 2}));
    EXPECT_EQ(
        colorOf(
            sceneOf(
                "uniform sampler2D texture; void main() { gl_FragColor = texture2D(texture, vec2(0.75)); }"),
            "source,texture=" + file),
        (Rgba8{10, 20, 30}));

    const WarningCapture warnings;
    const Scene json =
        sceneOf(R"([{"renderpass": [{"type": "sound", "code": "?"}, {"type": "image", "inputs": [
        {"channel": 0, "type": "texture", "filepath": "/media/t.png", "sampler": {"vflip": "false", "filter": "nearest", "wrap": "clamp"}},
        {"channel": 1, "type": "cubemap"}, {"channel": 2, "type": "keyboard"}],
        "code": "void mainImage(out vec4 o, vec2 p) { o = texture(iChannel0, vec2(-0.1)) + texelFetch(iChannel2, ivec2(9, 0), 0); o.b = texture(iChannel1, vec3(0, 1, 0)).a; }"}]}])",
                "a.json");
    EXPECT_EQ(colorOf(json), (Rgba8{10, 20, 255}));
    EXPECT_EQ(warnings.messages().size(), 2U);
}

// A counts frames, B reads A's new value, and A's second component reads B's old one.
TEST_F(ImageShaderTest, BuffersRunFromFrameZeroInOrder) {
    const Scene scene = sceneOf(
        fmt::format(
            R"({{"Shader": {{"renderpass": [{}, {}, {}, {{"type": "common", "code": "const float kUnit = 255.0;"}}]}}}})",
            passJson(
                'I',
                "o = vec4(texelFetch(iChannel0, at, 0).xy, texelFetch(iChannel1, at, 0).x - 1e4, 0) / kUnit;",
                {0, 1}),
            passJson('B', "o = texelFetch(iChannel0, at, 0) * 2.0 + 1e4;", {0}),
            passJson(
                'A',
                "o.x = texelFetch(iChannel0, at, 0).x + 1.0; o.y = texelFetch(iChannel1, at, 0).x - 1e4;",
                {0, 1})),
        "a.json");
    const std::unique_ptr<Pipeline> pipeline =
        glRenderer().createPipeline(parseTechnique("source,rate=half"), {{8, 4}});
    for (const int frame : {0, 30, 30, 31, 5}) {
        pipeline->draw(frameAt(scene, frame / 60.0));
        const Rgba8 color = pipeline->read().at(3, 1);
        EXPECT_EQ((std::array<int, 3>{color.r, color.g, color.b}),
                  (std::array{frame + 1, 2 * frame, 2 * frame + 2}));
    }
    EXPECT_TRUE(contains(refusalOf([&] { pipeline->draw(frameAt(scene, 100)); }), "the limit is 3600"));
}

TEST_F(ImageShaderTest, BuffersOutliveAChangeOfExposure) {
    const Scene scene =
        sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})",
                            passJson('A', "o = texelFetch(iChannel0, at, 0) + iMouse.x;", {0}),
                            passJson('I', "o = texelFetch(iChannel0, at, 0) / 255.0;", {0})),
                "a.json");
    const std::unique_ptr<Pipeline> pipeline =
        glRenderer().createPipeline(parseTechnique("source"), {{8, 4}});
    Frame frame = frameAt(scene, 0);
    frame.shader.mouse.x = 5;
    pipeline->draw(frame);
    frame = frameAt(scene, 1 / 60.0);
    frame.shader.mouse.x = 2;
    frame.tone.exposure = 1;
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read().at(0, 0).r, 5 + 2);
}

TEST_F(ImageShaderTest, ErrorsNameTheTabAndShowTheLine) {
    const Scene scene =
        sceneOf(fmt::format(R"({{"renderpass": [{{"type": "common", "code": "\n\n\n"}}, {}, {}]}})",
                            passJson('I', ""), passJson('C', "o = missing;")),
                "a.json");
    const std::string message = refusalOf([&] { colorOf(scene); });
    EXPECT_TRUE(contains(message, "a.json: Buffer C:3: "));
    EXPECT_TRUE(contains(message, "\n    o = missing;"));
    EXPECT_TRUE(contains(refusalOf([&] { colorOf(sceneOf("float x;")); }), "neither mainImage"));
}

TEST_F(ImageShaderTest, AFramePastTheLimitIsRefusedWithASize) {
    const std::string message = refusalOf([&] {
        drawn(sceneOfBody("o = vec4(1);"), "source", {.size = {640, 360}, .maxFrameSeconds = 1e-9});
    });
    EXPECT_TRUE(contains(message, "would take about"));
    EXPECT_TRUE(contains(message, "try --size"));
}

TEST_F(ImageShaderTest, ASavedSceneKeepsItsInputs) {
    Scene scene = sceneOfBody("o = vec4(texture(iChannel0, vec2(0.3)).r, iMouse.x / 255.0, gain, 1);",
                              "uniform float gain;");
    ShaderNode& node = shaderNodeOf(scene);
    node.channels["0"] = loadChannel("builtin:brick");
    node.channels["0"].filter = Channel::Filter::Nearest;
    node.mouse = {77, 1};
    node.uniforms["gain"] = {0.2F};
    saveScene(scene, folder.path() / "saved/scene.json");
    const Scene saved = loadScene(toUtf8(folder.path() / "saved/scene.json"));
    EXPECT_EQ(colorOf(saved), (Rgba8{colorOf(scene).r, 77, 51}));
    EXPECT_EQ(frameAt(saved, 0).shader.channels.at("0").filter, Channel::Filter::Nearest);

    const Scene json = sceneOf(fmt::format(R"({{"renderpass": [{}]}})", passJson('I', "")), "a.json");
    EXPECT_TRUE(contains(refusalOf([&] { saveScene(json, folder.path() / "a.json"); }), "a file of its own"));
}

TEST_F(ImageShaderTest, TabsWithTheSameCodeAreExportedWithTheirOwnEdits) {
    const char* body = "o = texelFetch(iChannel0, at, 0) + 1.0 / 255.0;";
    const Scene scene =
        sceneOf(fmt::format(R"({{"renderpass": [{}, {}]}})", passJson('I', body, {0}), passJson('A', body)),
                "a.json");
    const ShaderNode node = frameAt(scene, 0).shader;
    const UserCode code(parseTechnique("source"), node);
    std::vector<std::string> texts = {code.texts[0].text, code.texts[1].text};
    texts[0].replace(texts[0].find("1.0"), 3, "30.0");
    texts[1].replace(texts[1].find("1.0"), 3, "4.0");
    exportTunedFiles(code, {texts}, folder.path() / "out");
    EXPECT_EQ(colorOf(loadScene(toUtf8(folder.path() / "out/tuned.json"))).r, 34);
}

TEST_F(ImageShaderTest, AnUnknownVaryingIsNamedAndNotGivenThePosition) {
    const WarningCapture warnings;
    const Scene scene = sceneOf(
        "varying vec3 vLightPos, FragPos; varying float vExposure;\n"
        "void main() { gl_FragColor = vec4(-vLightPos.x, -vExposure, -FragPos.x, 1); }");
    // The first of eight columns is at x = -7/8.
    EXPECT_EQ(colorOf(scene), (Rgba8{0, 0, 223}));
    ASSERT_EQ(warnings.messages().size(), 2U);
    EXPECT_TRUE(contains(warnings.messages()[0], "no input vLightPos, so it is 0"));
    EXPECT_TRUE(contains(warnings.messages()[1], "no input vExposure, so it is 0"));
}

TEST_F(ImageShaderTest, AFragmentShaderShadesMeshes) {
    const std::string shader = toUtf8(folder.write("mesh.frag", R"(
        uniform vec3 u_light, u_camera, u_lightColor;
        varying vec4 v_position, v_color;
        #ifdef MODEL_VERTEX_NORMAL
        varying vec3 v_normal;
        #endif
        void main() {
            float cosine = max(dot(normalize(v_normal), normalize(u_light - v_position.xyz)), 0.0);
            gl_FragColor = vec4(0.16 * u_camera.z * cosine * u_lightColor, 1.0) * v_color;
        })"));
    const Scene scene = parseScene(R"({"encoding": "linear", "background": [0.2, 0.2, 0.2], "nodes": [
        {"mesh": {"shape": "torus"}, "rotation": [50, 0, 20]}, {"light": {"color": [1, 0.5, 0.2]}, "translation": [2, 3, 4]}]})");
    EXPECT_TRUE(alike(drawn(scene, "lambert"), drawn(scene, shader), 1));
    EXPECT_EQ(counted(scene, shader).litSamples, counted(scene, "lambert").litSamples);
    EXPECT_TRUE(contains(refusalOf([&] { drawn(scene, shader + ",rate=half"); }), "on meshes"));
}

}  // namespace
}  // namespace shadelab::test
