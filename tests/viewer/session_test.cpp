#include "app/viewer/state/session.hpp"

#include "app/viewer/state/camera_moves.hpp"
#include "app/viewer/state/technique_edits.hpp"
#include "app/viewer/state/trial.hpp"
#include "lab/renderers.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab::viewer {
namespace {

constexpr Size kCanvas{64, 48};
constexpr const char* kBall = R"({"nodes": [{"mesh": {"shape": "sphere", "segments": 12}},
                                            {"light": {}, "translation": [2, 3, 4]}]})";

class ViewerSession : public testing::Test {
protected:
    void open(const std::vector<std::string>& names, RendererKind kind = RendererKind::Cpu) {
        const std::string source = toUtf8(folder.write("ball.json", kBall));
        Opening opening{source, loadScene(source), {}, {.renderer = kind}};
        for (const std::string& name : names) {
            opening.techniques.push_back(parseTechnique(name));
        }
        session =
            std::make_unique<Session>(opening, [](RendererKind made) { return createRenderer(made, 1); });
        draw();
    }
    void draw() { session->draw(kCanvas, nowMs += 1000); }
    void settle() {
        draw();
        while (!session->comparison.settled()) {
            session->comparison.refine(nowMs += 1000);
        }
    }
    void reload() {
        session->pollFiles(nowMs);
        session->pollFiles(nowMs);
        draw();
    }
    /// What the renderer gives for a scene with no viewer in between.
    Image rendered(const Scene& scene, const std::string& technique) {
        return renderImage(session->comparison.device(session->view.shot.renderer).renderer(),
                           frameAt(scene, 0), parseTechnique(technique), {kCanvas});
    }

    test::ScratchFolder folder;
    std::unique_ptr<Session> session;
    double nowMs = 0;
};

TEST_F(ViewerSession, ProbesTheChosenLineAndPixelAndFollowsTheFile) {
    const auto save = [&](const std::string& value) {
        return toUtf8(folder.write(
            "m.glsl", "vec3 reflectance(Surface s, vec3 L) {\nfloat k = " + value + ";\nreturn k * L;\n}"));
    };
    open({"lambert", save("0.25")}, RendererKind::Gl);
    Inspection& inspection = session->inspection;
    session->techniques.select(0);
    session->inspect();
    EXPECT_TRUE(test::contains(inspection.readout(), "lambert is built in"));

    session->techniques.select(1);
    inspection.question = {.line = 2, .pixel = glm::ivec2(32, 24), .overlay = Question::Overlay::Values};
    session->inspect();
    EXPECT_TRUE(test::contains(inspection.readout(), "1  0.25"));
    EXPECT_EQ(inspection.overlay()->at(32, 24).r, 64);

    save("sqrt(-s.N.z)");
    reload();
    inspection.question.overlay = Question::Overlay::Nans;
    session->inspect();
    EXPECT_TRUE(test::contains(inspection.readout(), "m.glsl:2: NaN first appears"));
}

TEST_F(ViewerSession, MeasuresHiddenTechniquesTooAndThenRests) {
    open({"phong", "lambert", "phong"});
    session->setMode(Mode::Single);
    settle();
    const Image reference = rendered(session->document.scene(), "phong");
    const ImageError expected =
        compareImages(reference, rendered(session->document.scene(), "lambert")).error;
    EXPECT_GT(expected.flipCovered, 0);
    EXPECT_EQ(session->comparison.reading(1).error.value_or(ImageError()).flipCovered, expected.flipCovered);
    EXPECT_TRUE(session->comparison.reading(2).errorIsCurrent);
    EXPECT_TRUE(session->comparison.reading(2).speedup);

    const std::size_t frames = session->comparison.pane(1).times().history().size();
    draw();
    EXPECT_TRUE(session->comparison.settled());
    EXPECT_EQ(session->comparison.pane(1).times().history().size(), frames);

    session->view.shot.camera = orbited(session->view.shot.camera, {0.1F, 0});
    draw();
    EXPECT_FALSE(session->comparison.reading(1).errorIsCurrent);
}

TEST_F(ViewerSession, MapsCompareTheSelectionWithTheReference) {
    open({"phong", "lambert"});
    const Image reference = rendered(session->document.scene(), "phong");
    const Image other = rendered(session->document.scene(), "lambert");
    session->setMode(Mode::Difference);
    draw();
    EXPECT_TRUE(session->screenshot() == differenceImage(reference, other, session->view.gain));
    session->setMode(Mode::Flip);
    settle();
    const ImageComparison found = compareImages(reference, other);
    EXPECT_TRUE(session->screenshot() == withOutline(flipImage(found.flip), found.error.worstPatch));
}

TEST_F(ViewerSession, ASavedSceneRendersAsItWasSeen) {
    open({"phong"});
    const Image before = session->screenshot();
    session->view.shot.camera = orbited(session->view.shot.camera, {0.13F, 0.07F});
    dragLight(session->document.scene(), {1}, 0, session->view.shot.camera, {-0.3F, 0.1F});
    session->document.scene().nodes[0].parts[0].material->diffuse.g = 0.123F;
    session->document.edited();
    draw();
    const Image seen = session->screenshot();
    session->saveScene(folder.path() / "saved.json");
    EXPECT_FALSE(seen == before);
    EXPECT_TRUE(seen == rendered(loadScene(toUtf8(folder.path() / "saved.json")), "phong"));
}

TEST_F(ViewerSession, AReloadKeepsTheViewpointUnlessTheFileMovesIt) {
    open({"phong"});
    session->view.shot.camera.position.x = 3;
    folder.write("ball.json", R"({"background": [1, 0, 0]})");
    reload();
    EXPECT_EQ(session->screenshot().at(0, 0).r, 255);
    EXPECT_EQ(session->view.shot.camera.position.x, 3);
    folder.write("ball.json", R"({"camera": {"position": [7, 0, 5]}})");
    reload();
    EXPECT_EQ(session->view.shot.camera.position.x, 7);
}

TEST_F(ViewerSession, TheLastGoodShaderDrawsWhileTheFileIsBroken) {
    const auto writeShader = [&](const std::string& color) {
        return toUtf8(
            folder.write("my.glsl", "vec3 reflectance(Surface s, vec3 L) {\nreturn " + color + ";\n}\n"));
    };
    const auto centre = [&] { return session->screenshot().at(kCanvas.width / 2, kCanvas.height / 2); };
    open({writeShader("vec3(1, 0, 0)")}, RendererKind::Gl);
    EXPECT_TRUE(session->whyRendererRefused(RendererKind::Cpu));
    writeShader("undeclared");
    reload();
    ASSERT_EQ(session->problems().size(), 1U);
    EXPECT_TRUE(test::contains(session->problems()[0], "my.glsl:2"));
    EXPECT_FALSE(session->comparison.reading(0).milliseconds);
    session->view.shot.camera.position.z = 4;
    draw();
    EXPECT_EQ(centre(), (Rgba8{255, 0, 0}));
    writeShader("vec3(0, 1, 0)");
    reload();
    EXPECT_TRUE(session->problems().empty());
    EXPECT_EQ(centre(), (Rgba8{0, 255, 0}));
}

TEST_F(ViewerSession, WhatCannotBeOpenedChangesNothing) {
    open({"phong"});
    EXPECT_THROW(session->openScene("no-such-scene.json"), InputError);
    EXPECT_THROW(session->openShader("no-such-shader.glsl"), InputError);
    EXPECT_EQ(session->document.name(), "ball.json");
    EXPECT_EQ(session->techniques.size(), 1U);
}

TEST_F(ViewerSession, HoldingAFrameRateMovesTheThreshold) {
    open({"phong,rate=adaptive"});
    settle();
    for (const float fps : {1e9F, 1e-6F}) {
        const float before = session->selectedTechnique().threshold;
        session->techniques.holdFps(0, fps);
        for (int frame = 0; frame < 10; ++frame) {
            draw();
        }
        EXPECT_TRUE(session->runsContinuously());
        EXPECT_GT((session->selectedTechnique().threshold - before) * (fps - 1), 0) << fps;
    }
    session->setSelectedTechnique({});
    EXPECT_FALSE(session->runsContinuously());
}

TEST_F(ViewerSession, TrialsReportTheTechniqueListAndCanBeCancelled) {
    open({"phong", "lambert"});
    EXPECT_EQ(benchmarkView(*session, 0.01, {}).table.rows.size(), 2U);
    const Progress cancel = [](double, std::string_view) { return false; };
    EXPECT_THROW(benchmarkView(*session, 5, cancel), Cancelled);
    EXPECT_THROW(tuneView(*session, {}, cancel), Cancelled);
}

/// A device whose frames and times arrive only when the test says so.
struct BusyDevice : Pipeline, FrameClock {
    void draw(const Frame& /*frame*/) override {}
    void finish() override { ADD_FAILURE() << "stalled the device"; }
    Image read() override { return {}; }
    FrameCounts count(const Frame& /*frame*/) override { return {}; }
    void retune(const Technique& /*technique*/) override {}
    [[nodiscard]] const RenderSettings& settings() const override { return unused; }
    [[nodiscard]] std::string name() const override { return "busy"; }
    void begin() override {}
    void end() override {}
    std::optional<double> take(bool wait) override {
        EXPECT_FALSE(wait);
        return ready;
    }

    RenderSettings unused;
    std::optional<double> ready;
};

TEST(FrameTimesOfADevice, ArriveLaterWithoutAStall) {
    auto owned = std::make_unique<BusyDevice>();
    BusyDevice& device = *owned;
    FrameTimes times(std::move(owned));
    times.time(device, {});
    times.time(device, {});
    EXPECT_EQ(times.collect(), 0U);
    EXPECT_TRUE(times.waiting());
    device.ready = 4;
    EXPECT_EQ(times.collect(), 2U);
    EXPECT_EQ(times.recentMedian(), 4);
}

TEST_F(ViewerSession, ABoundInputIsListedAndHasNoSlider) {
    open({toUtf8(folder.write("a.frag",
                              "uniform vec3 viewPos; uniform float gain = 1.0;\n"
                              "void main() { gl_FragColor = vec4(gain * viewPos, 1); }"))});
    ASSERT_EQ(session->shaderInputs().size(), 1U);
    EXPECT_EQ(session->shaderInputs()[0].value, "@camera.position");
    ASSERT_EQ(session->shaderParameters().size(), 1U);
    EXPECT_EQ(session->shaderParameters()[0].name, "gain");
}

TEST_F(ViewerSession, AnImageShaderHasSlidersAMouseAndReloadsItsIncludes) {
    open({"phong", "fast-fake"});
    folder.write("part.glsl", "const float kBlue = 0.0;");
    const std::string file = toUtf8(folder.write("a.frag", R"(#include "part.glsl"
        uniform float red = 0.2;
        void mainImage(out vec4 o, vec2 p) { o = vec4(red, iMouse.x / 255.0, kBlue, 1); })"));
    ASSERT_FALSE(session->takesAsTechnique(file));
    session->openScene(file);
    ASSERT_EQ(session->techniques.size(), 1U);
    session->view.shot.mouse = glm::vec2(7, 0);
    draw();
    EXPECT_EQ(session->screenshot().at(0, 0), (Rgba8{51, 7, 0}));

    session->setSelectedTechnique(
        withSetting(session->selectedTechnique(), session->shaderParameters().at(0), {1}));
    folder.write("part.glsl", "const float kBlue = 0.40;");
    reload();
    EXPECT_EQ(session->screenshot().at(0, 0), (Rgba8{255, 7, 102}));
    folder.write("part.glsl", "const float kBlue = missing;");
    reload();
    EXPECT_TRUE(test::contains(session->problems().at(0), "part.glsl:1"));
    EXPECT_EQ(session->screenshot().at(0, 0), (Rgba8{255, 7, 102}));
}

TEST_F(ViewerSession, BuffersThatFeedBackStepOneFrameAtATime) {
    open({"phong"});
    session->openScene("ripples");
    for (int frame = 0; frame < 4; ++frame) {
        draw();
    }
    EXPECT_EQ(shaderFrameNumber(session->view.shot.seconds), 3);
    session->setMode(Mode::Wipe);
    draw();
    EXPECT_EQ(toString(session->selectedTechnique()), "source,rate=adaptive");
    EXPECT_EQ(session->view.shot.seconds, 0);
}

}  // namespace
}  // namespace shadelab::viewer
