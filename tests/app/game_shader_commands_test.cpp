#include "io/images/image_file.hpp"
#include "tests/support/json_view.hpp"
#include "tests/support/program.hpp"

namespace shadelab::test {
namespace {

class GameShaderCommands : public testing::Test {
protected:
    Outcome run(const std::vector<std::string>& arguments, int exitCode = 0) const {
        Outcome outcome = runShadelab(arguments, folder.path());
        EXPECT_EQ(outcome.exitCode, exitCode) << outcome.err;
        return outcome;
    }

    Rgba8 center(std::vector<std::string> arguments) const {
        arguments.insert(arguments.begin(), {"render", "--size", "9x9", "-o", "out.png"});
        run(arguments);
        return readImage(folder.path() / "out.png").at(4, 4);
    }

    void writePost(std::string_view name, const std::string& declarations,
                   const std::string& statements) const {
        folder.write(name, "uniform sampler2D picture; varying vec2 uv;\n" + declarations +
                               "\nvoid main() {\nvec4 c = texture2D(picture, uv);\n" + statements +
                               "\ngl_FragColor = c;\n}\n");
    }

    ScratchFolder folder;
};

TEST_F(GameShaderCommands, PostsRunInTheirOrderWithTheirOwnOptions) {
    folder.write("flat.frag", "void main() { gl_FragColor = vec4(0.2, 0.6, 1.0, 1.0); }");
    writePost("add.frag", "uniform float amount;", "c.rgb += amount;");
    writePost("half.frag", "", "c.rgb *= 0.5;");
    EXPECT_EQ(center({"flat.frag", "--post", "add.frag,amount=1", "--post", "half.frag", "--post",
                      "add.frag,amount=-0.4"}),
              (Rgba8{51, 102, 153}));
}

TEST_F(GameShaderCommands, AFileOfInputsBindsSourcesAndTheTableSaysSo) {
    folder.write(
        "a.frag",
        "uniform vec3 eye; uniform float gain; void main() { gl_FragColor = vec4(gain * eye, 1.0); }");
    folder.write("inputs.json", R"({"uniforms": {"gain": 0.2, "eye": "@camera.position"}})");
    EXPECT_EQ(center({"sphere", "-t", "a.frag", "--inputs", "inputs.json", "--camera", "1,2,3,0,0,0"}),
              (Rgba8{51, 102, 153}));
    const Outcome outcome =
        run({"render", "sphere", "-t", "a.frag", "--inputs", "inputs.json", "-o", "a.png", "--json"});
    EXPECT_TRUE(contains(outcome.err, "@camera.position"));
    EXPECT_EQ(JsonView(outcome.out)["inputs"][0]["name"].text(), "eye");
    folder.write("bad.json", R"({"uniforms": {"gain": "high"}})");
    EXPECT_TRUE(
        contains(run({"render", "sphere", "-t", "a.frag", "--inputs", "bad.json", "-o", "a.png"}, 2).err,
                 "bad.json: uniforms.gain"));
    EXPECT_TRUE(contains(run({"list", "--json"}).out, "\"@camera.position\""));
    EXPECT_TRUE(contains(run({"render", "sphere", "-t", "a.frag,eye=@camera.positon", "-o", "a.png"}, 2).err,
                         "did you mean"));
}

TEST_F(GameShaderCommands, AChannelTakesSamplerSettings) {
    Image ramp({2, 1}, {0, 0, 0});
    ramp.at(1, 0) = {200, 200, 200};
    folder.write("ramp.png", encodePng(ramp));
    folder.write("a.frag",
                 "void mainImage(out vec4 o, vec2 p) { o = texture(iChannel0, vec2(1.375, 0.5)); }");
    EXPECT_EQ(center({"a.frag", "--channel", "0=ramp.png"}).r, 50);
    EXPECT_EQ(center({"a.frag", "--channel", "0=ramp.png,filter=nearest"}).r, 0);
    EXPECT_EQ(center({"a.frag", "--channel", "0=ramp.png,filter=linear,wrap=clamp"}).r, 200);
    EXPECT_TRUE(contains(
        run({"render", "a.frag", "--channel", "0=ramp.png,wrap=clamb", "-o", "a.png"}, 2).err, "clamp"));
}

TEST_F(GameShaderCommands, ProfileProbeAndTuneWorkOnAPost) {
    // The loop has settled long before its end, so fewer iterations win, however noisy the clock is.
    writePost("slow.frag", "", "for (int i = 0; i < 2000; i++) c.b = 0.5 * c.b + 0.2 * cos(c.b + c.r);");
    const auto overSphere = [&](std::vector<std::string> arguments) {
        arguments.insert(arguments.end(),
                         {"coarse-sphere", "--post", "slow.frag", "--size", "96x96", "--json"});
        return JsonView(run(arguments).out);
    };
    EXPECT_EQ(overSphere({"profile", "--budget", "1"})["lines"][0]["line"].number(), 5);
    EXPECT_NEAR(
        overSphere({"probe", "--line", "4", "--value", "uv.x", "--pixel", "23,0"})["values"][0][0].number(),
        23.5 / 96, 1e-5);

    const JsonView tuned =
        overSphere({"tune", "--max-flip", "0.03", "--single-pass", "--budget", "15", "--export", "out"});
    ASSERT_TRUE(contains(contentOf(folder.path() / "out/changes.diff"), "-for (int i = 0; i < 2000;"));
    run({"render", "coarse-sphere", "--post", "slow.frag", "--size", "96x96", "-o", "a.png"});
    run({"render", "coarse-sphere", "-t", tuned["best"]["technique"].text(), "--size", "96x96", "-o",
         "b.png"});
    run({"diff", "a.png", "b.png", "--max-flip", "0.03"});
}

TEST_F(GameShaderCommands, APbrModelHintsAtGgxOnlyUnderTheDefault) {
    folder.write("m.gltf", R"({"asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0.2}}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"byteLength": 36,
            "uri": "data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA"}]})");
    std::vector<std::string> command = {"render", "m.gltf", "--environment", "studio", "-o", "a.png"};
    EXPECT_TRUE(contains(run(command).err, "-t ggx"));
    command.insert(command.end(), {"-t", "phong"});
    EXPECT_FALSE(contains(run(command).err, "ggx"));
}

}  // namespace
}  // namespace shadelab::test
