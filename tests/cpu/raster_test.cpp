#include <gtest/gtest.h>

#include <cmath>
#include <glm/geometric.hpp>
#include <random>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "tests/cpu/stage.hpp"

namespace shadelab {
namespace {

/// The point of stage::emptyFrame() at a place in a square image, in pixels from its top left.
glm::vec3 atPixel(float x, float y, int side) {
    return {2 * x / side - 1, 1 - 2 * y / side, 0};
}

Image drawTriangles(const std::vector<glm::vec3>& corners, const RenderSettings& settings) {
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::triangles(corners, stage::glowing(glm::vec3(1)))};
    return stage::draw(frame, "lambert", settings);
}

/// Two triangles for each cell of a grid of `side` by `side` points.
std::vector<glm::vec3> gridTriangles(const std::vector<glm::vec3>& points, int side) {
    std::vector<glm::vec3> corners;
    for (int i = 0; i + side < side * side; ++i) {
        if (i % side != side - 1) {
            for (const int offset : {0, 1, side, 1, side + 1, side}) {
                corners.push_back(points[i + offset]);
            }
        }
    }
    return corners;
}

/// How much of each pixel the triangles cover when each is drawn alone, 255 being once over.
std::vector<int> summedCoverage(const std::vector<glm::vec3>& corners, const RenderSettings& settings) {
    const std::unique_ptr<Pipeline> pipeline =
        stage::renderer().createPipeline(parseTechnique("lambert"), settings);
    Frame frame = stage::emptyFrame();
    std::vector<int> sums(settings.size.area());
    for (auto first = corners.begin(); first != corners.end(); first += 3) {
        frame.draws = {stage::triangles({first, first + 3}, {})};
        pipeline->draw(frame);
        const Image image = pipeline->read();
        for (std::size_t i = 0; i < sums.size(); ++i) {
            sums[i] += image.pixels[i].a;
        }
    }
    return sums;
}

TEST(CpuRaster, PixelsOnAnEdgeBelongToTopAndLeftEdges) {
    const auto at = [](float x, float y) { return atPixel(x, y, 16); };
    const Image image = drawTriangles(
        {at(2.5F, 3.5F), at(2.5F, 9.5F), at(7.5F, 3.5F), at(7.5F, 3.5F), at(2.5F, 9.5F), at(7.5F, 9.5F)},
        {{16, 16}});
    for (int y = 0; y < 16; ++y) {
        for (int x = 0; x < 16; ++x) {
            ASSERT_EQ(image.at(x, y).a, x >= 2 && x < 7 && y >= 3 && y < 9 ? 255 : 0) << x << ", " << y;
        }
    }
}

TEST(CpuRaster, AMeshCoversEachSampleExactlyOnce) {
    // Corners at whole eighths of a pixel put many samples exactly on edges.
    std::mt19937 random(3);
    std::vector<glm::vec3> points;
    for (int i = 0; i < 25; ++i) {
        const auto place = [&](int line) {
            return line * 40.0F - 15.5F + static_cast<float>(random() % 9) * (i % 2 == 0 ? 1 : 0.125F);
        };
        const float x = place(i % 5);
        points.push_back(atPixel(x, place(i / 5), 128));
    }
    for (const int msaa : {1, 4}) {
        for (const int sum : summedCoverage(gridTriangles(points, 5), {{128, 128}, msaa})) {
            ASSERT_NEAR(sum, 255, 1) << msaa;
        }
    }
}

TEST(CpuRaster, ClippedTrianglesLeaveNoCracksAndDoNotOverlap) {
    // A floor that passes behind the eye and far beyond the guard band.
    std::vector<glm::vec3> points;
    for (const float z : {-90.0F, -2.0F, 0.95F, 50.0F}) {
        for (const float x : {-9000.0F, -0.3F, 0.4F, 7000.0F}) {
            points.emplace_back(x + 0.1F * z, -0.5F, z);
        }
    }
    const std::vector<int> sums = summedCoverage(gridTriangles(points, 4), {{100, 70}});
    for (std::size_t i = 0; i < sums.size(); ++i) {
        ASSERT_EQ(sums[i], i / 100 >= 35 ? 255 : 0) << i % 100 << ", " << i / 100;
    }
}

TEST(CpuRaster, ClipsAtTheNearAndFarPlanesAndInterpolatesWithPerspective) {
    Frame frame = stage::emptyFrame();
    frame.nearPlane = 0.8F;
    frame.farPlane = 4;
    frame.draws = {stage::square({.diffuse = glm::vec3(1)}, [](Mesh& mesh) {
        mesh.positions = {{-8, -0.5F, 3}, {8, -0.5F, 3}, {8, -0.5F, -7}, {-8, -0.5F, -7}};
        mesh.colors = {{0, 0, 0, 1}, {1, 0, 0, 1}, {1, 1, 0, 1}, {0, 1, 0, 1}};
    })};
    const Size size = {90, 70};
    const Image image = renderImage(stage::renderer(), frame, unlitTechnique(), {size});
    const auto hit = [&](int x, int y) {
        return stage::hitPlane(frame, size, x, y, {0, -0.5, 0}, {0, 1, 0});
    };
    for (int y = 0; y < size.height; ++y) {
        const double depth = 1 - hit(45, y).z;
        EXPECT_EQ(image.at(45, y).a, depth > 0.8 && depth < 4 ? 255 : 0) << y;
    }
    EXPECT_LE(stage::difference(image,
                                [&](int x, int y) {
                                    return glm::dvec3((hit(x, y).x + 8) / 16, (3 - hit(x, y).z) / 10, 0);
                                }),
              1);
}

TEST(CpuRaster, TheNearestSurfaceWinsAndTheFirstWinsATie) {
    Frame frame = stage::emptyFrame();
    const Draw tilted = stage::square(stage::glowing({0, 1, 0}), [](Mesh& mesh) {
        for (glm::vec3& position : mesh.positions) {
            position = {2 * position.x, 2 * position.y, 0.3F * position.x};
        }
    });
    frame.draws = {stage::square(stage::glowing({1, 0, 0})), tilted,
                   stage::square(stage::glowing({0, 0, 1}))};
    EXPECT_EQ(stage::difference(stage::draw(frame, "lambert"),
                                [](int x, int /*y*/) { return glm::dvec3(x < 48, x >= 48, 0); }),
              0);
}

TEST(CpuRaster, CullsBackFacesAndKnowsThatAMirrorReversesThem) {
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square({})};
    Draw& draw = frame.draws[0];
    draw.cullsBackFaces = true;
    EXPECT_EQ(stage::count(frame, "lambert").coveredPixels, 96U * 96);
    draw.world[0][0] = -1;
    draw.mirrored = true;
    EXPECT_EQ(stage::count(frame, "lambert").coveredPixels, 96U * 96);
    frame.camera.position.z = -1;
    EXPECT_EQ(stage::count(frame, "lambert").coveredPixels, 0U);
}

TEST(CpuRaster, MultisamplingResolvesInLinearLightWithCoverageInAlpha) {
    Frame frame = stage::emptyFrame();
    frame.encoding = Encoding::Srgb;
    frame.background = {0, 0, 1};
    const auto band = [](float left, float right, const glm::vec3& color) {
        return stage::triangles({atPixel(left, -99, 16), atPixel(left, 99, 16), atPixel(right, 99, 16),
                                 atPixel(left, -99, 16), atPixel(right, 99, 16), atPixel(right, -99, 16)},
                                stage::glowing(color));
    };
    frame.draws = {band(2.5F, 6.25F, {9, 0, 0}), band(6.25F, 20, {0, 1, 0})};
    // Half, a quarter and three quarters of white are 188, 137 and 225 in sRGB.
    for (const char* technique : {"lambert", "lambert,rate=vertex", "lambert,rate=adaptive"}) {
        const Image image = stage::draw(frame, technique, {{16, 16}, 4});
        EXPECT_EQ(image.at(1, 8), (Rgba8{0, 0, 255, 0})) << technique;
        EXPECT_EQ(image.at(2, 8), (Rgba8{188, 0, 188, 128})) << technique;
        EXPECT_EQ(image.at(6, 8), (Rgba8{137, 225, 0, 255})) << technique;
    }
}

TEST(CpuRaster, EncodesEverySrgbLevel) {
    const std::unique_ptr<Pipeline> pipeline =
        stage::renderer().createPipeline(parseTechnique("lambert"), {{1, 1}});
    Frame frame = stage::emptyFrame();
    frame.encoding = Encoding::Srgb;
    frame.draws = {stage::square({})};
    for (int level = 0; level < 256; ++level) {
        const auto linear = [&](float off) {
            return linearFromSrgb((static_cast<float>(level) + off) / 255);
        };
        frame.draws[0].material.emissive = {linear(-0.45F), linear(0), linear(0.45F)};
        pipeline->draw(frame);
        const auto byte = static_cast<std::uint8_t>(level);
        ASSERT_EQ(pipeline->read().at(0, 0), (Rgba8{byte, byte, byte, 255}));
    }
}

TEST(CpuRaster, SurvivesDegenerateAndEnormousTriangles) {
    const float nan = std::nanf("");
    Frame frame = stage::emptyFrame();
    frame.lights = {{{}, {0, 0, 1}}};
    frame.draws = {stage::triangles({}, {}),
                   stage::triangles({{0, 0, 0},
                                     {0, 0, 0},
                                     {0, 0, 0},
                                     {-1, 0, 0},
                                     {0, 0, 0},
                                     {1, 0, 0},
                                     {nan, 0, 0},
                                     {0, 1, 0},
                                     {1, 0, 0},
                                     {0, 0, 1},
                                     {1, 0, 0},
                                     {0, 1, 0}},
                                    {}),
                   stage::triangles({{-1e6F, -1e6F, -1}, {1e6F, -1e6F, -1}, {0, 1e6F, -1}}, {})};
    for (const char* technique :
         {"phong", "phong,rate=vertex,fill=sierpinski", "phong,rate=adaptive,step=64"}) {
        EXPECT_EQ(stage::count(frame, technique, {{65, 3}, 4}).coveredPixels, 65U * 3) << technique;
    }
}

TEST(CpuRaster, SaysWhatItCannotDo) {
    EXPECT_THROW(stage::renderer().createPipeline(Technique(), {{0, 5}}), InputError);
    Technique users;
    users.model = std::make_shared<const Model>(Model{.name = "my.glsl", .lobe = Lobe::Unknown});
    EXPECT_THROW(stage::renderer().createPipeline(users, {}), InputError);

    const WarningCapture warnings;
    EXPECT_EQ(stage::renderer().createPipeline(Technique(), {{8, 8}, 8})->settings().msaa, 4);
    EXPECT_EQ(stage::renderer().createPipeline(Technique(), {{8, 8}, 2})->settings().msaa, 4);
    EXPECT_EQ(warnings.messages().size(), 2U);

    Frame frame = stage::emptyFrame();
    frame.lights.resize(stage::renderer().device().maxTangentSpaceLights + 1);
    EXPECT_THROW(stage::draw(frame, "phong,space=tangent"), InputError);
}

}  // namespace
}  // namespace shadelab
