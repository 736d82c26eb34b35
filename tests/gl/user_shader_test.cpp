#include "core/warning.hpp"
#include "io/images/image_file.hpp"
#include "technique/table.hpp"
#include "tests/gl/gl_support.hpp"

namespace shadelab::test {

class UserShader : public testing::Test {
protected:
    std::string model(const char* name, std::string_view text) { return toUtf8(folder.write(name, text)); }
    std::string compileError(const std::string& technique) {
        return refusalOf([&] { drawn(scene, technique); });
    }

    ScratchFolder folder;
    Scene scene = loadScene("four-lights");
};

TEST_F(UserShader, WorksWithTheOptionsAsABuiltInModelDoes) {
    const std::string copy = model("copy.glsl", "#include \"models/blinn-phong.glsl\"");
    for (const char* options :
         {"", ",power=schlick,normalize=cube8", ",space=tangent,precision=fixed9",
          ",rate=vertex,viewer=infinite", ",bake=occlusion,cull=volume", ",rate=adaptive,threshold=0"}) {
        EXPECT_TRUE(
            alike(drawn(scene, std::string("blinn-phong") + options), drawn(scene, copy + options), 1))
            << options;
    }
    scene = loadScene("brick-knot");
    for (const char* options : {"", ",rate=vertex", ",bump=off,bake=static"}) {
        EXPECT_TRUE(
            alike(drawn(scene, std::string("blinn-phong") + options), drawn(scene, copy + options), 1))
            << options;
    }
}

TEST_F(UserShader, ReleasedWaysOfIncludingAModelStillWork) {
    const auto expectSame = [&](const std::string& builtIn, const std::string& code,
                                const char* options = "") {
        EXPECT_TRUE(alike(drawn(scene, builtIn), drawn(scene, model("m.glsl", code) + options), 1)) << code;
    };
    for (const Model& row : builtInModels()) {
        expectSame(row.name, "#include \"models/" + row.name + ".glsl\"");
    }
    expectSame("fast-fake,p0=0.4", "#include <glsl/models/fast-fake.glsl>", ",p0=0.4");
    expectSame("phong,power=schlick",
               "#include \"power/schlick.glsl\"\n#define specularPower powerSchlick\n#include "
               "\"models/phong.glsl\"");
    expectSame("ggx",
               "float D_GGX(float a, float b) { return 0.0; }\n#define reflectance base\n#include "
               "\"models/ggx.glsl\"\n#undef reflectance\nvec3 reflectance(Surface s, vec3 L) { return "
               "base(s, L) + D_GGX(1.0, 1.0); }");
    expectSame("phong",
               "#include \"models/lambert.glsl\"\n#include \"models/phong.glsl\"\nvec3 reflectance(Surface "
               "s, vec3 L) { return diffuseTermLambert(s, L) + specularTermPhong(s, L); }");
}

TEST_F(UserShader, TakesItsArgumentsAndTheSurfacesFrame) {
    const std::string path = model(
        "m.glsl",
        "\xEF\xBB\xBF// caf\xC3\xA9 \\\r\nuniform float gain = 0.5; uniform bool frame;\r\n"
        "vec3 reflectance(Surface s, vec3 L) { return frame ? vec3(s.T.x, s.B.y, s.uv.x) : vec3(gain); }");
    scene = parseScene(
        R"({"encoding": "linear", "nodes": [{"mesh": {"shape": "plane"}}, {"light": {"type": "directional"}}]})");
    EXPECT_NEAR(drawn(scene, path).at(48, 48).r, 128, 1);
    EXPECT_NEAR(drawn(scene, path + ",gain=0.2").at(48, 48).r, 51, 1);
    for (const char* options : {"", ",rate=vertex", ",rate=adaptive", ",space=tangent"}) {
        const Rgba8 pixel = drawn(scene, path + ",frame=1" + options).at(61, 48);
        EXPECT_TRUE(pixel.r == 255 && pixel.g == 255 && std::abs(pixel.b - 193) <= 1) << options;
    }
}

TEST_F(UserShader, IsReadAsACompilerReadsIt) {
    scene = parseScene(
        R"({"encoding": "linear", "nodes": [{"mesh": {"shape": "plane"}}, {"light": {"type": "directional"}}]})");
    const auto red = [&](const std::string& before, const std::string& value,
                         const std::string& options = "") {
        return drawn(scene, model("m.glsl", before + "\nvec3 reflectance(Surface s, vec3 L) { return vec3(" +
                                                value + "); }") +
                                options)
            .at(48, 48)
            .r;
    };
    EXPECT_EQ(red("#define HQ\n#ifdef HQ\nuniform float a = 0.2;\n#else\nuniform float a = 0.6;\n#include "
                  "\"none.glsl\"\n#endif",
                  "a"),
              51);
    EXPECT_EQ(red("const float K = 0.04;\nuniform float a = sqrt(K);", "a"), 51);
    EXPECT_EQ(red("uniform float w[2] = float[2](0.1, 0.3);", "w[0] + w[1]"), 102);
    EXPECT_EQ(red("uniform ivec2 w[2];", "0.2 * float(w[1].x)", ",w=0:0:3:0"), 153);
    EXPECT_EQ(red("uniform mat2x3 m = mat2x3(0.2);", "m[1].y"), 51);
    EXPECT_EQ(red("uniform mat2 m;", "m[1].x", ",m=0:0:0.4:0"), 102);
    EXPECT_EQ(red("float max(float a, float b, float c) { return max(a, max(b, c)); }\nvec2 saturate(vec2 x) "
                  "{ return vec2(saturate(x.x)); }",
                  "0.2 * max(0.0, 1.0, saturate(vec2(3)).y)"),
              51);
    EXPECT_EQ(red("#version 400", "fma(0.1, 2.0, 0.0)"), 51);
    const WarningCapture warnings;
    EXPECT_EQ(red("#version 300 es", "0.2"), 51);
    EXPECT_TRUE(contains(warnings.messages().at(0), "#version 300 es"));

    writePng(folder.path() / "ramp.png", Image({2, 2}, {51, 0, 0}));
    for (const char* options : {"", ",rate=vertex", ",rate=adaptive"}) {
        EXPECT_EQ(red("uniform sampler2D ramp;", "texture(ramp, s.uv).r",
                      ",ramp=" + toUtf8(folder.path() / "ramp.png") + options),
                  51)
            << options;
    }
}

TEST_F(UserShader, WhatOnlyTheDriverCanReadStillDrawsAndSaysWhy) {
    const WarningCapture warnings;
    const std::string path =
        model("later.glsl",
              "#version 430\nuniform float a = 1.0;\nvec3 reflectance(Surface s, vec3 L) {\nfloat "
              "k[1][1][1][1][1];\n"
              "k[0][0][0][0][0] = a; return k[0][0][0][0][0] * s.diffuse * cosine(s.N, L); }");
    EXPECT_TRUE(alike(drawn(scene, "lambert"), drawn(scene, path), 1));
    EXPECT_TRUE(
        contains(warnings.messages().at(0), "later.glsl:4: an array may have at most four dimensions"));
}

TEST_F(UserShader, CompileErrorsNameTheUsersFileAndLine) {
    folder.write("part.glsl", "// A helper.\nvec3 tint() {\n    return vec3(undeclared);\n}\n");
    const std::string outer = model(
        "outer.glsl", "#include \"part.glsl\"\n\nvec3 reflectance(Surface s, vec3 L) { return tint(); }\n");
    for (const char* options : {"", ",rate=vertex", ",rate=adaptive"}) {
        EXPECT_TRUE(contains(compileError(outer + options), "part.glsl:3: error: `undeclared'"));
    }
    EXPECT_TRUE(
        contains(compileError(model("open.glsl", "vec3 reflectance(Surface s, vec3 L) {\nreturn L;\n")),
                 "open.glsl:"));
    EXPECT_TRUE(
        contains(compileError(model("form.glsl", "float reflectance(float x) { return x; }")), "form.glsl:"));
    EXPECT_TRUE(contains(
        compileError(model("a.brdf",
                           "analytic\n::begin shader\n\nvec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {\n"
                           "return oops;\n}\n::end shader\n")),
        "a.brdf:5: "));
}

TEST_F(UserShader, ABrdfMayUseAnyNamesAndNeedsNoUvs) {
    const std::string path = model("names.brdf", R"(analytic
::begin parameters
float n 1 100 32
float s 0 1 0.5
float k 0 1 0.8
color lights 1 1 1
bool eye 1
::end parameters
::begin shader
#define unit 1.0
const float PI = 3.14159;
struct Light { float n; };
float sqr(float x) { return x * x; }
float saturate(float x) { return clamp(x, 0, 1); }
vec3 reflect(vec3 I, vec3 N) { return 2 * dot(I, N) * N - I; }
vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {
    Light p = Light(n);
    float frame = sqr(dot(cross(X, Y), N)) * unit * PI / 3.14159;
    return lights * frame * (k + (eye ? s * pow(saturate(dot(reflect(L, N), V)), p.n) / dot(N, L) : 0));
}
::end shader
)");
    scene = parseScene(
        R"({"nodes": [{"mesh": {"shape": "sphere"}, "rotation": [40, 0, 0]}, {"translation": [2, 3, 4], "light": {}}]})");
    Mesh bare = *scene.nodes[0].parts[0].mesh;
    const Image phong = drawn(scene, "phong");
    EXPECT_TRUE(alike(phong, drawn(scene, path), 1));
    bare.uvs.clear();
    bare.tangents.clear();
    scene.nodes[0].parts[0].mesh = std::make_shared<const Mesh>(bare);
    EXPECT_TRUE(alike(phong, drawn(scene, path), 1));
    EXPECT_TRUE(alike(drawn(scene, "lambert"), drawn(scene, path + ",eye=0"), 1));
    EXPECT_TRUE(alike(drawn(scene, "phong,rate=vertex"), drawn(scene, path + ",rate=vertex"), 1));
}

}  // namespace shadelab::test
