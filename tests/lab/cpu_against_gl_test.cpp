#include <gtest/gtest.h>

#include "lab/renderers.hpp"
#include "measure/image/image_metrics.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab {
namespace {

/// The share of the pixels that either renderer covers on which they are within `levels` of each other.
double agreementWithGl(const char* scene, const char* technique, const RenderSettings& settings,
                       int levels = 2) {
    static const std::unique_ptr<Renderer> cpu = createRenderer(RendererKind::Cpu, 2);
    const Frame frame = frameAt(loadScene(scene), 1);
    const Image expected =
        renderImage(*createRenderer(RendererKind::Gl), frame, parseTechnique(technique), settings);
    const Image image = renderImage(*cpu, frame, parseTechnique(technique), settings);
    double covered = 0;
    for (std::size_t i = 0; i < image.pixels.size(); ++i) {
        covered += image.pixels[i].a > 0 || expected.pixels[i].a > 0 ? 1 : 0;
    }
    return 1 - static_cast<double>(countPixelsAbove(expected, image, levels)) / covered;
}

constexpr Size kAgreementSize = {200, 160};

TEST(CpuAgainstGl, UntexturedScenesAgreeWithinTwoLevels) {
    for (const auto& [scene, technique] : std::initializer_list<std::pair<const char*, const char*>>{
             {"knot", "blinn-phong"},
             {"knot", "fake,highlight=moving"},
             {"knot", "phong,rate=flat"},
             {"knot", "ggx,bake=occlusion"},
             {"spot-room", "phong,power=table,cull=both"},
             {"spot-room", "cook-torrance,bake=static"},
             {"four-lights", "blinn-phong,rate=vertex"},
             {"four-lights", "blinn-phong,rate=split"},
             {"four-lights", "blinn-phong,rate=hybrid,power=schlick,viewer=infinite"},
             {"four-lights", "blinn-phong,space=tangent,normalize=taylor1"},
             {"four-lights", "fast-fake,formula=printed,precision=fixed12"},
             {"coarse-sphere", "blinn-phong,normalize=spherical"},
             {"coarse-sphere", "blinn-phong,normalize=cube16,face=8"},
             {"sphere", "blinn-phong,precision=fixed9,power=squaring"}}) {
        EXPECT_GE(agreementWithGl(scene, technique, {kAgreementSize}), 0.99) << scene << " " << technique;
    }
}

TEST(CpuAgainstGl, MultisampledEdgesAgree) {
    EXPECT_GE(agreementWithGl("knot", "phong", {kAgreementSize, 4}), 0.99);
    EXPECT_GE(agreementWithGl("spot-room", "phong,rate=vertex", {kAgreementSize, 4}), 0.99);
}

// Drivers may approximate the choice of mipmap, so textures get more room.
TEST(CpuAgainstGl, TexturedScenesAgreeWithinEightLevels) {
    for (const char* scene : {"wall", "brick-knot", "hall"}) {
        EXPECT_GE(agreementWithGl(scene, "blinn-phong", {kAgreementSize}, 8), 0.97) << scene;
    }
}

TEST(CpuAgainstGl, DebugViewsAgree) {
    for (const DebugView view : {DebugView::Specular, DebugView::Normals, DebugView::Tangents, DebugView::Uvs,
                                 DebugView::Wireframe, DebugView::LengthError}) {
        EXPECT_GE(agreementWithGl("spot-room", "phong,normalize=none", {kAgreementSize, 1, view}), 0.99)
            << static_cast<int>(view);
    }
}

}  // namespace
}  // namespace shadelab
