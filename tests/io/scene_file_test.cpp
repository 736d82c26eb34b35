#include "scenefile/scene_file.hpp"

#include <gtest/gtest.h>

#include "core/warning.hpp"
#include "io/files.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

const char* const kEveryKeyScene = SHADELAB_SOURCE_DIR "/tests/io/version-1/every-key.json";

std::string sceneRefusal(const std::string& json) {
    return test::refusalOf([&] { parseScene(json, {}, "my.json"); });
}

std::string repeated(const std::string& text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i) {
        all += text;
    }
    return all;
}

std::size_t trianglesIn(const Frame& frame) {
    std::size_t count = 0;
    for (const Draw& draw : frame.draws) {
        count += draw.mesh->triangleCount();
    }
    return count;
}

void expectSameLook(Material a, const Material& b) {
    for (const auto map : {&Material::texture, &Material::normalMap, &Material::metallicRoughnessMap,
                           &Material::emissiveMap}) {
        EXPECT_EQ((a.*map) ? *(a.*map).image : Image(), (b.*map) ? *(b.*map).image : Image());
        (a.*map).image = (b.*map).image;
        (a.*map).source = (b.*map).source;
    }
    a.name = b.name;
    EXPECT_EQ(a, b);
}

/// Saves into a folder of its own, opens the result, and compares all that a renderer sees.
void expectSurvivesSaving(const Scene& scene, const test::ScratchFolder& folder) {
    const std::filesystem::path path = folder.path() / "saved" / "scene.json";
    saveScene(scene, path);
    const Scene reopened = loadScene(toUtf8(path));
    EXPECT_EQ(reopened.size, scene.size);
    EXPECT_EQ(reopened.description, scene.description);
    EXPECT_GE(reopened.materials.size(), scene.materials.size());
    const Frame a = frameAt(scene, 1.5);
    const Frame b = frameAt(reopened, 1.5);
    EXPECT_EQ(a.camera, b.camera);
    EXPECT_EQ(a.background, b.background);
    EXPECT_EQ(a.encoding, b.encoding);
    EXPECT_EQ(a.lights, b.lights);
    ASSERT_EQ(a.draws.size(), b.draws.size());
    for (std::size_t i = 0; i < a.draws.size(); ++i) {
        EXPECT_EQ(a.draws[i].world, b.draws[i].world) << i;
        EXPECT_EQ(a.draws[i].mesh->positions, b.draws[i].mesh->positions) << i;
        expectSameLook(a.draws[i].material, b.draws[i].material);
    }
}

TEST(SceneFiles, EveryKeyIsOptional) {
    const Frame frame = frameAt(parseScene(R"({"nodes": [{}, {"mesh": {}}, {"light": {}}]})"), 0);
    EXPECT_EQ(frame.camera, Camera());
    EXPECT_EQ(frame.draws.at(0).material, Material());
    EXPECT_EQ(frame.lights.at(0), PlacedLight());
    EXPECT_TRUE(frameAt(parseScene("{}"), 0).lights.empty());
}

TEST(SceneFiles, VersionOneKeepsItsMeaning) {
    const Scene scene = loadScene(kEveryKeyScene);
    EXPECT_EQ(scene.size, (Size{96, 64}));
    EXPECT_EQ(scene.files.size(), 3U);
    const Frame frame = frameAt(scene, 1);
    EXPECT_EQ(frame.encoding, Encoding::Linear);
    EXPECT_EQ(frame.background, glm::vec3(0.1, 0.2, 0.3));
    EXPECT_EQ(frame.camera, (Camera{{0, 1, 9}, {0, 0.5, 0}, {0.1, 1, 0}, 50}));
    EXPECT_EQ(trianglesIn(frame), 64U + 8 + 12 + 64 + 240 + 20 + 1 + 1);

    TextureMap map{frame.draws.at(0).material.texture.image, Wrap::Mirror, Wrap::Mirror};
    map.transform = glm::mat3x2(2, 0, 0, 4, 0.25, 0.5);
    expectSameLook(frame.draws.at(0).material, {"mapped",
                                                {0.9, 0.8, 0.7},
                                                {0.1, 0.2, 0.3},
                                                {0.4, 0.5, 0.6},
                                                {0.01, 0.02, 0.03},
                                                20,
                                                0.7F,
                                                0.25F,
                                                map,
                                                map,
                                                map,
                                                map,
                                                {2, -3},
                                                false,
                                                0.5F,
                                                0.9F});
    EXPECT_EQ(map.image->at(1, 0), (Rgba8{218, 128, 218}));
    EXPECT_TRUE(frame.draws.at(0).mirrored);
    EXPECT_LT(glm::distance(glm::vec3(frame.draws.at(2).world[3]), {1, 1, 0}), 1e-6);
    EXPECT_EQ(frame.draws.at(6).material.name, "bumpy");
    EXPECT_EQ(frame.draws.at(7).material.shininess, 5);
    EXPECT_EQ(frame.draws.at(7).bounds.max, glm::vec3(1, 1, 2));
    EXPECT_EQ(frame.lights.at(0),
              (PlacedLight{{LightType::Point, {1, 0.5, 0.25}, glm::vec3(0.1F), {1, 0.1, 0.01}}, {2, 3, 4}}));
    EXPECT_EQ(frame.lights.at(1),
              (PlacedLight{{.type = LightType::Spot, .cutoffDegrees = 30, .exponent = 4}, {0, 3, 0}}));
    EXPECT_EQ(frame.lights.at(2).direction, glm::vec3(0, -0.6, -0.8));
}

TEST(SceneFiles, RefusalsNameTheFileTheKeyAndTheCause) {
    const std::pair<const char*, const char*> cases[] = {
        {R"({"materials": {"m": {"shinyness": 2}}})",
         R"(materials.m: unknown key "shinyness"; did you mean "shininess"?)"},
        {R"({"materials": {"m": {"shininess": "2"}}})",
         "materials.m.shininess: must be a number, not a string"},
        {R"({"materials": {"m": {"roughness": 2}}})", "materials.m.roughness: must be from 0 to 1, not 2"},
        {R"({"materials": {"m": {"texture": "gone.png"}}})", "materials.m.texture: cannot read"},
        {R"({"background": [0, NaN, 0]})",
         "background[1]: invalid JSON at line 1, column 20: a number must be finite"},
        {R"({"background": [0, 1e999, 0]})", "background[1]: invalid JSON"},
        {R"({"background": [0, -1, 0]})", "background[1]: must be at least 0, not -1"},
        {R"({"background": [0, 0]})", "background: must be a list of 3 numbers"},
        {"{\n\"version\": 1,\n}", "invalid JSON at line 3, column 1: no comma"},
        {R"({"version": 2, "future": 1})", "the scene is version 2"},
        {R"({"nodes": [], "nodes": []})", "nodes: the key is given twice"},
        {R"({"camera": {"target": [0, 0, 5]}})", "camera: position and target are the same"},
        {R"({"nodes": [{"mesh": {}, "material": "x"}]})", R"(nodes[0].material: unknown material "x")"},
        {R"({"nodes": [{"mesh": {"shape": "spere"}}]})",
         R"(nodes[0].mesh.shape: unknown shape "spere"; did you mean "sphere"?)"},
        {R"({"nodes": [{"mesh": {"segments": 3.5}}]})", "nodes[0].mesh.segments: must be a whole number"},
        {R"({"nodes": [{"mesh": {"segments": 1000000}}]})",
         "nodes[0]: the scene has more than the limit of 50000000"},
        {R"({"nodes": [{"light": {"attenuation": [0, 0, 0]}}]})", "nodes[0].light: attenuation must not be"},
        {R"({"nodes": [{"mesh": {}, "scale": [1e200, 1, 1]}]})", "a mesh, a light or the camera lies beyond"},
        {"[]", "must be an object, not a list"},
        {" ", "the file is empty"},
    };
    for (const auto& [json, refusal] : cases) {
        EXPECT_TRUE(test::contains(sceneRefusal(json), std::string("my.json: ") + refusal));
    }
    EXPECT_TRUE(test::contains(test::refusalOf([] { loadScene("knott"); }), "did you mean \"knot\"?"));
}

TEST(SceneFiles, LimitsAreMetExactly) {
    const auto nested = [](int depth) {
        return "{\"nodes\": [" + repeated("{\"children\": [", depth) + repeated("]}", depth + 1);
    };
    EXPECT_EQ(parseScene(nested(256)).nodes.size(), 1U);
    EXPECT_TRUE(test::contains(sceneRefusal(nested(257)), "limit of 256 levels"));
    EXPECT_TRUE(test::contains(sceneRefusal(std::string(100000, '[')), "limit of 256 levels"));
    const auto lit = [](int count) { return "{\"nodes\": [" + repeated("{\"light\": {}},", count) + "{}]}"; };
    EXPECT_EQ(frameAt(parseScene(lit(256)), 0).lights.size(), 256U);
    EXPECT_TRUE(test::contains(sceneRefusal(lit(257)), "limit of 256 lights"));
}

TEST(SceneFiles, DamagedTextIsReadOrRefusedByName) {
    const std::string text = readText(kEveryKeyScene);
    const std::filesystem::path folder = std::filesystem::path(kEveryKeyScene).parent_path();
    const WarningCapture quiet;
    std::mt19937 random(7);
    for (int trial = 0; trial < 200; ++trial) {
        std::string damaged = text;
        damaged[random() % text.size()] = "{}[],:\"-09ex \xE9"[random() % 14];
        const std::string refusal = test::refusalOf([&] { parseScene(damaged, folder, "my.json"); });
        ASSERT_TRUE(refusal.starts_with("my.json: ") || refusal == "(nothing was refused)") << refusal;
    }
}

TEST(BuiltInScenes, HaveThePapersCounts) {
    EXPECT_EQ(builtInScenes().size(), 8U);
    const auto frameOf = [](const char* name) { return frameAt(loadScene(name), 0); };
    EXPECT_EQ(frameOf("knot").draws.at(0).mesh->positions.size(), 16929U);
    EXPECT_EQ(trianglesIn(frameOf("knot")), 32768U);
    EXPECT_EQ(frameOf("brick-knot").draws.at(0).mesh->positions.size(), 10593U);
    EXPECT_EQ(trianglesIn(frameOf("brick-knot")), 20480U);
    EXPECT_EQ(trianglesIn(frameOf("wall")), 20000U);
    EXPECT_EQ(trianglesIn(frameOf("coarse-sphere")), 120U);
    EXPECT_EQ(frameOf("four-lights").lights.size(), 4U);
    EXPECT_NEAR(trianglesIn(frameOf("hall")), 20000, 1000);
    EXPECT_EQ(frameOf("hall").lights.size(), 32U);
}

TEST(SavedScenes, GiveTheSameFramesFromAnotherFolder) {
    const test::ScratchFolder folder;
    for (const BuiltInScene& scene : builtInScenes()) {
        SCOPED_TRACE(scene.name);
        expectSurvivesSaving(loadScene(scene.name), folder);
    }
    expectSurvivesSaving(loadScene(kEveryKeyScene), folder);
}

TEST(SavedScenes, KeepEditsInsideAModelAndMoveWithIt) {
    const test::ScratchFolder folder;
    folder.write("m.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
    const std::filesystem::path model = folder.write(
        "m.obj", "mtllib m.mtl\nv 0 0 0\nv 700 0 0\nv 0 900 0\nusemtl red\nf 1 2 3\nusemtl blue\nf 3 2 1\n");
    Scene scene = loadScene(toUtf8(model), Size{200, 100});
    EXPECT_EQ(scene.files.size(), 2U);
    expectSurvivesSaving(scene, folder);

    std::mt19937 random(8);
    std::uniform_real_distribution<float> any(0.1F, 1);
    forEachNodeOf(scene, [&](Node& node) {
        node.translation.y += any(random);
        node.rotation = rotationFromDegrees({15, -90, 0});
        node.spin = Turn{{1, 2, 3}, any(random)};
        node.light = node.light ? std::nullopt : std::optional(Light{.color = glm::vec3(any(random))});
        for (const Part& part : node.parts) {
            part.material->diffuse.g = any(random);
        }
    });
    expectSurvivesSaving(scene, folder);
    EXPECT_TRUE(test::contains(readText(folder.path() / "saved/scene.json"), "\"../m.obj\""));

    folder.write("m.obj", "mtllib m.mtl\nv 0 0 0\nv 700 0 0\nv 0 900 0\nusemtl blue\nf 1 2 3\n");
    const WarningCapture warnings;
    const Frame changed = frameAt(loadScene(toUtf8(folder.path() / "saved/scene.json")), 0);
    EXPECT_EQ(changed.draws.at(0).material.diffuse, frameAt(scene, 0).draws.at(1).material.diffuse);
    EXPECT_TRUE(test::contains(warnings.messages().at(0), "materials.red"));
}

TEST(SavedScenes, RefuseAMeshThatNoFileHolds) {
    const test::ScratchFolder folder;
    Scene scene = loadScene("coarse-sphere");
    scene.nodes.at(0).shape.reset();
    EXPECT_TRUE(test::contains(test::refusalOf([&] { saveScene(scene, folder.path() / "s.json"); }),
                               "neither a shape"));
}

}  // namespace
}  // namespace shadelab
