// Blending, glass, clear coat and the other parts of glTF's materials.
#include "measure/image/image_metrics.hpp"
#include "tests/lab/both_renderers.hpp"

namespace shadelab::test {
namespace {

class Layers : public OnBothRenderers {
protected:
    /// Squares at these heights, facing the camera and a white light.
    static Scene stackOf(const std::vector<std::pair<double, Material>>& squares) {
        Scene scene =
            parseScene(R"({"nodes": [{"light": {"type": "directional", "direction": [0, 0, -1]}}]})");
        for (const auto& [z, material] : squares) {
            Node& node = scene.nodes.emplace_back(
                parseScene(R"({"nodes": [{"mesh": {"shape": "plane", "segments": 3}}]})").nodes[0]);
            node.translation.z = z;
            *node.parts[0].material = material;
        }
        return scene;
    }

    static TextureMap mapOf(Rgba8 left, Rgba8 right) {
        Image image({2, 1}, left);
        image.at(1, 0) = right;
        return {.image = std::make_shared<const Image>(image), .showsTexels = true};
    }
};

TEST_P(Layers, BlendFromTheFarthestWhateverTheirOrder) {
    const Material red{.diffuse = {1, 0, 0}, .alpha = 0.5F, .blends = true};
    const Material green{.diffuse = {0, 1, 0}, .alpha = 0.25F, .blends = true};
    const Scene scene = stackOf({{1, red}, {-1, {.diffuse = {0, 0, 1}}}, {0, green}, {-2, red}});
    for (const char* technique :
         {"lambert", "lambert,rate=vertex", "lambert,rate=adaptive", "lambert,cull=volume,bake=static"}) {
        for (const int msaa : {1, 4}) {
            // The centre lies on an edge between triangles.
            EXPECT_TRUE(isNear(lightAt(draw(scene, technique, msaa)), {0.5, 0.125, 0.375}, 2 * kLevel))
                << technique << msaa;
        }
    }
}

TEST_P(Layers, ATexturesAlphaBlendsAndItsTexelsStaySharp) {
    Material leaf{
        .diffuse = glm::vec3(1), .texture = mapOf({0, 255, 0, 0}, {0, 255, 0, 255}), .blends = true};
    const Image image = draw(stackOf({{0, leaf}}), "lambert");
    EXPECT_EQ(image.at(kSide / 2 - 1, kSide / 2), (Rgba8{0, 0, 0, 0}));
    EXPECT_EQ(image.at(kSide / 2 + 1, kSide / 2), (Rgba8{0, 255, 0, 255}));
}

TEST_P(Layers, ThinGlassTintsWhatIsBehindItAndAMetalHidesIt) {
    Material glass{.diffuse = {1, 0.5F, 0}, .transmission = 0.75F};
    const Material white{.diffuse = glm::vec3(0.8F)};
    for (const char* technique : {"lambert", "lambert,rate=flat", "lambert,space=tangent"}) {
        EXPECT_TRUE(isNear(lightAt(draw(stackOf({{0, white}, {1, glass}}), technique)),
                           glm::dvec3(glass.diffuse) * (0.25 + 0.75 * 0.96 * 0.8), 2 * kLevel))
            << technique;
    }
    glass.metallic = 1;
    EXPECT_TRUE(isNear(lightAt(draw(stackOf({{0, white}, {1, glass}}), "lambert")), glass.diffuse));
}

TEST_P(Layers, AnUnlitMaterialShowsItsColourUnderEveryTechnique) {
    const Scene scene = stackOf({{0, {.diffuse = {1, 0.2F, 0}, .unlit = true}}});
    for (const char* technique :
         {"ggx", "phong,rate=vertex", "phong,rate=adaptive", "fake,bake=static", "phong,rate=split"}) {
        EXPECT_TRUE(isNear(lightAt(draw(scene, technique)), {1, 0.2, 0})) << technique;
    }
}

TEST_P(Layers, AClearCoatAddsItsOwnHighlightUnderGgx) {
    Material paint{.diffuse = {0.5F, 0, 0}, .roughness = 1};
    const glm::dvec3 bare = lightAt(draw(stackOf({{0, paint}}), "ggx"));
    paint.clearcoat = 1;
    paint.clearcoatRoughness = 0.5F;
    // Head on, pi D V is 1 / (4 alpha^2), and Fresnel's factor 0.04.
    for (const char* technique : {"ggx", "ggx,rate=vertex", "ggx,space=tangent"}) {
        EXPECT_TRUE(
            isNear(lightAt(draw(stackOf({{0, paint}}), technique)), 0.96 * bare + 0.04 * 4, 2 * kLevel))
            << technique;
    }
}

TEST_P(Layers, OcclusionDimsAmbientLightAlone) {
    Scene scene = stackOf({{0,
                            {.diffuse = glm::vec3(0.25F),
                             .ambient = glm::vec3(0.5F),
                             .occlusionStrength = 0.5F,
                             .occlusionMap = mapOf({0, 0, 0}, {255, 0, 0})}}});
    scene.nodes[0].light =
        Light{.type = LightType::Directional, .ambient = glm::vec3(1), .direction = {0, 0, -1}};
    const Image image = draw(scene, "lambert");
    EXPECT_TRUE(isNear(lightAt(image, kSide / 2 - 2), glm::dvec3(0.5)));
    EXPECT_TRUE(isNear(lightAt(image, kSide / 2 + 2), glm::dvec3(0.75)));
}

TEST_P(Layers, AMetalsTextureTintsItsPhongHighlight) {
    const Material gold{.diffuse = glm::vec3(0),
                        .specular = glm::vec3(0.8F),
                        .shininess = 0,
                        .metallic = 1,
                        .texture = mapOf({255, 0, 0}, {255, 0, 0}),
                        .tintsHighlight = true};
    for (const char* technique : {"blinn-phong", "phong,rate=vertex", "blinn-phong,rate=adaptive"}) {
        EXPECT_TRUE(isNear(lightAt(draw(stackOf({{0, gold}}), technique)), {0.8, 0, 0})) << technique;
    }
}

TEST_P(Layers, ALightFadesToItsRange) {
    Scene scene = stackOf({{0, {.diffuse = glm::vec3(1)}}});
    scene.nodes[0].translation.z = 2;
    for (const auto& [range, light] : {std::pair(2.5F, 1 - std::pow(0.8, 4)), {1.9F, 0.0}}) {
        scene.nodes[0].light = Light{.range = range};
        EXPECT_TRUE(isNear(lightAt(draw(scene, "lambert")), glm::dvec3(light)));
    }
}

INSTANTIATE_TEST_SUITE_P(Both, Layers, testing::Values(RendererKind::Gl, RendererKind::Cpu));

TEST(LayersAndEnvironment, LookTheSameOnBothRenderers) {
    const Frame frame = frameAt(loadScene(SHADELAB_SOURCE_DIR "/tests/golden/scenes/materials.json"), 0);
    for (const char* technique :
         {"ggx", "ggx,environment=sampled,samples=32", "cook-torrance,environment=analytic,space=tangent",
          "blinn-phong,rate=vertex", "phong,rate=adaptive", "fake,highlight=moving,bake=static"}) {
        for (const DebugView view : {DebugView::Shaded, DebugView::Specular}) {
            const auto drawn = [&](RendererKind kind) {
                return renderImage(sharedRenderer(kind), frame, parseTechnique(technique),
                                   {{96, 96}, 1, view});
            };
            EXPECT_LE(countPixelsAbove(drawn(RendererKind::Gl), drawn(RendererKind::Cpu), 4), 96U * 96 / 50)
                << technique;
        }
    }
}

}  // namespace
}  // namespace shadelab::test
