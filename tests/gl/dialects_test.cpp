// The programs other than Shadertoy that run a mainImage(), and GLSL past 3.30.
#include "core/warning.hpp"
#include "hosts/effect_file.hpp"
#include "io/images/image_file.hpp"
#include "technique/user_code.hpp"
#include "tests/gl/mesh_shader_support.hpp"

namespace shadelab::test {
namespace {

class Dialects : public MeshShaderTest {};

TEST_F(Dialects, GhosttysCursorHasJustJumped) {
    const Scene scene = sceneOfBody(
        "o = vec4(iTime - iTimeCursorChange, iCurrentCursor.w / 255.0, iCurrentCursor != iPreviousCursor, 1) "
        "* iCurrentCursorColor;");
    EXPECT_TRUE(isNearColor(drawn(scene, "source", {{256, 256}}, 3.1).at(0, 0), {51, 20, 255}));
}

TEST_F(Dialects, LaterGlslDrawsAndParses) {
    for (const auto& [before, body] :
         {std::pair("const float level[3] = {0.2, 0.4, 0.6,};", "o = vec4(level[0], level[1], level[2], 1);"),
          {"struct S { vec2 a; float b[1]; };", "S s = {{0.2, 0.4}, {0.6}}; o = vec4(s.a, s.b[0], 1);"},
          {"",
           "float grid[2][2] = {{0.2, 0.4}, {0.6, 0.0}}; o = vec4(grid[0][0], grid[0][1], grid[1][0], 1);"},
          {"", "o = unpackUnorm4x8(bitfieldInsert(0x990033u, 0x66u, 8, 8));"},
          {"#version 430",
           "precise float x = fma(0.1, 1.0, 0.1); double y = 0.4lf; o = vec4(x, y, 0.6 * dFdx(p.x), 1);"}}) {
        const WarningCapture warnings;
        const Scene scene = sceneOfBody(body, before);
        EXPECT_TRUE(isNearColor(colorOf(scene), {51, 102, 153})) << body;
        EXPECT_TRUE(warnings.messages().empty()) << warnings.messages().front();
    }
}

TEST_F(Dialects, AGlobalMayStartFromAVarying) {
    const Scene scene = sceneOf(
        "varying vec2 uv; float doubled = 2.0 * uv.x; const float kPart = 0.4; vec3 grey = vec3(doubled * "
        "kPart);"
        "void main() { gl_FragColor = vec4(grey, 1.0); }");
    EXPECT_EQ(center(scene, "source").r, 102);
}

TEST_F(Dialects, TheOriginMayBeAtTheTop) {
    const Scene scene = sceneOf(
        "#version 330\nlayout(origin_upper_left) in vec4 gl_FragCoord; out vec4 c; void main() { c = "
        "vec4(gl_FragCoord.y / 255.0 * 2.0); }");
    EXPECT_EQ(picture(scene, "source").at(0, 0).r, 1);
    Scene textured = sceneOfBody("o = vec4(texture(iChannel0, p / iResolution.xy).r, p.y / 33.0, 0, 1);");
    Image image({1, 33});
    image.at(0, 0).r = 255;
    shaderNodeOf(textured).channels["0"] = {.image = std::make_shared<const Image>(image)};
    EXPECT_TRUE(isNearColor(picture(textured, "source,y-axis=down").at(0, 0), {255, 4, 0}));
}

TEST_F(Dialects, TheDirectivesOfVsCodeDeclareInputs) {
    const Scene uniforms = sceneOfBody("o = vec4(tint * gain, 1) + float(isKeyDown(Key_A));",
                                       "#iUniform float gain = 0.4 in { 0.0, 1.0 }\n#iUniform color3 tint = "
                                       "color3(1.0, 0.5, 0.0)\n#iKeyboard");
    EXPECT_EQ(colorOf(uniforms), (Rgba8{102, 51, 0}));
    EXPECT_EQ(colorOf(uniforms, "source,gain=0.8"), (Rgba8{204, 102, 0}));
    EXPECT_EQ(
        colorOf(sceneOfBody("o = texelFetch(iChannel0, ivec2(p), 0) + 10.0 / 255.0;", "#iChannel0 \"self\""),
                "source", 0.1)
            .r,
        70);

    writePng(folder.path() / "red.png", Image({2, 2}, {102, 0, 0}));
    static_cast<void>(file("pass.glsl",
                           "#iChannel0 \"file://red.png\"\nvoid mainImage(out vec4 o, vec2 p) { o = 0.5 * "
                           "texture(iChannel0, p); }"));
    const Scene passes =
        sceneOfBody("o = texture(iChannel1, vec2(0.5)).grba;", "#iChannel1 \"file://pass.glsl\"");
    EXPECT_EQ(colorOf(passes), (Rgba8{0, 51, 0}));
    std::filesystem::create_directory(folder.path() / "out");
    saveEffect(*effectOf(passes), folder.path() / "out/b.glsl");
    EXPECT_EQ(colorOf(loadScene(toUtf8(folder.path() / "out/b.glsl"))), (Rgba8{0, 51, 0}));
}

TEST_F(Dialects, CubeAHoldsEachDirectionThatItWasGiven) {
    const Scene scene = sceneOf(R"({"renderpass": [
        {"type": "cubemap", "code": "void mainCubemap(out vec4 o, vec2 p, vec3 origin, vec3 ray) { o = vec4(ray, 1); }"},
        {"type": "image", "inputs": [{"id": 41, "channel": 0, "ctype": "cubemap", "sampler": {"filter": "linear"}}],
         "code": "void mainImage(out vec4 o, vec2 p) { vec3 v = normalize(sin(p.x * vec3(1, 2.3, 3.7) + p.y)); o = vec4(20.0 * abs(texture(iChannel0, v).xyz - v), 1); }"}]})",
                                "a.json");
    EXPECT_TRUE(alike(Image({33, 33}), picture(scene, "source"), 12));
}

TEST_F(Dialects, ShadertoyDeclaresChannelStructsAndNeverDecodes) {
    writePng(folder.path() / "grey.png", Image({4, 2}, {128, 128, 128}));
    const Scene scene = sceneOf(
        R"({"renderpass": [{"type": "image", "inputs": [{"channel": 0, "ctype": "texture", "src": "grey.png", "sampler": {"srgb": "true"}}],
        "code": "void mainImage(out vec4 o, vec2 p) { st_assert(p.x > 0.0); o = vec4(texture(iCh0.sampler, p).r, iCh0.size.xy / 255.0, 1); }"}]})",
        "a.json");
    EXPECT_EQ(colorOf(scene), (Rgba8{128, 4, 2}));
}

TEST_F(Dialects, AFormatThatTheLabDoesNotRunIsNamedInOneLine) {
    for (const auto& [name, text, format] :
         {std::tuple("a.glsl", "//!HOOK MAIN\n//!BIND HOOKED\nvec4 hook() { return HOOKED_tex(HOOKED_pos); }",
                     "mpv"),
          {"a.fs", "/*{ \"INPUTS\": [] }*/\nvoid main() { gl_FragColor = vec4(isf_FragNormCoord, 0, 1); }",
           "ISF"},
          {"a.gdshader", "shader_type canvas_item;\nvoid fragment() { COLOR = vec4(1); }", "Godot"},
          {"a.frag", "#pragma glslify: noise = require(glsl-noise)\nvoid main() { gl_FragColor = noise(); }",
           "glslify"},
          {"a.hlsl", "float4 main() : SV_Target { return 1; }", "HLSL"},
          {"b.frag", "float4 main() : SV_Target { return 1; }", "HLSL"}}) {
        const std::string path = file(name, text);
        for (const std::string& refusal :
             {refusalOf([&] { loadScene(path); }), refusalOf([&] { parseTechnique(path); })}) {
            EXPECT_TRUE(contains(refusal, format));
            EXPECT_EQ(refusal.find('\n'), std::string::npos);
        }
    }
}

}  // namespace
}  // namespace shadelab::test
