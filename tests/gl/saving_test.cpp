#include <array>

#include "tests/gl/gl_support.hpp"

// The techniques that skip work: what they skip, and that the picture does not show it.
namespace shadelab::test {

TEST(Counts, AreOfWhereLightingRuns) {
    const Scene scene = parseScene(
        R"({"nodes": [{"mesh": {"shape": "plane", "segments": 4}}, {"translation": [0, 0, 3], "light": {}}]})");
    const FrameCounts pixels = counted(scene, "phong");
    EXPECT_NEAR(pixels.coveredPixels, 52.75 * 52.75, 110);
    EXPECT_EQ(pixels.litSamples, pixels.coveredPixels);
    EXPECT_EQ(counted(scene, "phong,rate=vertex").litSamples, 25U);
    EXPECT_EQ(counted(scene, "phong,rate=vertex").interpolatedPixels, pixels.coveredPixels);
    EXPECT_NEAR(counted(scene, "phong,rate=flat").litSamples, 32, 2);
    EXPECT_EQ(counted(scene, "lambert,bake=static").litSamples, 0U);
    const FrameCounts adaptive = counted(scene, "phong,rate=adaptive");
    EXPECT_EQ(adaptive.litSamples, adaptive.edgePixels + adaptive.regularPixels + adaptive.adaptivePixels);
    EXPECT_EQ(adaptive.litSamples + adaptive.interpolatedPixels, pixels.coveredPixels);
}

TEST(Culling, MovesNoPixelByMoreThanTwoLevels) {
    for (const char* name : {"hall", "four-lights"}) {
        const Scene scene = loadScene(name);
        for (const char* base :
             {"phong", "blinn-phong,power=schlick,normalize=taylor1", "blinn-phong,rate=flat"}) {
            EXPECT_TRUE(alike(drawn(scene, base, {{128, 128}}, 1.5),
                              drawn(scene, base + std::string(",cull=both"), {{128, 128}}, 1.5), 2))
                << name << ' ' << base;
        }
    }
}

TEST(Culling, SkipsLightsAndHighlights) {
    const Scene hall = loadScene("hall");
    const FrameCounts counts = counted(hall, "phong,cull=both");
    EXPECT_LT(counts.lightsKept, counts.coveredPixels * 20);
    EXPECT_LT(counts.highlightsKept, counts.lightsKept * 3 / 4);
    const FrameCounts hybrid = counted(loadScene("sphere"), "phong,rate=hybrid");
    EXPECT_EQ(hybrid.lightsKept, hybrid.coveredPixels);
    EXPECT_LT(hybrid.highlightsKept, hybrid.coveredPixels / 2);
}

TEST(Baking, OcclusionCastsShadowsOfStaticLightsOnly) {
    Scene scene = parseScene(R"({"nodes": [{"scale": [2, 2, 2], "mesh": {"shape": "plane", "segments": 32}},
        {"translation": [1, 0, 1], "scale": [0.3, 0.3, 0.3], "mesh": {"shape": "cube"}}, {"translation": [2, 0, 2], "light": {}}]})");
    for (const char* options : {"", ",rate=vertex", ",cull=both", ",normalize=spherical"}) {
        const Image lit = drawn(scene, std::string("phong,bake=static") + options);
        const Image shadowed = drawn(scene, std::string("phong,bake=occlusion") + options);
        EXPECT_GT(lit.at(48, 48).r, 150) << options;
        EXPECT_EQ(shadowed.at(48, 48).r, 0) << options;
        EXPECT_EQ(shadowed.at(48, 10), lit.at(48, 10)) << options;
    }
    scene.nodes[2].spin.emplace();
    EXPECT_TRUE(alike(drawn(scene, "phong"), drawn(scene, "phong,bake=occlusion"), 1));
}

TEST(Adaptive, LightsFewPixelsOfBonellosScenes) {
    for (const auto& [name, share] : {std::pair("four-lights", 0.19), {"spot-room", 0.05}}) {
        const Scene scene = loadScene(name);
        const char* technique = "blinn-phong,rate=adaptive,step=16,threshold=0.085";
        const FrameCounts counts = counted(scene, technique, {512, 512});
        EXPECT_LE(counts.litSamples, share * counts.coveredPixels) << name;
        const Image exact = drawn(scene, "blinn-phong", {{512, 512}});
        const Image adaptive = drawn(scene, technique, {{512, 512}});
        EXPECT_LE(compareImages(exact, adaptive).error.flipCovered, 0.03) << name;
        EXPECT_TRUE(alike(exact, adaptive, 12, 20)) << name << ": an edge or a cutoff is blurred";
    }
}

TEST(Adaptive, KeepsTexturesAndBumpsAtAnySize) {
    const Scene wall = loadScene("wall");
    EXPECT_TRUE(alike(drawn(wall, "phong", {{97, 61}}), drawn(wall, "phong,rate=adaptive", {{97, 61}}), 1));
    for (const char* model : {"phong,bump=off,power=table", "ggx,bump=off"}) {
        const std::string adaptive = model + std::string(",rate=adaptive");
        EXPECT_TRUE(alike(drawn(wall, model, {{197, 161}}), drawn(wall, adaptive, {{197, 161}}), 6)) << model;
        EXPECT_TRUE(alike(drawn(wall, model, {{1, 1}}), drawn(wall, adaptive, {{1, 1}}), 6)) << model;
        EXPECT_LT(counted(wall, adaptive, {197, 161}).litSamples, 197U * 161 / 5) << model;
    }
}

TEST(Adaptive, NeverLosesASmallHighlightOrSpot) {
    // A red highlight and a green spot, each a few pixels wide, on a mesh whose clusters are under `step`.
    const Scene scene = parseScene(R"({"encoding": "linear", "camera": {"position": [0, 0, 3.2]},
        "materials": {"m": {"diffuse": [0, 1, 0], "specular": [1, 0, 0], "shininess": 600}},
        "nodes": [{"mesh": {"shape": "sphere", "segments": 96}, "material": "m"},
                  {"translation": [2.5, 0, 4], "orbit": {"axis": [0, 0.2, 1]}, "light": {"color": [1, 0, 0]}},
                  {"translation": [0, 0, 4], "spin": {"axis": [0.03, 0, 1], "speed": -45},
                   "light": {"type": "spot", "color": [0, 1, 0], "direction": [0.1, 0, -1], "cutoff": 0.7}}]})");
    const auto totals = [](Pipeline& pipeline, const Frame& frame) {
        pipeline.draw(frame);
        glm::dvec2 sum(0);
        for (const Rgba8& pixel : pipeline.read().pixels) {
            sum += glm::dvec2(pixel.r, pixel.g);
        }
        return sum;
    };
    const auto create = [](const char* technique) {
        return glRenderer().createPipeline(parseTechnique(technique), {{96, 96}});
    };
    const auto exact = create("blinn-phong");
    const std::array adaptive = {create("blinn-phong,rate=adaptive,step=32"),
                                 create("blinn-phong,rate=adaptive,step=32,cull=both")};
    for (int tick = 0; tick < 120; ++tick) {
        const Frame frame = frameAt(scene, tick * 0.1);
        const glm::dvec2 expected = totals(*exact, frame);
        ASSERT_GT(std::min(expected.x, expected.y), 500);
        for (const auto& pipeline : adaptive) {
            const glm::dvec2 kept = totals(*pipeline, frame) / expected;
            ASSERT_NEAR(kept.x, 1, 0.1) << "the highlight, in frame " << tick;
            ASSERT_NEAR(kept.y, 1, 0.1) << "the spot, in frame " << tick;
        }
    }
}

}  // namespace shadelab::test
