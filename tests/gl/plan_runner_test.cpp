// Plans that no planner makes yet, built by hand and checked against values worked out here.
#include "gl/plan_runner.hpp"

#include <glm/ext/matrix_transform.hpp>

#include "export/guide.hpp"
#include "export/requirements.hpp"
#include "gl/state_guard.hpp"
#include "tests/gl/gl_support.hpp"
#include "tests/support/json_view.hpp"

namespace shadelab::test {
namespace {

/// One plan on the device, at one size.
class PlanDevice {
public:
    PlanDevice(const FramePlan& plan, Size size, int samples = 1)
        : scene_(resources_, plan.base.technique, {size}),
          picture_(size, samples, plan.isPicture(0) ? plan.targets[0].format : TargetFormat::Rgba8),
          runner_(resources_, plan, scene_, picture_, 30) {}

    void draw(Frame frame, int number = 0) {
        const gl::StateGuard guard;
        frame.seconds = number / kShaderFramesPerSecond;
        scene_.update(frame);
        runner_.beginFrame();
        for (const PlannedPass& pass : runner_.plan().passes) {
            runner_.run(pass);
        }
        picture_.resolve();
    }

    /// From the bottom left of a result that holds floats.
    [[nodiscard]] glm::vec4 at(int x, int y) const { return runner_.target(0).read(0, {x, y}); }
    [[nodiscard]] Image picture() const { return picture_.read(); }

private:
    gl::Resources resources_;
    gl::SceneState scene_;
    gl::Picture picture_;
    gl::PlanRunner runner_;
};

FramePlan planInto(std::vector<PlannedTarget> targets) {
    for (PlannedTarget& target : targets) {
        target.isRectangle = false;
    }
    return {.surfaces = {{}}, .drawSurfaces = {{0, 0}}, .targets = std::move(targets)};
}

/// `color` is an expression of the texel `at`, the inputs' samplers, `iFrame` and a uniform `sizes`.
void addPass(FramePlan& plan, PlannedPass pass, const std::string& color) {
    const bool drawsMeshes = pass.geometry == PlannedPass::Geometry::Meshes;
    const std::string vertex = fmt::format(
        "#version 330 core\nlayout(location = 0) in vec3 aPosition;\nuniform mat4 clipFromObject;\n"
        "void main() {{ gl_Position = {}; }}",
        drawsMeshes ? "clipFromObject * vec4(aPosition, 1)"
                    : "vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1)");
    std::string fragment = "#version 330 core\nuniform int iFrame;\nuniform vec4 sizes;\nout vec4 color;\n";
    for (const PassInput& input : pass.inputs) {
        fragment += "uniform sampler2D " + input.sampler + ";\n";
    }
    fragment += "void main() { ivec2 at = ivec2(gl_FragCoord.xy); color = " + color + "; }";
    pass.depthTest = drawsMeshes ? PlannedPass::DepthTest::Less : PlannedPass::DepthTest::Off;
    pass.sources = {.draw = drawsMeshes, .shader = true};
    pass.programs = {addProgram(plan, {"pass", {{vertex}, {fragment}}})};
    plan.passes.push_back(std::move(pass));
}

constexpr PlannedPass::Geometry kScreen = PlannedPass::Geometry::Screen;
constexpr float kNear = 1;
constexpr float kFar = 9;

/// A square of side 2 at `center`, seen from the origin. At a depth of 4 it covers 2x2 pixels of 8x8.
Frame frameOfSquare(const glm::vec3& center) {
    static const auto square =
        std::make_shared<const Mesh>(Mesh{.positions = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
                                          .normals = std::vector<glm::vec3>(4, {0, 0, 1}),
                                          .indices = {0, 1, 2, 0, 2, 3}});
    Frame frame{.draws = {{.mesh = square, .world = glm::translate(glm::mat4(1), center)}},
                .nearPlane = kNear,
                .farPlane = kFar};
    frame.camera.position = {0, 0, 0};
    frame.camera.target = {0, 0, -1};
    frame.camera.fovYDegrees = 90;
    return frame;
}

float windowDepthAt(float distance) {
    return (1 / kNear - 1 / distance) / (1 / kNear - 1 / kFar);
}

testing::AssertionResult isNear(const glm::vec4& expected, const glm::vec4& actual, float tolerance) {
    if (glm::all(glm::lessThanEqual(glm::abs(expected - actual), glm::vec4(tolerance)))) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << fmt::format("got {} {} {} {}", actual.x, actual.y, actual.z, actual.w);
}

}  // namespace

TEST(PlanRunner, SizesTargetsAndUniformsOfOnePlanForEachOutput) {
    const SizeRule stretched{SizeRule::ofInput(1, 3).width, SizeRule::absolute({1, 7}).height};
    FramePlan plan = planInto({{"result"}, {"half", SizeRule::ofOutput(0.5)}, {"stretched", stretched}});
    addPass(plan, {.geometry = kScreen, .target = 1}, "vec4(gl_FragCoord.xy, 0, 0)");
    addPass(plan,
            {.geometry = kScreen,
             .target = 2,
             .inputs = {{"halfMap", 1}},
             .uniforms = {{"sizes", {}, widthAndHeight({SizeRule::ofInput(2)})}}},
            "vec4(texelFetch(halfMap, textureSize(halfMap, 0) - 1, 0).xy, sizes.xy)");
    addPass(plan, {.geometry = kScreen, .inputs = {{"stretchedMap", 2}}},
            "texelFetch(stretchedMap, textureSize(stretchedMap, 0) - 1, 0)");

    // The centre of the half target's last texel, and the stretched target's size.
    for (const auto& [size, expected] :
         {std::pair(Size{9, 4}, glm::vec4(4.5, 1.5, 15, 7)), {Size{40, 21}, glm::vec4(19.5, 10.5, 60, 7)}}) {
        PlanDevice device(plan, size);
        device.draw({});
        EXPECT_TRUE(isNear(expected, device.at(size.width - 1, size.height - 1), 0));
    }
}

TEST(PlanRunner, DrawsAPlannersPlanAtAnotherSize) {
    for (const auto& [scene, text] : {std::pair("dunes", "source,rate=adaptive,step=8"),
                                      {"ripples", "source,rate=half"},
                                      {"four-lights", "phong,rate=adaptive"}}) {
        const Frame frame = frameAt(loadScene(scene), 0);
        const Technique technique = parseTechnique(text);
        constexpr Size kOther{53, 39};
        PlanDevice device(planFrame(frame, technique, {{16, 24}}), kOther);
        device.draw(frame);
        EXPECT_TRUE(alike(renderImage(glRenderer(), frame, technique, {kOther}), device.picture(), 0))
            << text;
    }
}

TEST(PlanRunner, StoresWhatEachFormatCanHold) {
    const auto unorm = [](float value, float levels) { return std::round(value * levels) / levels; };
    const auto srgb = [&](float value) { return linearFromSrgb(unorm(srgbFromLinear(value), 255)); };
    // A half float has steps of 2^-15 at 0.04, 2^-10 at 1.7, 2^-12 at 0.4 and 2^-11 at 0.6. Each value is
    // just past a step, since a device may round toward zero.
    const auto half = [](float value, float step) { return std::round(value / step) * step; };
    constexpr float kDark = 0.0413F;
    const glm::vec4 written(kDark, 1.7003F, -0.4F, 0.6002F);
    struct Case {
        TargetFormat format;
        const char* name;
        glm::vec4 stored;
        float tolerance = 1e-6F;
    };
    for (const Case& one : std::vector<Case>{
             {TargetFormat::Rgba8, "RGBA8", {unorm(kDark, 255), 1, 0, unorm(written.a, 255)}},
             {TargetFormat::Srgb8Alpha8, "SRGB8_ALPHA8", {srgb(kDark), 1, 0, unorm(written.a, 255)}, 7e-4F},
             {TargetFormat::Rgb10A2, "RGB10_A2", {unorm(kDark, 1023), 1, 0, unorm(written.a, 3)}},
             {TargetFormat::R8, "R8", {unorm(kDark, 255), 0, 0, 1}},
             {TargetFormat::Rgba16f,
              "RGBA16F",
              {half(kDark, 0x1p-15F), half(written.g, 0x1p-10F), half(written.b, 0x1p-12F),
               half(written.a, 0x1p-11F)}},
             {TargetFormat::Rgba32f, "RGBA32F", written},
             {TargetFormat::R32f, "R32F", {kDark, 0, 0, 1}}}) {
        FramePlan plan = planInto({{"result"}, {"stored", {}, one.format}});
        addPass(plan,
                {.geometry = kScreen,
                 .target = 1,
                 .uniforms = {{"sizes", {written.r, written.g, written.b, written.a}}}},
                "sizes");
        addPass(plan, {.geometry = kScreen, .inputs = {{"storedMap", 1}}}, "texelFetch(storedMap, at, 0)");
        PlanDevice device(plan, {4, 4});
        device.draw({});
        EXPECT_TRUE(isNear(one.stored, device.at(1, 2), one.tolerance)) << one.name;

        plan.base.dialect = Dialect::Glsl300Es;
        plan.targets[0].format = TargetFormat::Rgba8;
        resizePlan(plan, {4, 4});
        EXPECT_EQ(JsonView(frameJson(plan).dump())["targets"][1]["format"].text(), one.name);
        EXPECT_EQ(neededExtensions(plan).size(), std::string_view(one.name).ends_with('F') ? 1U : 0U);
    }
}

TEST(PlanRunner, SamplesTheDepthThatMeshesLeft) {
    FramePlan plan =
        planInto({{"result"}, {.name = "scene", .depth = PlannedTarget::Depth::Sampled, .history = 1}});
    addPass(plan, {.target = 1, .clears = true, .carriesState = true}, "vec4(1)");
    // A user's channel asks for mipmaps, which depth has not.
    addPass(plan,
            {.geometry = kScreen,
             .inputs = {{"now", 1, PassInput::kDepth, Channel()}, {"before", 1, PassInput::kDepth, {}, 1}}},
            "vec4(texture(now, gl_FragCoord.xy / 8).r, texelFetch(before, at, 0).r, 0, 0)");
    PlanDevice device(plan, {8, 8});
    device.draw(frameOfSquare({0, 0, -4}), 0);
    EXPECT_TRUE(isNear({windowDepthAt(4), 1, 0, 0}, device.at(4, 4), 1e-5F));
    device.draw(frameOfSquare({0, 0, -2}), 1);
    EXPECT_TRUE(isNear({windowDepthAt(2), windowDepthAt(4), 0, 0}, device.at(4, 4), 1e-5F));
    EXPECT_TRUE(isNear({windowDepthAt(2), 1, 0, 0}, device.at(2, 2), 1e-5F));
    EXPECT_TRUE(isNear({1, 1, 0, 0}, device.at(0, 0), 0));

    resizePlan(plan, {8, 8});
    const JsonView json(frameJson(plan).dump());
    EXPECT_EQ(json["targets"][1]["history"].number(), 1);
    EXPECT_EQ(json["passes"][1]["textures"][1]["layer"].text(), "depth");
    EXPECT_EQ(json["passes"][1]["textures"][1]["frames_ago"].number(), 1);
    EXPECT_TRUE(
        contains(exportGuide(plan, {}), "`before` is the depth of `scene` as the last frame left it"));
}

TEST(PlanRunner, KeepsTheHistoryOfATargetThatMeshesDraw) {
    FramePlan plan =
        planInto({{"result"}, {.name = "trail", .depth = PlannedTarget::Depth::Tested, .history = 2}});
    addPass(plan, {.target = 1, .clears = true, .carriesState = true}, "vec4(iFrame + 1)");
    addPass(plan,
            {.geometry = kScreen, .inputs = {{"now", 1}, {"last", 1, 0, {}, 1}, {"older", 1, 0, {}, 2}}},
            "vec4(texelFetch(now, at, 0).r, texelFetch(last, at, 0).r, texelFetch(older, at, 0).r, 0)");
    PlanDevice device(plan, {8, 8});

    // In frame n the square covers columns 2n and 2n + 1.
    const auto frameNumber = [](int number) { return frameOfSquare({2 * number - 3, 0, -4}); };
    for (const int number : {0, 1, 2, 3, 3}) {
        device.draw(frameNumber(number), number);
    }
    EXPECT_TRUE(isNear({0, 0, 0, 0}, device.at(0, 4), 0));
    EXPECT_TRUE(isNear({0, 0, 2, 0}, device.at(2, 4), 0));
    EXPECT_TRUE(isNear({0, 3, 0, 0}, device.at(4, 4), 0));
    EXPECT_TRUE(isNear({4, 0, 0, 0}, device.at(6, 4), 0));

    // Frames that are skipped are run with the mesh where it is, and going back starts from nothing.
    device.draw(frameNumber(0), 9);
    EXPECT_TRUE(isNear({10, 9, 8, 0}, device.at(0, 4), 0));
    device.draw(frameNumber(0), 1);
    EXPECT_TRUE(isNear({2, 1, 0, 0}, device.at(0, 4), 0));
}

TEST(PlanRunner, LetsPassesReadThePictureAndItsHistory) {
    FramePlan plan = planInto({{.name = "picture",
                                .format = TargetFormat::Rgba8,
                                .depth = PlannedTarget::Depth::Sampled,
                                .history = 1}});
    addPass(plan, {.clears = true, .inputs = {{"last", 0, 0, {}, 1}}, .carriesState = true},
            "vec4(texelFetch(last, at, 0).r + 10.0 / 255, 0, 0, 1)");
    addPass(
        plan,
        {.geometry = kScreen, .inputs = {{"now", 0}, {"depth", 0, PassInput::kDepth}}, .carriesState = true},
        "vec4(texelFetch(now, at, 0).r, texelFetch(depth, at, 0).r, 0, 1)");
    for (const int samples : {1, 4}) {
        PlanDevice device(plan, {8, 8}, samples);
        for (const int number : {2, 5, 5}) {
            device.draw(frameOfSquare({0, 0, -4}), number);
        }
        EXPECT_EQ(device.picture().at(4, 4), (Rgba8{60, toByte(windowDepthAt(4)), 0})) << samples;
        EXPECT_EQ(device.picture().at(0, 0), (Rgba8{0, 255, 0})) << samples;
    }
}

TEST(Picture, GivesTheViewerItsEncodedPixelsAsATexture) {
    const std::unique_ptr<Pipeline> pipeline =
        glRenderer().createPipeline(parseTechnique("phong"), {{24, 17}, 4});
    pipeline->draw(frameAt(loadScene("knot"), 0));
    Image copy({24, 17});
    glBindTexture(GL_TEXTURE_2D, glTextureOf(*pipeline));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, copy.pixels.data());
    gl::flipRows(copy.pixels, copy.size.width);
    EXPECT_EQ(copy, pipeline->read());
}

}  // namespace shadelab::test
