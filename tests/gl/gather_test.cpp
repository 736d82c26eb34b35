#include <cmath>

#include "tests/gl/gl_support.hpp"

namespace shadelab::test {
namespace {

/// A plane under a ring of twelve lights of three colours. `side` is 1 for its front and -1 for its back.
Scene underLanterns(const std::string& material, int side = 1, const std::string& moreNodes = "") {
    std::string lights;
    for (int light = 0; light < 12; ++light) {
        lights += fmt::format(
            R"(, {{"translation": [{}, {}, {}], "orbit": {{"axis": [0, 0, 1]}}, "light": {{"color": [{}, 0.3, 0.3], "ambient": [0, 0.03, 0], "attenuation": [1, 0, 1]}}}})",
            1.5 * std::cos(light * 0.52), 1.5 * std::sin(light * 0.52), 1.5 * side, 0.15 * (1 + light % 3));
    }
    return parseScene(fmt::format(
        R"({{"camera": {{"position": [0.3, 0.2, {}]}}, "materials": {{"m": {{{}}}}}, "nodes": [{{"mesh": {{"shape": "plane"}}, "material": "m"}}{}{}]}})",
        2.4 * side, material, lights, moreNodes));
}

constexpr const char* kBricks =
    R"("texture": "builtin:brick", "height_map": "builtin:brick", "roughness": 0.6, "shininess": 12, "specular": [0.1, 0.1, 0.1])";

double flipOf(const Scene& scene, const std::string& model, const std::string& options) {
    return compareImages(drawn(scene, model), drawn(scene, model + "," + options)).error.flipCovered;
}

}  // namespace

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
        EXPECT_TRUE(alike(drawn(scene, "ggx"), drawn(scene, technique + ",divisions=128"), 1)) << options;
    }
}

TEST(Gathering, LightsSteepBumpsExactly) {
    const Scene scene = underLanterns(kBricks);
    const double always = flipOf(scene, "ggx", "gather=rough,directions=1");
    const double gentle = flipOf(scene, "ggx", "gather=rough,directions=1,tilt=20");
    EXPECT_LT(gentle, 0.7 * always);
    EXPECT_LT(flipOf(scene, "ggx", "gather=rough,directions=1,tilt=1,divisions=64"), 0.5 * gentle);
}

TEST(Gathering, LightsExactlyWhereAMapIsGlossyOrMetallic) {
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
    part.material->metallicRoughnessMap.image = std::make_shared<const Image>(Size{1, 1}, Rgba8{0, 80, 255});
    EXPECT_TRUE(alike(drawn(scene, "ggx"), drawn(scene, "ggx,gather=rough"), 1));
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
