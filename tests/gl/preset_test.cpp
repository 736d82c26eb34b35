// The values here follow from RetroArch's rules. tests/retroarch compares GLSL presets with the program
// itself.
#include <random>

#include "export/hosts/host_table.hpp"
#include "io/images/image_file.hpp"
#include "scene/channel_patterns.hpp"
#include "scene/game_frames.hpp"
#include "shadergen/frame_plan.hpp"
#include "technique/user_code.hpp"
#include "tests/gl/mesh_shader_support.hpp"
#include "tests/support/program.hpp"
#include "tune/tune.hpp"

namespace shadelab::test {
namespace {

class Presets : public MeshShaderTest {
protected:
    /// Its varying has another name in each stage, as only the location counts.
    void slang(std::string_view name, std::string_view color, std::string_view members = "",
               std::string_view rest = "") const {
        static_cast<void>(file(name, fmt::format(R"(#version 450
layout(push_constant) uniform Push {{ vec4 SourceSize; vec4 OutputSize; uint FrameCount; {} }} params;
layout(std140, set = 0, binding = 0) uniform UBO {{ mat4 MVP; }} global;
#pragma stage vertex
layout(location = 0) in vec4 Position;
layout(location = 1) in vec2 TexCoord;
layout(location = 3) out vec2 vTexCoord;
void main() {{ gl_Position = global.MVP * Position; vTexCoord = TexCoord; }}
#pragma stage fragment
layout(location = 3) in vec2 uv;
layout(location = 0) out vec4 FragColor;
layout(set = 0, binding = 2) uniform sampler2D Source;
{}
void main() {{ FragColor = vec4(vec3({}), 1.0); }}
)",
                                                 members, rest, color)));
    }

    /// The game's frame is 10x6, and only its top left pixel is red.
    [[nodiscard]] Scene preset(std::string_view text, std::string_view name = "a.slangp") const {
        Scene scene = sceneOf(text, name);
        Image frame({10, 6}, {0, 0, 102});
        frame.at(0, 0) = {255, 0, 0};
        shaderNodeOf(scene).channels[kGameChannel] = {.image = std::make_shared<const Image>(frame)};
        return scene;
    }

    [[nodiscard]] std::string refusal(std::string_view text) const {
        return refusalOf([&] { center(preset(text), "source"); });
    }

    void exportTo(const Scene& scene, const std::string& technique) const {
        exportForHost(
            findExportHost("retroarch"),
            {frameAt(scene, 0), {9, 9}, parseTechnique(technique), folder.path() / "out", writeFile});
    }

    static constexpr const char* kCopy = "texture(Source, uv)";
    static constexpr const char* kGain = "#pragma parameter GAIN \"Gain\" 0.2 0.0 1.0 0.2";
};

TEST_F(Presets, TheTopRowComesFirstInEveryPass) {
    slang("a.slang", "texture(Source, uv).r, uv.y, gl_FragCoord.y / 33.0");
    for (const char* text :
         {"shaders = 1\nshader0 = a.slang", "shaders = 1\nshader0 = a.slang\nscale_type0 = viewport"}) {
        EXPECT_TRUE(isNearColor(picture(preset(text), "source").at(0, 0), {255, 4, 4})) << text;
    }
}

TEST_F(Presets, EachAxisHasItsOwnRuleAndSlangRoundsToTheNearest) {
    slang("copy.slang", kCopy);
    slang("a.slang", "vec3(params.SourceSize.xy, 1.0 / params.OutputSize.z) / 255.0");
    const std::string passes = "shaders = 2\nshader0 = copy.slang\nshader1 = a.slang\n";
    EXPECT_EQ(
        center(preset(passes +
                      "scale_type_x0 = source\nscale_x0 = 1.26\nscale_type_y0 = viewport\nscale_y0 = 2"),
               "source"),
        (Rgba8{13, 66, 33}));
    EXPECT_EQ(center(preset(passes + "scale_type0 = absolute\nscale0 = 7.0\nscale_x0 = 9"), "source"),
              (Rgba8{7, 7, 33}));
    EXPECT_EQ(center(preset(passes + "scale0 = 3"), "source"), (Rgba8{10, 6, 33}));
}

TEST_F(Presets, FormatsComeFromThePragmaOrFromThePreset) {
    slang("a.slang", "texture(Source, uv) / 5.0");
    slang("bright.slang", "3.0");
    slang("floats.slang", "3.0", "", "#pragma format R16G16B16A16_SFLOAT");
    const std::string passes = "shaders = 2\nshader1 = a.slang\nscale_type0 = source\n";
    EXPECT_EQ(center(preset(passes + "shader0 = bright.slang"), "source").r, 51);
    EXPECT_EQ(center(preset(passes + "shader0 = bright.slang\nfloat_framebuffer0 = true"), "source").r, 153);
    EXPECT_EQ(center(preset(passes + "shader0 = floats.slang"), "source").r, 153);
}

TEST_F(Presets, MipmapsAndBordersAreThoseOfTheReadingPass) {
    slang("white.slang", "step(0.5, uv.x)");
    slang("a.slang", "textureLod(Source, uv, 9.0).r, textureLod(Source, vec2(1.5, 0.5), 0.0).r, 0.0");
    const std::string passes =
        "shaders = 2\nshader0 = white.slang\nshader1 = a.slang\nscale_type0 = absolute\nscale0 = 8\n";
    EXPECT_TRUE(
        isNearColor(picture(preset(passes + "mipmap_input1 = true"), "source").at(2, 2), {128, 0, 0}));
    EXPECT_EQ(picture(preset(passes + "wrap_mode1 = clamp_to_edge"), "source").at(2, 2), (Rgba8{0, 255, 0}));
}

TEST_F(Presets, FeedbackAddsUpAndTheCountWraps) {
    slang("a.slang", "texture(SumFeedback, uv).r + 0.2, float(params.FrameCount) / 5.0, 0.0", "",
          "#pragma name Sum\nlayout(binding = 3) uniform sampler2D SumFeedback;");
    EXPECT_EQ(center(preset("shaders = 1\nshader0 = a.slang\nframe_count_mod0 = 2"), "source", 3 / 60.0),
              (Rgba8{204, 51, 0}));
}

TEST_F(Presets, HistoryFollowsAScrollingFrameAndIsNoFeedback) {
    slang("now.slang", kCopy);
    slang("before.slang", "texture(OriginalHistory3, uv)", "",
          "layout(binding = 3) uniform sampler2D OriginalHistory3;");
    Scene scene = loadScene(toUtf8(folder.path() / "now.slang"));
    shaderNodeOf(scene).channels[kGameChannel] = builtInChannel("game-scroll");
    const std::string before = toUtf8(folder.path() / "before.slang");
    EXPECT_EQ(picture(scene, before, 10 / 60.0), picture(scene, "source", 7 / 60.0));
    EXPECT_NE(picture(scene, before, 10 / 60.0), picture(scene, "source", 10 / 60.0));
    EXPECT_FALSE(feedsBack(parseTechnique(before), scene));
}

TEST_F(Presets, ReferencesOverrideParametersAndTextures) {
    static_cast<void>(file("grey.png", encodePng(Image({1, 1}, {9, 9, 9}))));
    static_cast<void>(file("Sub/Green.png", encodePng(Image({4, 1}, {0, 204, 0}))));
    static_cast<void>(file("Sub/gain.inc", std::string(kGain) + '\n'));
    slang("Sub/a.slang", "params.GAIN, texture(table, uv).g, params.tableSize.z * 0.8 * 1.0.xxx.x",
          "float GAIN; vec4 tableSize;",
          "#include \"gain.inc\"\n#pragma include_optional \"absent.inc\"\nlayout(binding = 3) uniform "
          "sampler2D table;");
    static_cast<void>(file("base.slangp",
                           "shaders = \"1.0\" # One.\r\nshader0 = \"sub\\A.slang\"\r\ntextures = "
                           "table;\r\ntable = grey.png\r\nGAIN = 0.4\r\n"));
    static_cast<void>(file("Sub/look.params", "table = green.PNG\nGAIN = 0.6"));
    const Scene scene = preset("#reference base.slangp\n#reference \"Sub/look.params\"");
    EXPECT_EQ(center(scene, "source"), (Rgba8{153, 204, 51}));
    EXPECT_EQ(center(scene, "source,GAIN=1").r, 255);
    EXPECT_EQ(center(scene, "source,GAIN=0.8,fixed-inputs=on").r, 204);
    EXPECT_NO_THROW(UserCode(parseTechnique("source"), frameAt(scene, 0).shader));
}

TEST_F(Presets, AFaultNamesItsLine) {
    slang("a.slang", kCopy);
    static_cast<void>(file("b.slangp", "\n\n#reference a.slangp"));
    slang("c.slang", kCopy, "", "#include \"c.slang\"");
    for (const auto& [text, cause] : std::map<std::string, std::string>{
             {"shaders = 1\nshader0 = elsewhere/a.slang", "a.slangp:2: cannot find"},
             {"#reference b.slangp", "b.slangp:3: this reference to a.slangp makes a cycle"},
             {"#include a.slangp", "a.slangp:1: a.slangp is included twice"},
             {"\nshaders = 2\nshader0 = a.slang", "a.slangp:2: there are 2 shaders, but no shader1"},
             {"shaders = 65", "a.slangp:1: a preset has from 1 to 64 passes"},
             {"shaders = 1\nshader0 = a.slang\nscale_type0 = screen", "a.slangp:3: a scale type"},
             {"shaders = 1\nshader0 = a.slang\ntextures = x", "a.slangp:3: no line gives"},
             {"shaders = 1\nshader0 = c.slang", "c.slang:13: the includes make a cycle"},
             {"shaders = 1\nshader0 = a.slang\nscale_type0 = source\nscale0 = 9000", "90000x54000"},
             {"", "needs \"shaders\""}}) {
        EXPECT_TRUE(contains(refusal(text), cause));
    }
    const Scene scene = preset("shaders = 1\nshader0 = a.slang");
    EXPECT_TRUE(contains(refusalOf([&] { center(scene, "source,rate=half"); }), "takes no rate"));
    EXPECT_TRUE(contains(refusalOf([&] { center(loadScene("knot"), toUtf8(folder.path() / "a.slang")); }),
                         "is a preset"));
}

TEST_F(Presets, ADamagedOneIsPlannedOrRefused) {
    static_cast<void>(file("part.glsl", ""));
    static_cast<void>(file("a.png", encodePng(Image({2, 2}))));
    std::mt19937 random(1);
    const WarningCapture quiet;
    std::map<bool, int> planned;
    for (int round = 0; round < 300; ++round) {
        const std::string kind = round % 2 == 0 ? "glsl" : "slang";
        std::string text =
            contentOf(std::filesystem::path(SHADELAB_SOURCE_DIR "/tests/fuzz/seeds/preset") / kind);
        const std::size_t place = random() % text.size();
        const std::string piece = text.substr(random() % text.size(), random() % 9);
        text.replace(place, random() % 9, piece);
        const std::size_t split = std::min(text.find("%%"), text.size() - 2);
        static_cast<void>(file("a." + kind, text.substr(split + 2)));
        try {
            planFrame(frameAt(preset(text.substr(0, split), fmt::format("a.{}p", kind)), 0),
                      parseTechnique("source,fixed-inputs=on"), {.size = {9, 9}});
            ++planned[true];
        } catch (const InputError&) {
            ++planned[false];
        }
    }
    EXPECT_GT(planned[true], 50);
    EXPECT_GT(planned[false], 20);
}

TEST_F(Presets, WrittenSlangNeedsNoOtherFileAndCompilesForVulkan) {
    static_cast<void>(file("gain.inc", "// Its licence.\n" + std::string(kGain) + '\n'));
    slang("a.slang", "params.GAIN", "float GAIN;", "#include \"gain.inc\"");
    const Scene scene = preset("# The preset's licence.\nshaders = 1\nshader0 = a.slang");
    const std::filesystem::path out = folder.path() / "out";
    exportTo(scene, "source,GAIN=0.4");
    EXPECT_EQ(center(scene, toUtf8(out / "tuned.slangp")).r, 102);
    EXPECT_EQ(center(scene, toUtf8(out / "tuned.slangp") + ",GAIN=1").r, 255);

    exportTo(scene, "source,GAIN=0.6,fixed-inputs=on");
    std::filesystem::remove(folder.path() / "gain.inc");
    const Scene baked = loadScene(toUtf8(out / "tuned.slangp"));
    EXPECT_EQ(center(baked, "source").r, 153);
    EXPECT_TRUE(effectOf(baked)->parameters.empty());
    EXPECT_TRUE(contains(contentOf(out / "tuned.slangp"), "The preset's licence."));
    const std::string text = contentOf(out / "shaders/a.slang");
    EXPECT_TRUE(contains(text, "// Its licence."));
    if (runProgram({"glslangValidator", "--version"}).exitCode == 0) {
        const std::string fragment = text.substr(0, text.find("#pragma stage vertex")) +
                                     text.substr(text.find("#pragma stage fragment"));
        const Outcome outcome =
            runProgram({"glslangValidator", "-V", file("b.frag", fragment)}, folder.path());
        EXPECT_EQ(outcome.exitCode, 0) << outcome.out;
    }
}

TEST_F(Presets, ABakedIndexMayBeOutOfRangeWhereItIsNotUsed) {
    constexpr const char* kLookUp = "int(GAIN) > 0 ? vec2(0.4, 0.8)[int(GAIN) - 1] : 0.2";
    slang("a.slang", kLookUp, "float GAIN;", std::string(kGain) + "\n#define GAIN params.GAIN");
    const std::string glsl =
        file("a.glsl", fmt::format("{}\nuniform float GAIN;\n#ifdef VERTEX\nattribute vec4 VertexCoord;\n"
                                   "void main() {{ gl_Position = 2.0 * VertexCoord - 1.0; }}\n#elif "
                                   "defined(FRAGMENT)\nvoid main() {{ gl_FragColor = vec4({}); }}\n#endif\n",
                                   kGain, kLookUp));
    for (const std::string& shader : {toUtf8(folder.path() / "a.slang"), glsl}) {
        EXPECT_EQ(center(loadScene(shader), "source,fixed-inputs=on").r, 51) << shader;
        EXPECT_EQ(center(loadScene(shader), "source,GAIN=2,fixed-inputs=on").r, 204) << shader;
    }
}

TEST_F(Presets, BakedGlslIsStillGlslEs100) {
    exportTo(loadScene(SHADELAB_SOURCE_DIR "/tests/retroarch/scales.glslp"),
             "source,ZOOM=0.875,GAIN=1.25,fixed-inputs=on");
    const std::string text = contentOf(folder.path() / "out/shaders/zoom.glsl");
    EXPECT_TRUE(contains(text, "const float ZOOM = 0.875, GAIN = 1.25;"));
    if (runProgram({"glslangValidator", "--version"}).exitCode == 0) {
        const Outcome outcome = runProgram(
            {"glslangValidator",
             file("b.frag", "#version 100\n#define FRAGMENT\n#define PARAMETER_UNIFORM\n" + text)});
        EXPECT_EQ(outcome.exitCode, 0) << outcome.out;
    }
}

TEST_F(Presets, TuningKeepsWhatOnlyOneKindOfFrameShows) {
    // The second loop matters only where a pixel is nearly but not quite black, as in the dark frame.
    slang("a.slang", "shade(texture(Source, uv).rgb)", "", R"(vec3 shade(vec3 c) {
    float idle = c.r;
    for (int i = 0; i < 200; i++) idle = 0.5 * idle + 0.2 * cos(idle);
    float level = c.r + c.g + c.b;
    float lift = 0.0;
    for (int i = 0; i < 20; i++) lift += level > 0.02 && level < 0.1 ? 0.02 * cos(lift * level) : 0.0;
    return c * idle + lift;
})");
    const Scene scene = loadScene(toUtf8(folder.path() / "a.slang"));
    const TuneResult result =
        runTune(glRenderer(), scene, parseTechnique("source"),
                {.settings = {{160, 120}}, .budgetSeconds = 20, .movesWork = false, .fixedInputs = true});
    ASSERT_FALSE(result.source.edits.empty());
    for (const Channel& frame : builtInGameFrames(kGameFrameSize, 2)) {
        Scene other = scene;
        shaderNodeOf(other).channels[kGameChannel] = frame;
        const auto draw = [&](const Technique& technique) {
            return renderImage(glRenderer(), frameAt(other, 0), technique, {{160, 120}});
        };
        EXPECT_LT(compareImages(draw(parseTechnique("source")), draw(result.bestTechnique)).error.flipMean,
                  0.04)
            << frame.source;
    }
}

}  // namespace
}  // namespace shadelab::test
