#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <glm/geometric.hpp>

#include "measure/image/image_metrics.hpp"
#include "tests/cpu/stage.hpp"

namespace shadelab {
namespace {

const std::array<std::string, 3> kAdaptiveRates = {",rate=adaptive", ",rate=adaptive-1d",
                                                   ",rate=adaptive-1d,test=light"};

double litShare(const FrameCounts& counts) {
    return static_cast<double>(counts.litSamples) / static_cast<double>(counts.coveredPixels);
}

TEST(CpuAdaptive, LightsNoMoreThanBonelloDid) {
    const RenderSettings settings = {{512, 512}};
    for (const auto& [scene, share] : {std::pair("four-lights", 0.19), {"spot-room", 0.05}}) {
        const Frame frame = stage::builtIn(scene);
        const std::unique_ptr<Pipeline> pipeline =
            stage::renderer().createPipeline(parseTechnique("blinn-phong,rate=adaptive,step=16"), settings);
        EXPECT_LE(litShare(pipeline->count(frame)), share) << scene;
        EXPECT_LE(
            compareImages(stage::draw(frame, "blinn-phong", settings), pipeline->read()).error.flipCovered,
            0.03)
            << scene;
    }
}

TEST(CpuAdaptive, CountsAgreeWithTheDebugImage) {
    const Frame frame = stage::builtIn("four-lights");
    for (const std::string& rate : kAdaptiveRates) {
        const FrameCounts counts = stage::count(frame, "phong" + rate, {{64, 64}});
        const Image kinds = stage::draw(frame, "phong" + rate, {{64, 64}, 1, DebugView::Samples});
        const auto pixelsOf = [&](Rgba8 color) {
            return static_cast<std::uint64_t>(std::count(kinds.pixels.begin(), kinds.pixels.end(), color));
        };
        EXPECT_EQ(counts.edgePixels, pixelsOf({255, 255, 0}));
        EXPECT_EQ(counts.regularPixels, pixelsOf({0, 102, 255}));
        EXPECT_EQ(counts.adaptivePixels, pixelsOf({255, 0, 255}));
        EXPECT_EQ(counts.interpolatedPixels, pixelsOf({51, 51, 51}));
        EXPECT_EQ(counts.litSamples, counts.coveredPixels - counts.interpolatedPixels) << rate;
        EXPECT_GT(
            counts.edgePixels * counts.regularPixels * counts.adaptivePixels * counts.interpolatedPixels, 0U);
    }
}

TEST(CpuAdaptive, AThresholdOfZeroGivesThePerPixelImage) {
    const Frame frame = stage::builtIn("hall");
    const Image exact = stage::draw(frame, "blinn-phong", {{100, 75}});
    for (const std::string& rate : kAdaptiveRates) {
        EXPECT_LE(stage::difference(stage::draw(frame, "blinn-phong,threshold=0" + rate, {{100, 75}}), exact),
                  1)
            << rate;
    }
}

TEST(CpuAdaptive, CutoffsCreasesAndSilhouettesStaySharp) {
    // A pixel on the wrong side of one of them would be wrong by 40 levels or more.
    const Frame frame = stage::builtIn("spot-room");
    for (const RenderSettings& settings : {RenderSettings{{250, 190}}, RenderSettings{{128, 128}}}) {
        const Image exact = stage::draw(frame, "blinn-phong", settings);
        for (const std::string rate : {"adaptive", "adaptive-1d", "adaptive-1d,test=light", "segment"}) {
            for (const std::string step : {"2", "8", "64"}) {
                const Image image =
                    stage::draw(frame, fmt::format("blinn-phong,step={},rate={}", step, rate), settings);
                EXPECT_EQ(countPixelsAbove(exact, image, 20), 0U) << rate << " " << step;
            }
        }
    }
}

TEST(CpuAdaptive, ACreaseThatFadesOutStaysSharp) {
    // Two faces that share their bottom vertex on the fold, but have their own normals at its top.
    Frame frame = stage::emptyFrame();
    frame.lights = {{{.type = LightType::Directional, .direction = {-0.6F, 0, -0.8F}}}};
    frame.draws = {stage::square({}, [](Mesh& mesh) {
        const glm::vec3 left = glm::normalize(glm::vec3(-0.1F, 0, 1));
        const glm::vec3 right = glm::normalize(glm::vec3(0.1F, 0, 1));
        mesh.positions = {{0.03F, -9, 0}, {0.03F, 2, 0}, {-9, 2, 0}, {0.03F, 2, 0}, {9, 2, 0}};
        mesh.normals = {{0, 0, 1}, left, left, right, right};
        mesh.uvs = {};
        mesh.indices = {0, 1, 2, 0, 4, 3};
    })};
    for (const std::string& rate : kAdaptiveRates) {
        EXPECT_LE(stage::difference(stage::draw(frame, "lambert,threshold=0.3" + rate),
                                    stage::draw(frame, "lambert")),
                  1)
            << rate;
    }
}

TEST(CpuAdaptive, TheInnerEdgesOfASmoothMeshCostNothing) {
    const auto lit = [](int segments, const std::string& rate, int msaa) {
        const Frame frame = stage::parse(R"({"nodes": [{"translation": [1, 2, 9], "light": {}},
            {"scale": [3, 3, 1], "mesh": {"shape": "plane", "segments": )" +
                                         std::to_string(segments) + "}}]}");
        return static_cast<double>(stage::count(frame, "blinn-phong" + rate, {{128, 128}, msaa}).litSamples);
    };
    for (const std::string& rate : kAdaptiveRates) {
        EXPECT_NEAR(lit(100, rate, 1) / lit(1, rate, 1), 1, 0.05) << rate;
        EXPECT_NEAR(lit(100, rate, 4) / lit(1, rate, 1), 1, 0.05) << rate;
    }
}

TEST(CpuAdaptive, TestingEachLightSeesChangesThatCancelInTheSum) {
    // From left to right, one light fades as the other rises.
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square({}, [](Mesh& mesh) {
        for (int i = 0; i < 4; ++i) {
            mesh.normals[i] = glm::normalize(glm::vec3(0.15F * mesh.positions[i].x, 0, 1));
        }
    })};
    for (const float side : {-1.0F, 1.0F}) {
        frame.lights.push_back({{.type = LightType::Directional, .direction = {0.96F * side, 0, -0.28F}}});
    }
    EXPECT_EQ(stage::count(frame, "lambert,rate=adaptive-1d,threshold=0.02").adaptivePixels, 0U);
    EXPECT_GT(stage::count(frame, "lambert,rate=adaptive-1d,threshold=0.02,test=light").adaptivePixels, 0U);
}

TEST(CpuAdaptive, TexturesKeepTheirDetailAndBumpsAreLitAtEachPixel) {
    const Frame frame = stage::builtIn("wall");
    for (const std::string& rate : kAdaptiveRates) {
        EXPECT_EQ(stage::draw(frame, "blinn-phong" + rate), stage::draw(frame, "blinn-phong")) << rate;
        EXPECT_LE(stage::difference(stage::draw(frame, "blinn-phong,bump=off" + rate),
                                    stage::draw(frame, "blinn-phong,bump=off")),
                  6)
            << rate;
        EXPECT_LT(litShare(stage::count(frame, "blinn-phong,bump=off" + rate)), 0.5) << rate;
    }
}

TEST(CpuAdaptive, NoFrameLosesASmallHighlightOrANarrowSpot) {
    // A red highlight and a green spot, each about three pixels wide, wander among samples 32 pixels apart.
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square({.diffuse = {0, 1, 0}, .specular = {1, 0, 0}, .shininess = 4000})};
    frame.lights = {
        {{.color = {1, 0, 0}}},
        {{.type = LightType::Spot, .color = {0, 1, 0}, .direction = {0, 0, -1}, .cutoffDegrees = 1}}};
    const auto totals = [](const Image& image) {
        glm::dvec2 sum(0);
        for (const Rgba8& pixel : image.pixels) {
            sum += glm::dvec2(pixel.r, pixel.g);
        }
        return sum;
    };
    const auto create = [](const std::string& options) {
        return stage::renderer().createPipeline(parseTechnique("blinn-phong" + options), {{96, 96}});
    };
    const std::unique_ptr<Pipeline> exact = create("");
    std::vector<std::unique_ptr<Pipeline>> pipelines;
    for (const char* options :
         {",rate=adaptive", ",rate=adaptive,cull=both", ",rate=adaptive-1d", ",rate=segment"}) {
        pipelines.push_back(create(options + std::string(",step=32")));
    }
    for (int tick = 0; tick < 120; ++tick) {
        const float time = static_cast<float>(tick) / 19;
        frame.lights[0].position = {std::cos(time), 1.2F * std::sin(1.7F * time), 1};
        frame.lights[1].position = {0.8F * std::sin(time), 0.7F * std::cos(1.3F * time), 2};
        exact->draw(frame);
        const glm::dvec2 expected = totals(exact->read());
        ASSERT_GT(std::min(expected.x, expected.y), 500);
        for (std::size_t i = 0; i < pipelines.size(); ++i) {
            pipelines[i]->draw(frame);
            const glm::dvec2 ratio = totals(pipelines[i]->read()) / expected;
            ASSERT_NEAR(ratio.x, 1, 0.1) << "the highlight, in frame " << tick << " of pipeline " << i;
            ASSERT_NEAR(ratio.y, 1, 0.02) << "the spot, in frame " << tick << " of pipeline " << i;
        }
    }
}

TEST(CpuCulling, DropsLightsAndMovesNoPixelByMoreThanTwoLevels) {
    const Frame frame = stage::builtIn("hall", 2);
    const RenderSettings settings = {{128, 128}};
    for (const std::string rate : {"pixel", "vertex", "flat", "split"}) {
        const std::string plain = "blinn-phong,rate=" + rate;
        EXPECT_LE(stage::difference(stage::draw(frame, plain + ",cull=both", settings),
                                    stage::draw(frame, plain, settings)),
                  2)
            << rate;
    }
    const FrameCounts all = stage::count(frame, "blinn-phong", settings);
    const FrameCounts volume = stage::count(frame, "blinn-phong,cull=volume", settings);
    const FrameCounts both = stage::count(frame, "blinn-phong,cull=both", settings);
    EXPECT_EQ(all.lightsKept, 32 * all.coveredPixels);
    EXPECT_LT(volume.lightsKept, all.lightsKept * 3 / 4);
    EXPECT_LT(both.highlightsKept, volume.highlightsKept);
}

}  // namespace
}  // namespace shadelab
