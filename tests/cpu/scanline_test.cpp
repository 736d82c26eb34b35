#include <gtest/gtest.h>

#include <glm/geometric.hpp>
#include <random>

#include "measure/image/image_metrics.hpp"
#include "tests/cpu/stage.hpp"

// Each method of Romanyuk, Hast and Lyashenko against the plain one.
namespace shadelab {
namespace {

constexpr RenderSettings kScanlineSettings = {{160, 160}};

Frame ball(int segments, const std::string& light = R"({"type": "point"})") {
    return stage::parse(
        R"({"camera": {"position": [0, 0, 3.2]}, "materials": {"m": {"diffuse": [0.5, 0.3, 0.2], "shininess": 60}},
        "nodes": [{"material": "m", "rotation": [20, 7, 0], "mesh": {"shape": "sphere", "segments": )" +
        std::to_string(segments) + R"(}}, {"translation": [2, 3, 5], "light": )" + light + "}]}");
}

Image drawBall(const Frame& frame, const std::string& technique) {
    return stage::draw(frame, technique, kScanlineSettings);
}

TEST(CpuScanline, FillsAgreeOnTrianglesOfEverySizeAndShape) {
    // Colours at the corners alone, with corners at every depth and some behind the eye.
    std::mt19937 random(5);
    std::uniform_real_distribution<float> signedUnit(-1, 1);
    const auto randomVector = [&] {
        return glm::vec3{signedUnit(random), signedUnit(random), signedUnit(random)};
    };
    Frame frame = stage::emptyFrame();
    frame.lights = {{{.color = glm::vec3(0), .ambient = glm::vec3(1)}}};
    for (const float size : {0.02F, 0.2F, 2.5F}) {
        frame.draws = {stage::square({.ambient = glm::vec3(1)}, [&](Mesh& mesh) {
            mesh = {};
            glm::vec3 center(0);
            for (std::uint32_t i = 0; i < (size < 1 ? 900U : 30U); ++i) {
                center = i % 3 == 0 ? randomVector() - glm::vec3(0, 0, 0.5F) : center;
                mesh.positions.push_back(center + size * randomVector());
                mesh.normals.emplace_back(0, 0, 1);
                mesh.colors.emplace_back(glm::abs(randomVector()), 1);
                mesh.indices.push_back(i);
            }
        })};
        const Image plain =
            renderImage(stage::renderer(), frame, parseTechnique("lambert"), kScanlineSettings);
        for (const std::string fill : {"gradient", "even-odd", "sierpinski"}) {
            EXPECT_LE(stage::difference(drawBall(frame, "lambert,rate=vertex,fill=" + fill), plain), 1)
                << fill << " " << size;
        }
    }
}

TEST(CpuScanline, FillsAgreeWithTexturesAndMultisampling) {
    const Frame frame = stage::builtIn("brick-knot");
    const RenderSettings settings = {{128, 128}, 4};
    const Image plain = stage::draw(frame, "phong,rate=vertex", settings);
    for (const std::string fill : {"even-odd", "sierpinski"}) {
        EXPECT_LE(stage::difference(stage::draw(frame, "phong,rate=vertex,fill=" + fill, settings), plain), 1)
            << fill;
    }
}

TEST(CpuScanline, SplittingShowsAHighlightThatVerticesMissAndLeavesNoCracks) {
    const Frame frame = ball(12);
    const Image exact = drawBall(frame, "blinn-phong");
    const Image split = drawBall(frame, "blinn-phong,rate=split");
    const Image gouraud = drawBall(frame, "blinn-phong,rate=vertex");
    EXPECT_LT(stage::meanDifference(split, exact), 0.8 * stage::meanDifference(gouraud, exact));
    for (int y = 40; y < 120; ++y) {
        for (int x = 40; x < 120; ++x) {
            ASSERT_EQ(split.at(x, y).a, 255) << x << ", " << y;
        }
    }
}

TEST(CpuScanline, SegmentsAreShorterWhereTheSurfaceCurvesOrShines) {
    const Frame frame = ball(12);
    const Image exact = drawBall(frame, "blinn-phong");
    const Image segments = drawBall(frame, "blinn-phong,rate=segment");
    EXPECT_LT(stage::meanDifference(segments, exact), 0.4);
    const Image kinds =
        stage::draw(frame, "blinn-phong,rate=segment", {kScanlineSettings.size, 1, DebugView::Samples});
    for (std::size_t i = 0; i < kinds.pixels.size(); ++i) {
        if (kinds.pixels[i] != Rgba8{51, 51, 51}) {
            ASSERT_LE(stage::difference(segments.pixels[i], exact.pixels[i]), 1) << i;
        }
    }

    const auto lit = [](const Frame& scene, const std::string& model) {
        return stage::count(scene, model + ",rate=segment,step=32", kScanlineSettings);
    };
    EXPECT_LT(lit(frame, "blinn-phong").litSamples, lit(frame, "blinn-phong").coveredPixels / 2);
    EXPECT_GT(lit(frame, "blinn-phong").adaptivePixels, lit(frame, "lambert").adaptivePixels);
    Frame flat = stage::emptyFrame();
    flat.draws = {stage::square({})};
    flat.lights = {{{.type = LightType::Directional, .direction = {0, 0, -1}}}};
    EXPECT_EQ(lit(flat, "lambert").adaptivePixels, 0U);
    EXPECT_GT(lit(frame, "lambert").adaptivePixels, 0U);
}

TEST(CpuScanline, HybridSkipsMostHighlightsAndChangesNothing) {
    const Frame frame = ball(96);
    for (const std::string model : {"phong", "blinn-phong", "fast-fake"}) {
        EXPECT_LE(stage::difference(drawBall(frame, model + ",rate=hybrid"), drawBall(frame, model)), 2)
            << model;
        const FrameCounts counts = stage::count(frame, model + ",rate=hybrid", kScanlineSettings);
        EXPECT_LT(counts.highlightsKept, counts.coveredPixels * 3 / 4) << model;
    }
}

TEST(CpuScanline, SphericalNormalsHaveUnitLengthAndTurnByEqualAngles) {
    // One wide triangle, whose normal turns by a right angle along the bottom row.
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square({}, [](Mesh& mesh) {
        mesh.positions = {{-1, -1, 0}, {1, -1, 0}, {0, 999, 0}, {}};
        mesh.normals = {{0, 0, 1}, {1, 0, 0}, glm::normalize(glm::vec3(1, 0, 1)), {0, 0, 1}};
        mesh.indices = {0, 1, 2};
    })};
    const auto angleAt = [](int x) { return (x + 0.5) / 96 * std::acos(0.0); };
    const Image normals = stage::draw(frame, "phong,normalize=spherical", {{96, 96}, 1, DebugView::Normals});
    EXPECT_LE(stage::difference(normals,
                                [&](int x, int /*y*/) {
                                    return glm::dvec3(std::sin(angleAt(x)), 0, std::cos(angleAt(x))) * 0.5 +
                                           0.5;
                                }),
              1);

    // Under a directional light the diffuse term has a recurrence of its own.
    frame.lights = {{{.type = LightType::Directional, .direction = {0.6F, 0, -0.8F}}}};
    EXPECT_LE(stage::difference(stage::draw(frame, "lambert,normalize=spherical"),
                                [&](int x, int /*y*/) {
                                    return glm::dvec3(
                                        0.8 * (0.8 * std::cos(angleAt(x)) - 0.6 * std::sin(angleAt(x))));
                                }),
              1);
}

TEST(CpuScanline, SphericalAndBisectedNormalsLightAsExactOnesDo) {
    for (const char* light :
         {R"({"type": "point"})", R"({"type": "directional", "direction": [-1, -1, -2]})"}) {
        const Frame frame = ball(32, light);
        for (const std::string space : {"world", "tangent"}) {
            const std::string plain = "blinn-phong,space=" + space;
            for (const std::string method : {",normalize=spherical", ",normalize=bisect,tolerance=0.0001"}) {
                // Steps along a span are equal on the screen, not on the surface, which tells at the outline.
                const Image exact = drawBall(frame, plain);
                const Image image = drawBall(frame, plain + method);
                EXPECT_LE(countPixelsAbove(exact, image, 2), exact.pixels.size() / 1000) << plain << method;
                EXPECT_LE(stage::difference(exact, image), 6) << plain << method;
            }
        }
    }
}

TEST(CpuScanline, BisectionStopsAtItsTolerance) {
    const Frame frame = ball(8);
    const auto worstLengthError = [&](const std::string& tolerance) {
        const Image heat = stage::draw(frame, "phong,normalize=bisect,tolerance=" + tolerance,
                                       {kScanlineSettings.size, 1, DebugView::LengthError});
        int hottest = 0;
        for (const Rgba8& pixel : heat.pixels) {
            hottest = std::max(hottest, pixel.r + pixel.g + pixel.b);
        }
        return 1e-5 * std::pow(1e4, hottest / 765.0);
    };
    for (const char* tolerance : {"0.005", "0.0003"}) {
        EXPECT_LE(worstLengthError(tolerance), 1.02 * std::stod(tolerance));
        EXPECT_GE(worstLengthError(tolerance), 0.25 * std::stod(tolerance));
    }
    EXPECT_LT(worstLengthError("0"), 2e-5);
}

}  // namespace
}  // namespace shadelab
