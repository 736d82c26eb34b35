#include "tests/gl/lanterns.hpp"

namespace shadelab::test {
namespace {

constexpr RenderSettings kLargerPicture{{256, 256}};

double errorOf(const Scene& scene, const std::string& model, const std::string& options) {
    return compareImages(drawn(scene, model, kLargerPicture),
                         drawn(scene, model + "," + options, kLargerPicture))
        .error.flipCovered;
}

double lightsPerPixel(const Scene& scene, const std::string& technique) {
    const FrameCounts counts = counted(scene, technique);
    return static_cast<double>(counts.lightsKept) / static_cast<double>(counts.coveredPixels);
}

}  // namespace

TEST(Sharing, KeepsBumpsOnBothSidesUnderEveryKindOfModel) {
    for (const int side : {1, -1}) {
        const Scene scene = underLanterns(kBricks, side);
        for (const char* model : {"ggx", "blinn-phong", "lambert", "fake"}) {
            EXPECT_LT(errorOf(scene, model, "share=quad"), 0.02) << model << side;
        }
    }
}

TEST(Sharing, AddsEachLightOnceWhateverTheirNumber) {
    // From far away a light is the same for all four pixels, so sharing changes nothing.
    for (const int count : {3, 4, 5, 6, 7}) {
        Scene scene = underLanterns(R"("texture": "builtin:brick", "ambient": [1, 1, 1])");
        scene.nodes.resize(1 + count);
        for (std::size_t index = 1; index < scene.nodes.size(); ++index) {
            scene.nodes[index].translation *= 1000;
            scene.nodes[index].light->attenuation = {2, 0, 0};
        }
        for (const char* technique :
             {"lambert,share=quad", "lambert,share=quad,cull=volume", "lambert,share=quad,constants=both"}) {
            EXPECT_TRUE(alike(drawn(scene, "lambert"), drawn(scene, technique), 1)) << technique << count;
            EXPECT_NEAR(lightsPerPixel(scene, technique), count / 4.0, 0.02) << technique;
        }
    }
}

TEST(Sharing, KeepsTheDiffuseLightOfBumpsOnePixelWide) {
    Scene scene = underLanterns(R"("height_map": "builtin:brick", "uv_scale": [3, 3])");
    for (std::size_t index = 1; index < scene.nodes.size(); ++index) {
        scene.nodes[index].translation = {200, 100, 1000};
        scene.nodes[index].light->attenuation = {5, 0, 0};
    }
    EXPECT_LT(lightsPerPixel(scene, "lambert,share=quad,spread=100"), 3.1);
    EXPECT_TRUE(alike(drawn(scene, "lambert"), drawn(scene, "lambert,share=quad,spread=100"), 1, 10));
}

TEST(Sharing, LightsAQuadExactlyOnceItsNormalsSpreadPastTheHighlight) {
    const Scene rough = underLanterns(R"("height_map": "builtin:brick", "roughness": 0.8)");
    const Scene glossy = underLanterns(R"("height_map": "builtin:brick", "roughness": 0.2)");
    EXPECT_LT(lightsPerPixel(rough, "ggx,share=quad") + 1, lightsPerPixel(glossy, "ggx,share=quad"));
    EXPECT_EQ(lightsPerPixel(glossy, "ggx,share=quad,spread=0"), 12);
    EXPECT_TRUE(alike(drawn(glossy, "ggx"), drawn(glossy, "ggx,share=quad,spread=0"), 1));
    EXPECT_LT(errorOf(glossy, "ggx", "share=quad,spread=0.3"),
              errorOf(glossy, "ggx", "share=quad,spread=100"));
}

TEST(Sharing, LeavesTheCutoffsOfSpotsSharp) {
    const Scene scene = underLanterns(
        R"("roughness": 0.7)", 1,
        R"(, {"translation": [0, 0, 2], "light": {"type": "spot", "direction": [0, 0, -1], "cutoff": 10}})");
    for (const char* technique :
         {"ggx,share=quad", "ggx,share=quad,cull=volume", "ggx,share=quad,rate=adaptive,threshold=0"}) {
        EXPECT_TRUE(alike(drawn(scene, "ggx"), drawn(scene, technique), 3)) << technique;
    }
}

TEST(Sharing, HoldsOnTrianglesSmallerThanAQuadAndWithMsaa) {
    const Scene scene = underLanterns(
        R"("roughness": 0.7)", 1,
        R"(, {"mesh": {"shape": "sphere", "segments": 256}, "scale": [0.5, 0.5, 0.5], "material": "m"})");
    for (const int samples : {1, 4}) {
        RenderSettings settings{{97, 95}};
        settings.msaa = samples;
        EXPECT_TRUE(
            alike(drawn(scene, "ggx", settings), drawn(scene, "ggx,share=quad,spread=0.2", settings), 8, 5))
            << samples;
    }
}

}  // namespace shadelab::test
