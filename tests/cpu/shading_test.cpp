#include <gtest/gtest.h>

#include <cmath>
#include <glm/geometric.hpp>

#include "tests/cpu/oracle.hpp"
#include "tests/cpu/stage.hpp"

namespace shadelab {
namespace {

constexpr Size kShadingSize = {96, 96};
const Material kPaint = {
    .diffuse = {0.6F, 0.4F, 0.3F}, .ambient = glm::vec3(0.5F), .emissive = {0.05F, 0, 0}};

/// A square seen at a slant, under each type of light.
Frame litSquare(const Draw& draw) {
    Frame frame = stage::emptyFrame();
    frame.camera.position = {0.3F, -1, 1.1F};
    frame.draws = {draw};
    frame.lights = {
        {{.color = {0.7F, 0.6F, 0.5F}, .ambient = glm::vec3(0.1F), .attenuation = {1, 0.1F, 0.05F}},
         {-0.4F, 1, 1.2F}},
        {{.type = LightType::Spot,
          .color = {0, 0.3F, 0.4F},
          .direction = {0, 0, -1},
          .cutoffDegrees = 80,
          .exponent = 6},
         {0.5F, 0, 1}},
        {{.type = LightType::Directional, .color = glm::vec3(0.2F), .direction = {0.6F, 0, -0.8F}}}};
    return frame;
}

glm::dvec3 onSquare(const Frame& frame, int x, int y) {
    return stage::hitPlane(frame, kShadingSize, x, y, glm::dvec3(0), {0, 0, 1});
}

/// Blends what `valueAt` gives for the square's corners, as its two triangles do.
template <typename ValueAt>
glm::dvec3 acrossSquare(const glm::dvec3& point, const ValueAt& valueAt) {
    const double u = (point.x + 1) / 2;
    const double v = (point.y + 1) / 2;
    return u > v ? valueAt(0) * (1 - u) + valueAt(1) * (u - v) + valueAt(2) * v
                 : valueAt(0) * (1 - v) + valueAt(3) * (v - u) + valueAt(2) * u;
}

void bulge(Mesh& mesh) {
    for (int i = 0; i < 4; ++i) {
        mesh.normals[i] = glm::normalize(mesh.positions[i] + glm::vec3(0, 0, 2.5F));
    }
}

TextureMap mapOf(Size size, const std::vector<Rgba8>& pixels) {
    Image image(size);
    image.pixels = pixels;
    return {std::make_shared<const Image>(image)};
}

TEST(CpuShading, PixelsFollowTheEquationWithEachWayOfRestoringNormals) {
    const Frame frame = litSquare(stage::square(kPaint, bulge));
    const auto expect = [&](const char* technique, int tolerance, const auto& restore) {
        const auto expected = [&](int x, int y) {
            const glm::dvec3 point = onSquare(frame, x, y);
            const glm::dvec3 N =
                acrossSquare(point, [&](int i) { return glm::dvec3(frame.draws[0].mesh->normals[i]); });
            return oracle::color(frame, kPaint, point, restore(N));
        };
        EXPECT_LE(stage::difference(stage::draw(frame, technique), expected), tolerance) << technique;
    };
    const auto exactly = [](const glm::dvec3& N) { return glm::normalize(N); };
    expect("blinn-phong", 1, exactly);
    expect("blinn-phong,normalize=none", 1, [](const glm::dvec3& N) { return N; });
    expect("blinn-phong,normalize=taylor1", 1,
           [](const glm::dvec3& N) { return N * (3 - glm::dot(N, N)) / 2.0; });
    expect("blinn-phong,normalize=cube16,face=256", 1, exactly);
}

TEST(CpuShading, CubeMapsHaveNoSeamsOnAnyFace) {
    Frame frame = stage::builtIn("sphere");
    for (const float side : {-1.0F, 1.0F}) {
        frame.camera.position = glm::vec3(2 * side);
        frame.nearPlane = 0.1F;
        frame.farPlane = 10;
        const RenderSettings normals = {kShadingSize, 1, DebugView::Normals};
        EXPECT_LE(stage::difference(stage::draw(frame, "phong,normalize=cube16,face=16", normals),
                                    stage::draw(frame, "phong", normals)),
                  2);
    }
}

TEST(CpuShading, VerticesAreClampedAndBlendedWithPerspective) {
    Frame frame = litSquare(stage::square(kPaint, bulge));
    frame.lights[0].color *= 4;
    const Mesh& mesh = *frame.draws[0].mesh;
    const auto expected = [&](int x, int y) {
        return acrossSquare(onSquare(frame, x, y), [&](int i) {
            return oracle::color(frame, kPaint, mesh.positions[i], mesh.normals[i]);
        });
    };
    EXPECT_LE(stage::difference(stage::draw(frame, "blinn-phong,rate=vertex"), expected), 1);
    EXPECT_EQ(stage::count(frame, "blinn-phong,rate=vertex").litSamples, 4U);
}

TEST(CpuShading, FlatTrianglesAreLitOnceAtTheirCentres) {
    const Frame frame = litSquare(stage::square(kPaint, bulge));
    const auto expected = [&](int x, int y) {
        const glm::dvec3 point = onSquare(frame, x, y);
        return oracle::color(frame, kPaint, glm::dvec3(1, -1, 0) / (point.x > point.y ? 3.0 : -3.0),
                             {0, 0, 1});
    };
    EXPECT_LE(stage::difference(stage::draw(frame, "blinn-phong,rate=flat"), expected), 1);
    EXPECT_EQ(stage::count(frame, "blinn-phong,rate=flat").litSamples, 2U);
}

TEST(CpuShading, BackFacesAreLitAsFrontsAre) {
    const Frame front = litSquare(stage::square(kPaint, bulge));
    const Frame back = litSquare(stage::square(kPaint, [](Mesh& mesh) {
        bulge(mesh);
        mesh.indices = {1, 0, 2, 2, 0, 3};
        for (glm::vec3& normal : mesh.normals) {
            normal = -normal;
        }
    }));
    for (const char* technique : {"phong", "phong,rate=vertex", "phong,rate=flat", "phong,space=tangent",
                                  "phong,bake=static", "phong,rate=adaptive", "phong,normalize=bisect"}) {
        EXPECT_LE(stage::difference(stage::draw(front, technique), stage::draw(back, technique)), 1)
            << technique;
    }
}

TEST(CpuShading, TangentSpaceInterpolatesTheLightVector) {
    Frame frame = litSquare(stage::square({.diffuse = glm::vec3(1)}));
    frame.lights = {{{}, {0.2F, 0.1F, 0.7F}}};
    const auto expected = [&](int x, int y) {
        const glm::dvec3 L = acrossSquare(onSquare(frame, x, y), [&](int i) {
            return glm::normalize(glm::dvec3(frame.lights[0].position - frame.draws[0].mesh->positions[i]));
        });
        return glm::dvec3(glm::normalize(L).z);
    };
    EXPECT_LE(stage::difference(stage::draw(frame, "lambert,space=tangent"), expected), 1);
}

TEST(CpuShading, AnInfiniteViewerSeesOneColourUnderADirectionalLight) {
    Frame frame = litSquare(stage::square(kPaint));
    frame.lights = {
        {{.type = LightType::Directional, .color = glm::vec3(0.7F), .direction = {0, -0.6F, -0.8F}}}};
    for (const char* model : {"phong", "blinn-phong"}) {
        const glm::dvec3 atTarget = oracle::color(frame, kPaint, glm::dvec3(0), {0, 0, 1}, {model});
        EXPECT_LE(stage::difference(stage::draw(frame, std::string(model) + ",viewer=infinite"),
                                    [&](int, int) { return atTarget; }),
                  1);
    }
}

TEST(CpuShading, NormalMapsTiltTheNormalAndTheSurfaceShadowsItsBumps) {
    Material bumpy = kPaint;
    bumpy.normalMap = mapOf({1, 1}, {{204, 76, 217}});
    const glm::dvec3 tilted = glm::normalize(glm::dvec3(204, 76, 217) / 127.5 - 1.0);
    Frame frame = litSquare(stage::square(bumpy));
    EXPECT_LE(stage::difference(
                  stage::draw(frame, "blinn-phong"),
                  [&](int x, int y) { return oracle::color(frame, bumpy, onSquare(frame, x, y), tilted); }),
              1);
    EXPECT_EQ(stage::draw(frame, "blinn-phong,bump=off"),
              stage::draw(litSquare(stage::square(kPaint)), "blinn-phong"));

    // The ramp is at a half where N.L is 1/16.
    const glm::vec3 L(std::sqrt(1 - 1 / 256.0F), 0, 1 / 16.0F);
    frame.lights = {{{.type = LightType::Directional, .direction = -L}}};
    for (const auto& [options, share] :
         {std::pair("", 0.5), {",space=tangent", 0.5}, {",self-shadow=step", 1.0}}) {
        const glm::dvec3 lit = glm::dvec3(kPaint.emissive) +
                               glm::dvec3(kPaint.diffuse) * glm::dot(tilted, glm::dvec3(L)) * share;
        EXPECT_LE(stage::difference(stage::draw(frame, std::string("lambert") + options),
                                    [&](int, int) { return lit; }),
                  1)
            << options;
    }
}

TEST(CpuShading, TexturesAreFilteredInLinearLightAndWrap) {
    for (const Wrap wrap : {Wrap::Repeat, Wrap::Clamp, Wrap::Mirror}) {
        Material material = {.diffuse = glm::vec3(1), .texture = mapOf({2, 1}, {{0, 0, 0}, {255, 188, 0}})};
        material.texture.wrapU = wrap;
        material.texture.transform = {{3, 0}, {0, 1}, {-1, 0}};
        Frame frame = stage::emptyFrame();
        frame.draws = {stage::square(material)};
        const auto texel = [&](int i) {
            const int wrapped = wrap == Wrap::Repeat  ? i & 1
                                : wrap == Wrap::Clamp ? std::clamp(i, 0, 1)
                                                      : ((i + 1) >> 1) & 1;
            return glm::dvec3(wrapped, wrapped * 0.5029, 0);
        };
        const auto expected = [&](int x, int /*y*/) {
            const double place = 2 * (3 * (x + 0.5) / 96 - 1) - 0.5;
            const int left = static_cast<int>(std::floor(place));
            return glm::mix(texel(left), texel(left + 1), place - left);
        };
        EXPECT_LE(stage::difference(renderImage(stage::renderer(), frame, unlitTechnique(), {kShadingSize}),
                                    expected),
                  1);
    }
}

TEST(CpuShading, MipmapsAverageWhatAPixelCannotShow) {
    std::vector<Rgba8> stripes;
    stripes.reserve(16);
    for (int i = 0; i < 16; ++i) {
        stripes.push_back(i % 2 == 0 ? Rgba8{255, 255, 255} : Rgba8{0, 0, 0});
    }
    Material material = {.diffuse = glm::vec3(1), .texture = mapOf({4, 4}, stripes)};
    material.texture.usesSecondUvs = true;
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square(material, [](Mesh& mesh) {
        mesh.secondUvs = {{0, 0}, {61, 0}, {61, 61}, {0, 61}};
    })};
    EXPECT_LE(stage::difference(renderImage(stage::renderer(), frame, unlitTechnique(), {kShadingSize}),
                                [](int, int) { return glm::dvec3(0.5); }),
              1);
}

TEST(CpuShading, MapsMultiplyTheirOwnPartsAtEveryRate) {
    Material mapped = kPaint;
    mapped.metallic = 1;
    Material plain = mapped;
    mapped.texture = mapOf({1, 1}, {{188, 255, 137}});
    mapped.emissiveMap = mapOf({1, 1}, {{188, 0, 0}});
    const glm::vec3 tint = glm::vec3(0.5029F, 1, 0.2502F) * glm::vec3(1, 0.5F, 1);
    plain.diffuse *= tint;
    plain.ambient *= tint;
    plain.emissive *= 0.5029F;
    const auto expectSame = [&](const std::string& technique) {
        const Draw draw = stage::square(mapped, [](Mesh& mesh) { mesh.colors.assign(4, {1, 0.5F, 1, 1}); });
        EXPECT_LE(stage::difference(stage::draw(litSquare(draw), technique),
                                    stage::draw(litSquare(stage::square(plain)), technique)),
                  2)
            << technique;
    };
    for (const char* rate : {"pixel", "vertex", "flat", "segment", "adaptive,threshold=0.01"}) {
        expectSame(std::string("phong,rate=") + rate);
        expectSame(std::string("ggx,rate=") + rate);
    }
    mapped.metallicRoughnessMap = mapOf({1, 1}, {{0, 204, 51}});
    plain.roughness *= 0.8F;
    plain.metallic = 0.2F;
    expectSame("ggx");
    expectSame("ggx,rate=vertex");
}

TEST(CpuShading, CutOutsShowWhatIsBehind) {
    Material leaf = stage::glowing({0, 1, 0});
    leaf.texture = mapOf({1, 2}, {{0, 0, 0, 0}, {0, 0, 0, 255}});
    leaf.texture.wrapV = Wrap::Clamp;
    leaf.alphaCutoff = 0.25F;
    leaf.alpha = 0.5F;
    Frame frame = stage::emptyFrame();
    frame.draws = {stage::square(leaf),
                   stage::triangles({{-9, -9, -1}, {9, -9, -1}, {0, 9, -1}}, stage::glowing({1, 0, 0}))};
    for (const int msaa : {1, 4}) {
        EXPECT_EQ(stage::difference(stage::draw(frame, "lambert", {kShadingSize, msaa}),
                                    [](int /*x*/, int y) { return glm::dvec3(y < 48, y >= 48, 0); }),
                  0);
    }
}

TEST(CpuShading, BakingKeepsStillLightAtVerticesAndIsRedoneWhenItChanges) {
    Frame frame = litSquare(stage::square(kPaint));
    frame.lights[1].moves = true;
    const std::unique_ptr<Pipeline> pipeline =
        stage::renderer().createPipeline(parseTechnique("blinn-phong,bake=static"), {kShadingSize});
    for (const float shift : {0.0F, 0.7F}) {
        frame.lights[0].position.x += shift;
        Frame still = frame;
        still.lights.erase(still.lights.begin() + 1);
        const auto stillPart = [&](const glm::dvec3& at) {
            return oracle::color(still, kPaint, at, {0, 0, 1}, {"lambert"});
        };
        const auto expected = [&](int x, int y) {
            const glm::dvec3 point = onSquare(frame, x, y);
            const glm::dvec3 baked =
                acrossSquare(point, [&](int i) { return stillPart(frame.draws[0].mesh->positions[i]); });
            return oracle::color(frame, kPaint, point, {0, 0, 1}) - stillPart(point) + baked;
        };
        pipeline->draw(frame);
        EXPECT_LE(stage::difference(pipeline->read(), expected), 1) << shift;
    }
}

TEST(CpuShading, OcclusionCastsShadowsThatKeepTheirAmbientLight) {
    const Frame frame =
        stage::parse(R"({"encoding": "linear", "materials": {"m": {"ambient": [1, 1, 1]}}, "nodes": [
        {"mesh": {"shape": "plane", "segments": 8}, "material": "m", "scale": [2, 2, 1]},
        {"mesh": {"shape": "plane"}, "translation": [0, 0, 8], "scale": [0.8, 0.8, 1]},
        {"light": {"type": "directional", "direction": [0, 0, -1], "ambient": [0.2, 0.2, 0.2]}}]})");
    for (const std::string rate : {"pixel", "vertex", "flat", "adaptive"}) {
        const Image shadowed = stage::draw(frame, "phong,bake=occlusion,rate=" + rate);
        EXPECT_EQ(shadowed.at(48, 48).r, 51) << rate;
        EXPECT_EQ(shadowed.at(3, 3), stage::draw(frame, "phong,bake=static,rate=" + rate).at(3, 3)) << rate;
    }
}

TEST(CpuShading, FarDrawsTakeTheFarModelAndRetuningMovesTheBorder) {
    const Frame frame = litSquare(stage::square(kPaint));
    const std::unique_ptr<Pipeline> pipeline =
        stage::renderer().createPipeline(parseTechnique("phong,far=lambert,far-from=1"), {kShadingSize});
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read(), stage::draw(frame, "lambert"));
    pipeline->retune(parseTechnique("phong,far=lambert,far-from=2"));
    pipeline->draw(frame);
    EXPECT_EQ(pipeline->read(), stage::draw(frame, "phong"));
}

TEST(CpuShading, DebugViewsShowTheirQuantities) {
    const Frame frame = litSquare(stage::square(kPaint));
    const auto expect = [&](DebugView view, const std::function<glm::dvec3(const glm::dvec3&)>& color) {
        EXPECT_LE(stage::difference(stage::draw(frame, "blinn-phong", {kShadingSize, 1, view}),
                                    [&](int x, int y) { return color(onSquare(frame, x, y)); }),
                  1)
            << static_cast<int>(view);
    };
    const Material mirror = {.diffuse = glm::vec3(0)};
    expect(DebugView::Diffuse, [&](const glm::dvec3& at) {
        return oracle::color(frame, kPaint, at, {0, 0, 1}, {"lambert"});
    });
    expect(DebugView::Specular, [&](const glm::dvec3& at) {
        return oracle::color(frame, mirror, at, {0, 0, 1});
    });
    expect(DebugView::Normals, [](const glm::dvec3&) { return glm::dvec3(0.5, 0.5, 1); });
    expect(DebugView::Tangents, [](const glm::dvec3&) { return glm::dvec3(1, 0.5, 0.5); });
    expect(DebugView::Uvs, [](const glm::dvec3& at) { return (at + glm::dvec3(1, 1, 0)) / 2.0; });
    expect(DebugView::LengthError, [](const glm::dvec3&) { return glm::dvec3(0); });
    expect(DebugView::Samples, [](const glm::dvec3&) { return glm::dvec3(0, 0.4, 1); });
    expect(DebugView::Lights, [](const glm::dvec3&) { return glm::dvec3(1); });
    expect(DebugView::SpecularSkipped, [](const glm::dvec3&) { return glm::dvec3(1, 0.6, 0.1); });

    Frame headOn = stage::emptyFrame();
    headOn.draws = frame.draws;
    const Image wires = stage::draw(headOn, "phong", {kShadingSize, 1, DebugView::Wireframe});
    EXPECT_LT(wires.at(48, 47).r, 40);
    EXPECT_GT(wires.at(48, 52).r, 220);
}

}  // namespace
}  // namespace shadelab
