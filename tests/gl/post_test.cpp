#include "core/warning.hpp"
#include "measure/profile/probe.hpp"
#include "technique/post_chain.hpp"
#include "tests/gl/mesh_shader_support.hpp"

namespace shadelab::test {
namespace {

class Posts : public MeshShaderTest {
protected:
    /// `c` is the picture before it, and `x` what `other` reads.
    [[nodiscard]] std::string post(std::string_view color, std::string_view name = "p.frag") const {
        return showing(
            "uniform sampler2D before, other; uniform float gain = 1.0; in vec2 uv;\n#define c "
            "texture(before, uv).rgb\n#define x texture(other, uv)",
            color, name);
    }
};

TEST_F(Posts, OneThatCopiesChangesNoScene) {
    const std::string copy = post("c");
    for (const auto& [scene, technique] :
         {std::pair("hall", "blinn-phong"),
          {"hall", "phong,rate=adaptive,cull=both"},
          {"knot", "lambert,rate=vertex"},
          {"dunes", "source,rate=half"},
          {"ripples", "source"},
          {SHADELAB_SOURCE_DIR "/tests/golden/scenes/materials.json", "ggx"}}) {
        const Scene loaded = loadScene(scene);
        EXPECT_TRUE(alike(picture(loaded, technique, 0.1),
                          picture(loaded, fmt::format("{} | {}", technique, copy), 0.1), 2, 12))
            << scene << ", " << technique;
    }
}

TEST_F(Posts, LightAboveOneReachesThem) {
    const Scene scene = square(R"({"emissive": [4, 0.2, 0]})");
    EXPECT_TRUE(isNearColor(center(scene, "lambert | " + post("x.rgb / 5.0") + ",other=@scene.linear_color"),
                            {204, 10, 0}));
    // 1.055 * 4^(1 / 2.4) - 0.055 is 1.825, and 0.2 is encoded as 0.485.
    EXPECT_TRUE(isNearColor(center(scene, "lambert | " + post("c / 2.0")), {233, 62, 0}));
}

TEST_F(Posts, EachOfAChainHasItsOwnSettings) {
    const Scene scene = square();
    const std::string scale = post("gain * c");
    const std::string chain = fmt::format("{0} | {1},gain=0.5 | {1},gain=0.8", showing("", "1.0"), scale);
    EXPECT_EQ(center(scene, chain).r, 102);
    EXPECT_EQ(center(scene, chain + " | gain=0.2").r, 10);
    EXPECT_TRUE(isNearColor(center(scene, chain + " | " + post("c.r, x.r, 0", "q.frag") + ",other=@post1"),
                            {102, 128, 0}));
    EXPECT_TRUE(contains(refusalOf([&] { center(scene, chain + ",other=@post2"); }), "not drawn before it"));
    for (const std::string& text : {chain, chain + " | rate=half,gain=2"}) {
        EXPECT_EQ(toString(parseTechnique(text)), text);
    }
    EXPECT_EQ(withPosts("ggx | a.frag | rate=half", std::array<std::string, 1>{"b.frag,x=1"}),
              "ggx | a.frag | b.frag,x=1 | rate=half");
    EXPECT_TRUE(contains(refusalOf([] { parseTechnique("ggx | phong"); }),
                         "a post-process is a fragment shader in a file"));
}

TEST_F(Posts, TheyReadTheSurfaces) {
    const Scene scene = square(R"({"diffuse": [0.2, 0.4, 0.6]})");
    const auto read = [&](const char* source, const char* color) {
        return picture(scene, fmt::format("lambert | {},other={}", post(color), source));
    };
    // Four pixels to the right are 4 * 4 / 33 in the world.
    EXPECT_TRUE(isNearColor(read("@scene.position", "x.rba").at(20, 16), {124, 0, 255}));
    EXPECT_EQ(read("@scene.position", "x.rba").at(0, 0), (Rgba8{0, 0, 0}));
    EXPECT_TRUE(isNearColor(read("@scene.view_position", "-x.z / 5.0").at(16, 16), {204, 204, 204}));
    EXPECT_EQ(read("@scene.normal", "x.xyz").at(16, 16), (Rgba8{0, 0, 255}));
    EXPECT_EQ(read("@scene.albedo", "x.xyz").at(16, 16), (Rgba8{51, 102, 153}));
    const std::string distance =
        showing("uniform sampler2D tDepth; uniform float cameraNear, cameraFar; in vec2 uv;",
                "cameraNear * cameraFar / mix(cameraFar, cameraNear, texture(tDepth, uv).r) / 5.0", "d.frag");
    EXPECT_NEAR(center(scene, "lambert | " + distance).r, 204, 1);
    EXPECT_NEAR(center(scene, showing("", "1.0") + " | " + distance).r, 204, 1);
    EXPECT_TRUE(contains(
        refusalOf([&] { center(loadScene("dunes"), "source | " + post("x") + ",other=@scene.depth"); }),
        "has no meshes"));
}

TEST_F(Posts, TheyReadFurtherOutputsOfTheScenesShader) {
    const std::string two = file("s.frag",
                                 "#version 330\nlayout(location = 1) out vec3 b; layout(location = 0) out "
                                 "vec4 a; void main() { a = vec4(0.2); b = vec3(0.4); }");
    EXPECT_EQ(center(square(), two + " | " + post("c.r, x.g, 0") + ",other=@scene.output1"),
              (Rgba8{51, 102, 0}));
    EXPECT_TRUE(
        contains(refusalOf([&] { center(square(), "lambert | " + post("x") + ",other=@scene.output1"); }),
                 "no output at location 1"));
}

// As in FXAA, the vertex shader works out where the neighbours are.
TEST_F(Posts, AVertexShaderPlacesTheirTaps) {
    static_cast<void>(
        file("p.vert",
             "attribute vec2 position; uniform vec2 resolution; uniform mat4 mvp; varying vec2 taps[2];"
             "void main() { taps[0] = position * 0.5 + 0.5; taps[1] = taps[0] + vec2(1, 0) / resolution; "
             "gl_Position = mvp * vec4(position, 0, 1); }"));
    const std::string edges = showing("uniform sampler2D image; in vec2 taps[2];",
                                      "texture(image, taps[1]) - texture(image, taps[0])", "p.frag");
    const Image image = picture(square(), showing("", "1.0") + " | " + edges);
    EXPECT_EQ(image.at(7, 16).r, 255);
    EXPECT_EQ(image.at(8, 16).r, 0);
}

TEST_F(Posts, ANumberedChannelStaysWithTheScenesShader) {
    Scene scene = sceneOfBody("o = vec4(0.2) + texture(iChannel0, p);");
    shaderNodeOf(scene).channels["0"] = {.image = std::make_shared<const Image>(Size{1, 1}, Rgba8{51, 0, 0})};
    EXPECT_EQ(center(scene, "source | " + file("p.glsl",
                                               "void mainImage(out vec4 o, vec2 p) { o = 2.0 * "
                                               "texture(iChannel0, p / iChannelResolution[0].xy); }")),
              (Rgba8{204, 102, 102}));
}

TEST_F(Posts, WithYDownThePictureStaysUpright) {
    const Scene scene = sceneOfBody("o = vec4(p.y / 33.0);");
    const std::string shader = file("p.glsl",
                                    "void mainImage(out vec4 o, vec2 p) { o = vec4(texture(iChannel0, p / "
                                    "iResolution.xy).r, p.y / 33.0, dFdy(p.y), 1); }");
    EXPECT_TRUE(isNearColor(picture(scene, "source | " + shader + ",y-axis=down").at(5, 0), {251, 4, 255}));
}

TEST_F(Posts, RatesAndEditsReachEachPost) {
    const Scene scene = loadScene("knot");
    const std::string chain =
        fmt::format("lambert | {} | {}", post("0.5 * c", "a.frag"), post("c + 0.25", "b.frag"));
    EXPECT_TRUE(alike(picture(scene, chain), picture(scene, chain + " | rate=adaptive,threshold=0"), 1));
    EXPECT_LT(counted(scene, chain + " | rate=half").litSamples,
              counted(scene, chain + " | rate=half,tabs=image").litSamples);

    const Frame frame = frameAt(scene, 0);
    const UserCode code(parseTechnique(chain), frame.shader);
    EXPECT_EQ(Probe(glRenderer(), code, frame, {{33, 33}}, {"b.frag", 7, "gain + 2.0"})
                  .valuesAt({1, 1})
                  .values.at(0)
                  .at(0),
              3);
    std::vector<std::string> texts = {code.texts.at(0).text, code.texts.at(1).text};
    texts[0].replace(texts[0].find("0.5"), 3, "0.0");
    const Technique edited = code.withTexts(texts, "out/tuned.frag");
    EXPECT_EQ(toString(edited), "lambert | out/tuned-1.frag | out/tuned.frag");
    EXPECT_EQ(renderImage(glRenderer(), frame, edited, {{4, 4}}), Image({4, 4}, {64, 64, 64}));
}

}  // namespace
}  // namespace shadelab::test
