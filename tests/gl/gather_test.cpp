#include "tests/gl/lanterns.hpp"

namespace shadelab::test {

TEST(Gathering, KeepsBumpsOnBothSidesWithAFewLights) {
    for (const int side : {1, -1}) {
        const Scene scene = underLanterns(kBricks, side);
        for (const char* model : {"ggx", "blinn-phong", "lambert"}) {
            const double error = flipOf(scene, model, "gather=rough");
            EXPECT_LT(error, 0.03) << model << side;
            EXPECT_LT(2 * error, flipOf(scene, model, "gather=rough,directions=0")) << model << side;
        }
        const FrameCounts counts = counted(scene, "ggx,gather=rough,directions=3");
        EXPECT_EQ(counts.lightsKept, 3 * counts.coveredPixels);
    }
}

TEST(Gathering, IsExactOnAFlatSurfaceWithEnoughVertices) {
    const Scene scene = underLanterns(
        R"("texture": "builtin:tiles", "ambient": [1, 1, 1], "roughness": 0.5, "metallic": 0.5)");
    for (const char* options : {"directions=0", "directions=1", "directions=5"}) {
        const std::string technique = std::string("ggx,gather=all,") + options;
        EXPECT_TRUE(alike(drawn(scene, "ggx"), drawn(scene, technique + ",deviation=0.0005"), 1)) << options;
    }
}

TEST(Gathering, LeavesASurfaceExactIfAMapMayMakeItGlossy) {
    for (const Rgba8 texel : {Rgba8{0, 40, 0}, Rgba8{0, 130, 255}}) {
        Scene scene = underLanterns(R"("roughness": 1, "metallic": 1)");
        scene.nodes[0].parts[0].material->metallicRoughnessMap.image =
            std::make_shared<const Image>(Size{1, 1}, texel);
        EXPECT_TRUE(alike(drawn(scene, "ggx"), drawn(scene, "ggx,gather=rough"), 1));
        EXPECT_FALSE(alike(drawn(scene, "ggx"), drawn(scene, "ggx,gather=all"), 5));
    }
}

TEST(Gathering, KeepsTheNormalsOfACoarseMesh) {
    Scene scene = underLanterns(R"("roughness": 1, "metallic": 1)");
    Part& part = scene.nodes[0].parts[0];
    Mesh mesh = *part.mesh;
    for (std::size_t vertex = 0; vertex < mesh.normals.size(); ++vertex) {
        mesh.normals[vertex] = glm::normalize(mesh.positions[vertex] + glm::vec3(0, 0, 1));
    }
    part.mesh = std::make_shared<const Mesh>(std::move(mesh));
    RenderSettings normals{{96, 96}};
    normals.view = DebugView::Normals;
    EXPECT_TRUE(alike(drawn(scene, "ggx", normals), drawn(scene, "ggx,gather=rough", normals), 1));
}

TEST(Gathering, ErrsLessAtASmallerDeviation) {
    const Scene scene = underLanterns(R"("shininess": 40, "specular": [0.5, 0.5, 0.5])");
    const double coarse = flipOf(scene, "blinn-phong", "gather=all,directions=0,deviation=0.1");
    EXPECT_LT(2 * flipOf(scene, "blinn-phong", "gather=all,directions=0,deviation=0.01"), coarse);
    const Image looped = drawn(scene, "blinn-phong,gather=all");
    for (const char* options : {"loops=unrolled,cull=volume", "constants=both"}) {
        EXPECT_TRUE(alike(looped, drawn(scene, std::string("blinn-phong,gather=all,") + options), 1, 2))
            << options;
    }
}

TEST(Gathering, LeavesGlossySurfacesAndSpotsExact) {
    const Scene glossy = underLanterns(R"("height_map": "builtin:brick", "roughness": 0.2)");
    EXPECT_TRUE(alike(drawn(glossy, "ggx"), drawn(glossy, "ggx,gather=rough"), 0));
    EXPECT_FALSE(alike(drawn(glossy, "ggx"), drawn(glossy, "ggx,gather=all"), 5));

    const Scene spotted = underLanterns(
        R"("roughness": 0.7)", 1,
        R"(, {"translation": [0, 0, 2], "light": {"type": "spot", "direction": [0, 0, -1], "cutoff": 10}})");
    for (const char* technique : {"ggx,gather=rough", "ggx,gather=rough,cull=volume"}) {
        EXPECT_TRUE(alike(drawn(spotted, "ggx"), drawn(spotted, technique), 2, 2)) << technique;
        const FrameCounts counts = counted(spotted, technique);
        EXPECT_LE(counts.lightsKept, 5 * counts.coveredPixels) << technique;
        EXPECT_GT(counts.lightsKept, 4 * counts.coveredPixels) << technique;
    }
}

}  // namespace shadelab::test
