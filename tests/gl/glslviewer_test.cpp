#include "core/warning.hpp"
#include "export/hosts/host_table.hpp"
#include "measure/profile/probe.hpp"
#include "tests/gl/mesh_shader_support.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

class GlslViewer : public MeshShaderTest {
protected:
    /// `branches` is the body of main(), in which `st` is the pixel's UV.
    static std::string shader(std::string_view declarations, std::string_view branches) {
        return fmt::format(
            "uniform vec2 u_resolution;\n{}\nvoid main() {{\nvec2 st = gl_FragCoord.xy / "
            "u_resolution;\n{}\n}}\n",
            declarations, branches);
    }

    /// Writes the files, and opens them as a user would.
    Scene written(const Scene& scene, const std::string& technique) {
        out = folder.path() / std::to_string(++exports);
        std::filesystem::create_directory(out);
        notes = exportForHost(findExportHost("glslviewer"),
                              {frameAt(scene, 0), {8, 8}, parseTechnique(technique), out, writeFile});
        return loadScene(toUtf8(out / "tuned.frag"));
    }

    std::filesystem::path out;
    std::string notes;
    int exports = 0;
};

TEST_F(GlslViewer, BuffersRunFirstAtTheirOwnSizes) {
    const Scene scene =
        sceneOf(shader("uniform sampler2D u_buffer0; // 0.5\nuniform sampler2D u_buffer1; // 51x3",
                       "#if defined(BUFFER_0)\ngl_FragColor = vec4(u_resolution.x / 255.0);\n"
                       "#elif defined(BUFFER_1)\ngl_FragColor = vec4(texture2D(u_buffer0, st).r, "
                       "u_resolution / 255.0, 1.0);\n"
                       "#else\ngl_FragColor = texture2D(u_buffer1, st);\n#endif"));
    EXPECT_EQ(center(scene, "source"), (Rgba8{16, 51, 3}));
    const Frame frame = frameAt(scene, 0);
    EXPECT_EQ(Probe(glRenderer(), UserCode(parseTechnique("source"), frame.shader), frame, {{33, 33}},
                    {"", 7, "gl_FragCoord.x"})
                  .valuesAt({32, 0})
                  .values.at(0)
                  .at(0),
              15.5);
}

TEST_F(GlslViewer, ADoubleBufferAndTheBackbufferHoldTheFrameBefore) {
    const Scene doubled = sceneOf(shader("uniform sampler2D u_doubleBuffer0;",
                                         "gl_FragColor = texture2D(u_doubleBuffer0, st);\n#ifdef "
                                         "DOUBLE_BUFFER_0\ngl_FragColor += 10.0 / 255.0;\n#endif"));
    EXPECT_EQ(center(doubled, "source", 0.1).r, 70);
    EXPECT_EQ(center(sceneOf(shader("uniform sampler2D backbuffer;",
                                    "gl_FragColor = texture2D(backbuffer, st) + 10.0 / 255.0;")),
                     "source", 0.1)
                  .r,
              70);
}

TEST_F(GlslViewer, TheBackgroundAndPostProcessingSurroundAModel) {
    const std::string path =
        file("s.frag",
             shader("uniform sampler2D u_scene, u_sceneDepth, u_sceneBuffer0;",
                    "#if defined(BACKGROUND)\ngl_FragColor = vec4(0.2);\n#elif "
                    "defined(SCENE_BUFFER_0)\ngl_FragColor = vec4(0.6);\n#elif defined(POSTPROCESSING)\n"
                    "gl_FragColor = vec4(texture2D(u_scene, st).r, step(1.0, texture2D(u_sceneDepth, st).r), "
                    "texture2D(u_sceneBuffer0, st).r, 1.0);\n#else\ngl_FragColor = vec4(0.4);\n#endif"));
    const Image image = picture(square(), path);
    EXPECT_EQ(image.at(16, 16), (Rgba8{102, 0, 153}));
    EXPECT_EQ(image.at(0, 0), (Rgba8{51, 255, 0}));
    const Frame frame = frameAt(square(), 0);
    const UserCode code(parseTechnique(path), frame.shader);
    EXPECT_EQ(Probe(glRenderer(), code, frame, {{33, 33}}, {"", 6}).valuesAt({0, 0}).runs, 1);
    EXPECT_EQ(Probe(glRenderer(), code, frame, {{33, 33}}, {"", 12}).valuesAt({0, 0}).runs, 0);
}

TEST_F(GlslViewer, APyramidFillsAHoleFromItsRim) {
    const Scene scene = sceneOf(shader("uniform sampler2D u_pyramid0;",
                                       "#ifdef PYRAMID_0\ngl_FragColor = distance(st, vec2(0.5)) > 0.3 ? "
                                       "vec4(0.2, 0.4, 0.6, 1.0) : vec4(0.0);\n"
                                       "#else\ngl_FragColor = texture2D(u_pyramid0, st);\n#endif"));
    EXPECT_TRUE(isNearColor(center(scene, "source"), {51, 102, 153}));
}

TEST_F(GlslViewer, AFloodFindsTheNearestSeed) {
    const Scene scene =
        sceneOf(shader("uniform sampler2D u_flood0;",
                       "#ifdef FLOOD_0\nivec2 at = ivec2(gl_FragCoord.xy);\ngl_FragColor = at == ivec2(6, "
                       "16) || at == ivec2(26, 16) ? vec4(st, 0.0, 1.0) : vec4(0.0);\n"
                       "#else\ngl_FragColor = texture2D(u_flood0, st);\n#endif"));
    const Image image = picture(scene, "source");
    EXPECT_TRUE(isNearColor(image.at(14, 3), {50, 128, 0}));
    EXPECT_TRUE(isNearColor(image.at(18, 30), {205, 128, 0}));
}

TEST_F(GlslViewer, ItsDefinesFollowTheScene) {
    const std::string path = file(
        "s.frag", shader("",
                         "gl_FragColor = vec4(0.0);\n#if defined(PLATFORM_LINUX) || defined(PLATFORM_OSX) || "
                         "defined(PLATFORM_WIN)\ngl_FragColor.r = 1.0;\n#endif\n"
                         "#ifdef MATERIAL_BASECOLOR\ngl_FragColor.g = MATERIAL_BASECOLOR.g;\n#endif\n#ifdef "
                         "MATERIAL_BASECOLORMAP\ngl_FragColor.b = 1.0;\n#endif"));
    EXPECT_EQ(center(loadScene(path), "source"), (Rgba8{255, 0, 0}));
    EXPECT_EQ(center(square(R"({"diffuse": [0, 0.4, 0]})"), path), (Rgba8{255, 102, 0}));
}

TEST_F(GlslViewer, AnImageShaderHasTheCamera) {
    Scene scene = sceneOf(shader("uniform vec3 u_camera;", "gl_FragColor = vec4(u_camera / 5.0, 1.0);"));
    scene.camera.position = {1, 2, 3};
    EXPECT_EQ(center(scene, "source"), (Rgba8{51, 102, 153}));
}

TEST_F(GlslViewer, TexturesHaveNoMipmapsAndAnAbsentOneHasNoSize) {
    Scene scene = sceneOf(shader("uniform sampler2D u_tex0; uniform vec2 u_tex0Resolution;",
                                 "gl_FragColor = u_tex0Resolution != vec2(0.0) ? texture2D(u_tex0, vec2(0.25 "
                                 "+ 0.5 * floor(gl_FragCoord.x), 0.5)) : vec4(0.2);"));
    const WarningCapture warnings;
    EXPECT_EQ(center(scene, "source").r, 51);
    EXPECT_TRUE(warnings.messages().empty());
    Image table({2, 1}, {255, 0, 0});
    table.at(1, 0) = {0, 0, 255};
    shaderNodeOf(scene).channels["0"] = {.image = std::make_shared<const Image>(table)};
    EXPECT_EQ(picture(scene, "source").at(16, 0), table.at(0, 0));
    EXPECT_EQ(picture(scene, "source").at(17, 0), table.at(1, 0));
}

constexpr const char* kDisc =
    "gl_FragColor = vec4(st, step(distance(gl_FragCoord.xy, vec2(40.0, 32.0)), RADIUS) * 0.8, 1.0); // A "
    "disc.";

TEST_F(GlslViewer, WrittenBuffersAreExactAtThresholdZero) {
    const Scene scene = sceneOf(shader("#define RADIUS 14.0", kDisc));
    for (const char* step : {"2", "8"}) {
        const Scene buffers =
            written(scene, fmt::format("source,rate=adaptive,threshold=0,step={},define.RADIUS=9.0", step));
        for (const Size size : {Size{1, 1}, {70, 45}}) {
            EXPECT_EQ(drawn(buffers, "source", {size}), drawn(scene, "source,define.RADIUS=9.0", {size}))
                << step;
        }
    }
    EXPECT_TRUE(contains(contentOf(out / "tuned.frag"), "// A disc."));
}

TEST_F(GlslViewer, WrittenBuffersInterpolateOnlyWhatIsSmooth) {
    const Scene scene = sceneOf(shader("#define RADIUS 14.0", kDisc));
    const RenderSettings settings{{128, 64}};
    // The threshold is 13 levels, and the disc's edge is a step of 204.
    EXPECT_TRUE(alike(drawn(scene, "source", settings),
                      drawn(written(scene, "source,rate=adaptive,threshold=0.05"), "source", settings), 13));
    for (const char* rate : {"source,rate=half", "source,rate=quarter"}) {
        EXPECT_TRUE(alike(drawn(scene, rate, settings), drawn(written(scene, rate), "source", settings), 2))
            << rate;
    }
}

TEST_F(GlslViewer, WrittenBuffersFollowTheUsersAndPassTheReferenceCompiler) {
    static_cast<void>(file("tint.glsl", "vec3 tint() { return vec3(0.5); }\n"));
    const std::string body =
        shader("uniform sampler2D u_buffer0;\n#include \"tint.glsl\"",
               "#ifdef BUFFER_0\ngl_FragColor = vec4(st, 0.0, 1.0);\n#else\ngl_FragColor = vec4(tint(), 1.0) "
               "* texture2D(u_buffer0, st);\n#endif");
    const Scene scene = sceneOf(body);
    EXPECT_TRUE(alike(drawn(scene, "source"), drawn(written(scene, "source,rate=adaptive"), "source"), 2));

    if (runProgram({"glslangValidator", "--version"}).exitCode != 0) {
        GTEST_SKIP() << "glslangValidator is not installed";
    }
    static_cast<void>(
        written(sceneOf("#version 100\nprecision highp float;\n" + shader("#define RADIUS 3.0", kDisc)),
                "source,rate=adaptive"));
    for (const char* pass : {"-DBUFFER_0", "-DBUFFER_1", "-DBUFFER_2", "-DBUFFER_3", "-DMAIN"}) {
        const Outcome outcome = runProgram({"glslangValidator", "-l", pass, toUtf8(out / "tuned.frag")});
        EXPECT_EQ(outcome.exitCode, 0) << outcome.out << outcome.err;
    }
}

TEST_F(GlslViewer, AMainImageIsPortedAndWhatCannotRunIsRefused) {
    const Scene toy = sceneOfBody("float sum; sum += iTime; o = vec4(p / iResolution.xy, sum, 0.0);");
    EXPECT_EQ(picture(written(toy, "source,rate=adaptive,threshold=0"), "source", 0.4),
              picture(toy, "source", 0.4));
    EXPECT_TRUE(
        contains(refusalOf([&] { written(loadScene("ripples"), "source"); }), "only one mainImage()"));
    EXPECT_TRUE(contains(refusalOf([&] { written(square(), showing("uniform vec3 viewPos;", "viewPos")); }),
                         "supplies no input viewPos"));
    EXPECT_TRUE(contains(refusalOf([&] { written(square(), "phong"); }), "a whole shader of your own"));
}

TEST_F(GlslViewer, AVertexShaderIsWrittenBesideItsFragmentShader) {
    static_cast<void>(
        file("s.vert",
             "uniform mat4 u_modelViewProjectionMatrix; attribute vec4 a_position; varying vec3 v_tint;\n"
             "void main() { v_tint = vec3(0.2, 0.8, 0.4); gl_Position = u_modelViewProjectionMatrix * "
             "a_position; }"));
    static_cast<void>(written(square(), file("s.frag",
                                             "varying vec3 v_tint; uniform float gain; void main() { "
                                             "gl_FragColor = vec4(gain * v_tint, 1.0); }") +
                                            ",gain=0.5"));
    EXPECT_EQ(center(square(), toUtf8(out / "tuned.frag") + ",gain=1"), (Rgba8{51, 204, 102}));
    EXPECT_TRUE(contains(notes, "tuned.vert") && contains(notes, "-e gain,0.5")) << notes;
}

}  // namespace
}  // namespace shadelab::test
