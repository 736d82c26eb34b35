// A user's vertex and fragment shaders on meshes, and what their inputs get of the scene.
#include "core/text.hpp"
#include "core/warning.hpp"
#include "measure/profile/probe.hpp"
#include "measure/profile/profile.hpp"
#include "shadergen/sources/input_table.hpp"
#include "shadergen/sources/scene_images.hpp"
#include "tests/gl/mesh_shader_support.hpp"
#include "tune/tune.hpp"

namespace shadelab::test {
namespace {

class Bindings : public MeshShaderTest {};

constexpr const char* kLampAbove =
    R"(, {"translation": [0, 3, 4], "light": {"type": "point", "color": [0.2, 0.4, 0.6], "attenuation": [1, 0.2, 0.4]}})";

TEST_F(Bindings, EachHostsMatricesPlaceTheMeshAsTheLabDoes) {
    const Scene scene = sceneOf(
        R"({"camera": {"position": [1, 2, 5]}, "nodes": [{"mesh": {"shape": "cube"}, "rotation": [10, 30, 0], "translation": [0.4, 0, 0]}]})",
        "cube.json");
    const std::string fragment = showing("", "1.0");
    const Image expected = picture(scene, fragment);
    for (const char* vertex :
         {"layout(location = 0) in vec3 aPos; uniform mat4 model, view, projection; void main() { "
          "gl_Position = projection * view * model * vec4(aPos, 1); }",
          "in vec3 vertexPosition; uniform mat4 mvp; void main() { gl_Position = mvp * vec4(vertexPosition, "
          "1); }",
          "void main() { gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1); }",
          "attribute vec4 a_position; uniform mat4 u_modelViewProjectionMatrix; void main() { gl_Position = "
          "u_modelViewProjectionMatrix * a_position; }",
          "in vec4 aPos; layout(std140) uniform Matrices { mat4 projection; mat4 view; }; uniform mat4 "
          "model; void main() { gl_Position = projection * view * model * aPos; }",
          "in vec4 aPos; uniform Block { mat4 model, view, projection; } ubo; void main() { gl_Position = "
          "ubo.projection * ubo.view * ubo.model * aPos; }"}) {
        const WarningCapture warnings;
        EXPECT_TRUE(alike(expected, picture(scene, fragment + ",vertex=" + file("v.vert", vertex)), 0, 2))
            << vertex;
        EXPECT_TRUE(warnings.messages().empty()) << warnings.messages().front();
    }
}

TEST_F(Bindings, AVertexFileOfTheSameNameIsUsedOnlyWhereItIsNeeded) {
    static_cast<void>(file("s.vert",
                           "in vec3 position; in vec3 aTangent, aBitangent; uniform mat4 mvp; out Lit { vec3 "
                           "frame; flat int level; } sent; out vec3 vNormal;"
                           "void main() { sent.frame = 0.2 * aTangent + 0.4 * aBitangent; sent.level = 51; "
                           "vNormal = vec3(1, 0, 0); gl_Position = mvp * vec4(position, 1); }"));
    const Scene scene = square();
    EXPECT_TRUE(isNearColor(center(scene, showing("in Lit { vec3 frame; flat int level; } got;",
                                                  "got.frame.xy, got.level / 255.0")),
                            {51, 102, 51}));

    const std::string plain = showing("in vec3 vNormal;", "vNormal");
    EXPECT_EQ(center(scene, plain), (Rgba8{0, 0, 255}));
    EXPECT_TRUE(
        contains(describeInputs(frameAt(scene, 0), parseTechnique(plain)).back().note, "s.vert runs yours"));
    EXPECT_EQ(center(scene, plain + ",vertex=" + toUtf8(folder.path() / "s.vert")), (Rgba8{255, 0, 0}));
    EXPECT_TRUE(
        contains(refusalOf([&] { center(scene, showing("in vec3 glow;", "glow")); }), "reads glow, which"));
}

TEST_F(Bindings, MembersAndElementsTakeValues) {
    const Scene scene = square();
    const std::string shader = showing(
        "struct Part { vec3 tint; float gains[2]; }; uniform Part parts[2]; uniform vec2 shifts[3] = "
        "vec2[](vec2(0.2), vec2(0), vec2(0));",
        "parts[1].tint.r * parts[0].gains[1], shifts[0].x + shifts[2].x, shifts[2].y");
    EXPECT_EQ(center(scene, shader + ",parts[1].tint=0.8:0:0,parts[0].gains[1]=0.5,shifts[2]=0.4:1"),
              (Rgba8{102, 153, 255}));
    EXPECT_TRUE(contains(refusalOf([&] { center(scene, shader + ",shifts[3]=1"); }), "did you mean"));
}

TEST_F(Bindings, LightsAndMaterialsAreFoundByTheirUsualNames) {
    const Scene scene = square(R"({"diffuse": [0.8, 0.6, 0.4], "shininess": 51})", kLampAbove);
    const std::string lights =
        "struct L { vec3 position, diffuse; float linear, quadratic; }; uniform L pointLights[2];";
    EXPECT_EQ(center(scene, showing(lights, "pointLights[0].diffuse + pointLights[1].diffuse")),
              (Rgba8{51, 102, 153}));
    EXPECT_EQ(
        center(scene,
               showing(lights,
                       "pointLights[0].position.y / 5.0, pointLights[0].linear, pointLights[0].quadratic")),
        (Rgba8{153, 51, 102}));
    EXPECT_EQ(
        center(
            scene,
            showing("struct M { vec3 diffuse; float shininess; }; uniform M material; uniform vec3 viewPos;",
                    "material.diffuse.g, material.shininess / 255.0, viewPos.z / 5.0")),
        (Rgba8{153, 51, 204}));
    // The lamp is 5 from the camera's target, where its own attenuation is 1 + 0.2 * 5 + 0.4 * 25 = 12.
    EXPECT_TRUE(isNearColor(center(scene, showing("uniform vec3 lightColors[2];",
                                                  "12.0 * (lightColors[0] + lightColors[1]) / 25.0")),
                            {51, 102, 153}));
}

TEST_F(Bindings, AValueOrAnInitializerComesBeforeAUsualName) {
    const Scene scene = square(R"({"roughness": 0.2})");
    EXPECT_EQ(center(scene, showing("uniform float roughness;", "roughness")).r, 51);
    EXPECT_EQ(center(scene, showing("uniform float roughness;", "roughness") + ",roughness=0.4").r, 102);
    EXPECT_EQ(center(scene, showing("uniform float roughness = 0.6;", "roughness")).r, 153);
}

TEST_F(Bindings, AnyNameTakesASource) {
    const Scene scene = square(R"({"texture": "builtin:tiles"})");
    const std::string shader =
        showing("uniform float clock; uniform mat3 turn; in vec2 st2;", "clock, turn[2][2] * st2");
    EXPECT_TRUE(isNearColor(
        center(scene, shader + ",clock=@time,turn=@matrix.inverse_view,st2=@mesh.uv", 0.2), {51, 128, 128}));
    const auto refusal = [&](const char* settings) {
        return refusalOf([&] { center(scene, shader + settings); });
    };
    EXPECT_TRUE(contains(refusal(",clock=@tiem"), "did you mean \"@time\""));
    EXPECT_TRUE(contains(refusal(",clock=@matrix.view"), "a mat3 or a mat4"));
    EXPECT_TRUE(contains(refusal(",clock=@mesh.uv"), "attribute"));
    EXPECT_TRUE(contains(refusalOf([&] {
                             center(scene, showing("uniform sampler2D a;", "texture(a, vec2(0))") +
                                               ",a=@scene.color");
                         }),
                         "--post"));
}

TEST_F(Bindings, EachInverseUndoesItsMatrix) {
    const Scene scene = sceneOf(
        R"({"camera": {"position": [1, 2, 5]}, "nodes": [{"mesh": {"shape": "sphere"}, "rotation": [10, 30, 0], "scale": [1, 2, 3]}]})",
        "a.json");
    const std::string shader = showing("uniform mat4 a, b;", "b * a * vec4(0.2, 0.4, 0.6, 1.0)");
    for (const char* name :
         {"model", "view", "projection", "model_view", "view_projection", "model_view_projection"}) {
        EXPECT_TRUE(
            isNearColor(center(scene, fmt::format("{0},a=@matrix.{1},b=@matrix.inverse_{1}", shader, name)),
                        {51, 102, 153}))
            << name;
    }
}

TEST_F(Bindings, EachDrawHasItsOwnMapsAndFollowsAnEdit) {
    Scene scene =
        sceneOf(R"({"materials": {"a": {"roughness": 0.2, "metallic": 1}, "b": {"roughness": 0.8}}, "nodes": [
        {"mesh": {"shape": "sphere"}, "translation": [-1, 0, 0], "material": "a"}, {"mesh": {"shape": "sphere"}, "translation": [1, 0, 0], "material": "b"}]})",
                "a.json");
    const std::string shader =
        showing("uniform sampler2D roughnessMap, metallicMap, normalMap; in vec2 uv;",
                "texture(roughnessMap, uv).r, texture(metallicMap, uv).r, texture(normalMap, uv).r");
    const auto pipeline = glRenderer().createPipeline(parseTechnique(shader), {{33, 33}});
    pipeline->draw(frameAt(scene, 0));
    EXPECT_EQ(pipeline->read().at(7, 16), (Rgba8{51, 255, 128}));
    EXPECT_EQ(pipeline->read().at(25, 16), (Rgba8{204, 0, 128}));
    scene.materials.front()->roughness = 0.4F;
    pipeline->draw(frameAt(scene, 0));
    EXPECT_EQ(pipeline->read().at(7, 16).r, 102);
}

// The ball is halfway from the lamp to the square, so its shadow is twice as far out and twice as wide.
TEST_F(Bindings, TheShadowFallsWhereTheLightsRaysSay) {
    const Scene scene = square(
        "{}",
        R"(, {"mesh": {"shape": "sphere"}, "scale": [0.15, 0.15, 0.15], "translation": [1.75, 0, 2]}, {"translation": [3, 0, 4], "light": {"type": "point"}})");
    const std::string inputs =
        "uniform mat4 lightSpaceMatrix; in vec3 FragPos; vec3 place() { vec4 p = lightSpaceMatrix * "
        "vec4(FragPos, 1); return p.xyz / p.w * 0.5 + 0.5; }";
    for (const std::string& shader :
         {showing(inputs + "uniform sampler2D shadowMap;",
                  "step(place().z, texture(shadowMap, place().xy).r)", "a.frag"),
          showing(inputs + "uniform sampler2DShadow shadowMap;", "texture(shadowMap, place())", "b.frag")}) {
        const Image image = picture(scene, shader);
        EXPECT_EQ(image.at(20, 16).r, 0);
        EXPECT_EQ(image.at(15, 16).r, 255);
        EXPECT_EQ(image.at(20, 12).r, 255);
    }
}

// The lab's own lighting reads the same environment through other code.
TEST_F(Bindings, EnvironmentCubesAgreeWithTheLabsLighting) {
    const Scene scene =
        sceneOf(R"({"encoding": "linear", "environment": {"map": "studio", "rotation": 70, "intensity": 0.3},
        "materials": {"m": {"diffuse": [1, 1, 1], "metallic": 1, "roughness": 0.5}}, "nodes": [{"mesh": {"shape": "sphere"}, "material": "m"}]})",
                "a.json");
    const std::string inputs =
        "in vec3 Normal, WorldPos; uniform vec3 camPos; uniform samplerCube irradianceMap, prefilterMap; "
        "uniform sampler2D brdfLUT;"
        "vec3 N = vec3(0), V = vec3(0); void begin() { N = normalize(Normal); V = normalize(camPos - "
        "WorldPos); }";
    EXPECT_TRUE(alike(picture(scene, "lambert"),
                      picture(scene, showing(inputs, "(begin(), textureLod(irradianceMap, N, 0.0).rgb)")),
                      3));
    const Image metal = picture(scene, showing(inputs,
                                               "(begin(), textureLod(prefilterMap, reflect(-V, N), 2.0).rgb "
                                               "* dot(texture(brdfLUT, vec2(dot(N, V), 0.5)).rg, vec2(1)))"));
    EXPECT_LT(compareImages(picture(scene, "ggx"), metal).error.flipMean, 0.05);
}

TEST_F(Bindings, TuningKeepsTheLightsThatTheSceneLacks) {
    const Scene scene = square("{}", R"(, {"translation": [0, 0, 2], "light": {}})");
    const std::string shader = showing(R"(uniform vec3 lightPositions[4], lightColors[4]; in vec3 FragPos;
        vec3 lit() { vec3 sum = vec3(0);
            for (int i = 0; i < 4; i++) { float d = distance(lightPositions[i], FragPos);
                sum += lightColors[i] / (d * d + 1e-3 * (tan(cos(d)) + atan(sin(d)) + exp(-d))); }
            return 0.4 * sum; })",
                                       "lit()");
    const TuneResult result = runTune(glRenderer(), scene, parseTechnique(shader),
                                      {.settings = {{400, 400}}, .budgetSeconds = 6, .singlePass = true});
    Frame frame = frameAt(scene, 0);
    frame.lights = {{{}, {0, 0, 2}}, {{}, {1, 0, 2}}, {{}, {0, 1, 2}}, {{.color = {0, 0, 1}}, {-1, 0, 1}}};
    EXPECT_TRUE(alike(renderImage(glRenderer(), frame, parseTechnique(shader), {{33, 33}}),
                      renderImage(glRenderer(), frame, result.bestTechnique, {{33, 33}}), 12));
}

TEST_F(Bindings, WhatGetsNothingIsReported) {
    const Scene scene = square();
    const WarningCapture warnings;
    center(scene,
           showing("struct S { float k; }; uniform S all[8]; uniform float unread; in vec2 left, right;",
                   "all[0].k + all[7].k, left - right"));
    const std::string text = join(warnings.messages(), "\n");
    EXPECT_TRUE(contains(text, "all[0].k has no value"));
    EXPECT_TRUE(contains(text, "left and right both got the same UV"));
    EXPECT_FALSE(contains(text, "unread") || contains(text, "all[7]"));
}

TEST_F(Bindings, EveryListedImageCanBeRead) {
    const Scene scene = square("{}", kLampAbove);
    const std::string flat = showing("", "0.5", "flat.frag");
    for (const ImageRow& row : sceneImageRows()) {
        const std::string shader = row.isCube
                                       ? showing("uniform samplerCube a;", "1.0 + abs(texture(a, vec3(1)))")
                                       : showing("uniform sampler2D a;", "1.0 + abs(texture(a, vec2(0.5)))");
        const std::string before = row.origin == ImageRow::Origin::Chain ? "lambert | " + flat + " | " : "";
        if (row.name != "@scene.output1") {
            EXPECT_EQ(center(scene, fmt::format("{}{},a={}", before, shader, row.name)).r, 255) << row.name;
        }
    }
}

TEST_F(Bindings, ProfileAndProbeCoverTheVertexStage) {
    const std::string vertex =
        file("s.vert",
             "in vec3 position; uniform mat4 mvp; out float heat;\nvoid main() {\nfloat x = position.x;\n"
             "for (int i = 0; i < 300; ++i)\nx = sin(x + position.y);\nheat = x;\nfloat depth = position.z + "
             "7.0;\ngl_Position = mvp * vec4(position, 1);\n}\n");
    const Technique technique = parseTechnique(showing("in float heat;", "heat"));
    const Frame frame = frameAt(square(), 0);
    const UserCode code(technique, frame.shader, UserCode::Stages::Both);
    EXPECT_EQ(Probe(glRenderer(), code, frame, {{33, 33}}, {"s.vert", 7}).valuesAt({16, 16}).values,
              (std::vector<std::vector<double>>{{7}}));
    EXPECT_EQ(Probe(glRenderer(), code, frame, {{33, 33}}, {"s.vert", 5}).valuesAt({16, 16}).runs, 300);

    const Profile profile =
        runProfile(glRenderer(), loadScene("knot"), technique, {.settings = {{32, 32}}, .budgetSeconds = 1});
    ASSERT_FALSE(profile.lines.empty());
    EXPECT_EQ(profile.lines.front().line.file, vertex);
    EXPECT_EQ(profile.texts.size(), 2U);
}

}  // namespace
}  // namespace shadelab::test
