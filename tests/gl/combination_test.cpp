#include <functional>
#include <random>

#include "technique/table.hpp"
#include "tests/gl/gl_support.hpp"

namespace shadelab::test {
namespace {

Technique randomTechnique(std::mt19937& random) {
    for (;;) {
        Technique technique;
        const auto anyModel = [&] {
            return loadModel(builtInModels()[random() % builtInModels().size()].name);
        };
        technique.model = anyModel();
        technique.farModel = random() % 6 == 0 ? anyModel() : nullptr;
        technique.farFrom = 5;
        for (const Option& option : techniqueOptions()) {
            if (option.kind == Option::Kind::Choice && random() % 3 != 0) {
                option.set(technique, option.choices[random() % option.choices.size()].name);
            }
        }
        resetUnusedOptions(technique);
        if (!whyRefused(technique, RendererKind::Gl)) {
            return technique;
        }
    }
}

// Every map, vertex colours and both sides, with zero normals, collapsed UVs and a light on a vertex.
// NaN would show as a pixel darker than the emissive colour.
Scene awkwardScene() {
    Scene scene = parseScene(R"({"encoding": "linear",
        "materials": {"m": {"emissive": [0.25, 0.25, 0.25], "shininess": 0, "roughness": 0, "uv_scale": [2, 1], "alpha_cutoff": 0.1}},
        "nodes": [{"mesh": {"shape": "plane", "segments": 4}, "material": "m", "rotation": [-20, 0, 0]},
                  {"light": {"attenuation": [0, 0, 1], "ambient": [0.1, 0, 0]}},
                  {"translation": [0, 2, 2], "spin": {}, "light": {"type": "spot", "direction": [0, -1, -1], "exponent": 2}},
                  {"light": {"type": "directional", "direction": [0, 0, 1]}}]})");
    Part& part = scene.nodes[0].parts[0];
    Mesh mesh = *part.mesh;
    mesh.tangents.clear();
    mesh.colors.assign(mesh.positions.size(), glm::vec4(0.5F, 1, 1, 1));
    for (std::size_t i = 0; i < 10; ++i) {
        mesh.normals[i] = i < 7 ? glm::vec3(0) : glm::vec3(0, 0, -1);
        mesh.uvs[mesh.uvs.size() - 1 - i] = glm::vec2(0.5F);
    }
    part.mesh = std::make_shared<const Mesh>(std::move(mesh));
    const auto grey = std::make_shared<const Image>(Size{3, 3}, Rgba8{128, 127, 128});
    part.material->texture.image = part.material->normalMap.image =
        part.material->metallicRoughnessMap.image = grey;
    part.material->emissiveMap.image = std::make_shared<const Image>(Size{1, 1}, Rgba8{255, 255, 255});
    return scene;
}

}  // namespace

TEST(Combinations, RandomOnesDrawWithoutNan) {
    const Frame frame = frameAt(awkwardScene(), 0);
    std::mt19937 random(3);
    for (int trial = 0; trial < 40; ++trial) {
        const Technique technique = randomTechnique(random);
        const Image image = renderImage(glRenderer(), frame, technique, {{33, 33}});
        int covered = 0;
        for (const Rgba8& pixel : image.pixels) {
            covered += pixel.a > 0 ? 1 : 0;
            ASSERT_TRUE(pixel.a == 0 || std::min({pixel.r, pixel.g, pixel.b}) >= 63) << toString(technique);
        }
        EXPECT_GT(covered, 200) << toString(technique);
    }
}

TEST(Combinations, OnAFineMeshEveryWayOfInterpolatingAgrees) {
    const Scene scene =
        parseScene(R"({"materials": {"m": {"shininess": 8}}, "camera": {"position": [0, 0, 3.5]},
        "nodes": [{"mesh": {"shape": "sphere", "segments": 128}, "rotation": [10, 0, 0], "material": "m"},
                  {"translation": [2, 3, 4], "light": {"color": [0.6, 0.6, 0.6]}},
                  {"light": {"type": "directional", "direction": [1, 0, -1], "color": [0.1, 0.2, 0.3]}}]})");
    const Image exact = drawn(scene, "phong");
    for (const char* options :
         {"normalize=taylor2", "normalize=cube16", "normalize=spherical", "space=tangent",
          "space=tangent,normalize=spherical", "space=tangent,normalize=cube8", "rate=vertex", "rate=split",
          "rate=hybrid", "bake=static", "bake=occlusion,space=tangent", "bake=static,rate=vertex,cull=both",
          "precision=fixed12"}) {
        const ImageError error = compareImages(exact, drawn(scene, std::string("phong,") + options)).error;
        EXPECT_LT(error.flipCovered, 0.02) << options;
    }
}

TEST(Combinations, OnACoarseMeshNormalizationsRankAsSchroeckerFound) {
    const Scene scene = loadScene("coarse-sphere");
    for (const char* space : {"blinn-phong,space=world", "blinn-phong,space=tangent"}) {
        const Image exact = drawn(scene, space);
        const auto error = [&](const char* method) {
            return compareImages(exact, drawn(scene, space + std::string(",normalize=") + method))
                .error.meanError;
        };
        EXPECT_GT(error("none"), 5 * error("taylor1")) << space;
        EXPECT_GT(error("none"), 3 * error("spherical")) << space;
        EXPECT_GT(error("cube8"), error("cube16")) << space;
    }
}

TEST(Combinations, FarObjectsTakeTheOtherModel) {
    const Scene scene = parseScene(
        R"({"nodes": [{"translation": [-0.8, 0, 0], "scale": [0.7, 0.7, 0.7], "mesh": {"shape": "sphere"}},
        {"translation": [2, 0, -5], "mesh": {"shape": "sphere"}}, {"translation": [0, 2, 5], "light": {}}]})");
    Image expected = drawn(scene, "phong");
    const Image far = drawn(scene, "fast-fake");
    for (int y = 0; y < far.size.height; ++y) {
        std::copy_n(&far.at(48, y), 48, &expected.at(48, y));
    }
    EXPECT_FALSE(alike(expected, far, 10));
    EXPECT_TRUE(alike(expected, drawn(scene, "phong,far=fast-fake,far-from=7"), 0));
    EXPECT_TRUE(alike(expected, drawn(scene, "phong,far=fast-fake,far-from=7,rate=adaptive,threshold=0"), 2));
}

TEST(Combinations, OnePipelineFollowsEditsToTheScene) {
    for (const char* text : {"phong,power=table", "phong,power=squaring,bake=occlusion",
                             "phong,rate=adaptive,cull=both", "phong,rate=split", "phong,constants=both"}) {
        Scene scene = loadScene("spot-room");
        const auto pipeline = glRenderer().createPipeline(parseTechnique(text), {{48, 48}});
        pipeline->draw(frameAt(scene, 0));
        scene = parseScene(
            R"({"encoding": "linear", "nodes": [{"mesh": {"shape": "torus", "segments": 16}, "rotation": [50, 0, 0]},
                                         {"translation": [2, 3, 4], "light": {}}]})");
        const std::vector<std::function<void()>> edits = {
            [] {}, [&] { scene.nodes[0].parts[0].material->shininess = 3; },
            [&] { scene.nodes[1].translation.x = -3; },
            [&] { scene.nodes[0].parts[0].material->diffuse.g = 0; }, [&] { scene.nodes[0].scale.y = 2; }};
        for (const auto& edit : edits) {
            edit();
            pipeline->draw(frameAt(scene, 0));
            const Image followed = pipeline->read();
            EXPECT_TRUE(alike(drawn(scene, text, {{48, 48}}), followed, 0)) << text;
        }
    }
}

TEST(Combinations, RetuningEqualsStartingAfresh) {
    const Scene scene = loadScene("coarse-sphere");
    const auto pipeline = glRenderer().createPipeline(parseTechnique("fast-fake"), {{96, 96}});
    pipeline->draw(frameAt(scene, 0));
    const Image before = pipeline->read();
    pipeline->retune(parseTechnique("fast-fake,p0=0.4,gamma=0.7"));
    pipeline->draw(frameAt(scene, 0));
    EXPECT_FALSE(alike(before, pipeline->read(), 10));
    EXPECT_TRUE(alike(drawn(scene, "fast-fake,p0=0.4,gamma=0.7"), pipeline->read(), 0));
}

TEST(DebugViews, ShowWhatTheyName) {
    Scene scene = parseScene(R"({"encoding": "linear", "nodes": [{"mesh": {"shape": "plane"}},
        {"translation": [0, 0, 3], "light": {"color": [0.6, 0.6, 0.6]}}]})");
    const auto centre = [&](DebugView view, const char* technique = "phong") {
        return drawn(scene, technique, {{33, 33}, 1, view}).at(16, 16);
    };
    const auto isNear = [](Rgba8 got, Rgba8 expected) {
        return alike(Image({1, 1}, expected), Image({1, 1}, got), 1);
    };
    EXPECT_TRUE(isNear(centre(DebugView::Diffuse), {122, 122, 122}));
    EXPECT_TRUE(isNear(centre(DebugView::Specular), {77, 77, 77}));
    EXPECT_TRUE(isNear(centre(DebugView::Normals, "phong,space=tangent"), {128, 128, 255}));
    EXPECT_TRUE(isNear(centre(DebugView::Tangents, "phong,rate=flat"), {255, 128, 128}));
    EXPECT_TRUE(isNear(centre(DebugView::Uvs), {128, 128, 0}));
    EXPECT_LT(centre(DebugView::Wireframe, "phong,rate=split").r, 60) << "the diagonal";
    EXPECT_TRUE(isNear(centre(DebugView::LengthError), {0, 0, 0}));
    EXPECT_GT(centre(DebugView::LengthError, "phong,space=tangent,normalize=none").b, 200);
    EXPECT_TRUE(isNear(centre(DebugView::Samples, "phong,rate=adaptive"), {0, 102, 255}));
    EXPECT_TRUE(isNear(centre(DebugView::Samples, "phong,rate=vertex,bake=occlusion"), {51, 51, 51}));
    EXPECT_TRUE(isNear(centre(DebugView::Lights, "phong,cull=volume"), {255, 255, 255}));
    EXPECT_TRUE(isNear(centre(DebugView::SpecularSkipped, "phong,rate=hybrid"), {255, 153, 26}));
    scene.nodes[1].translation.z = -3;
    EXPECT_TRUE(isNear(centre(DebugView::Lights, "phong,cull=volume"), {0, 0, 0}));
}

}  // namespace shadelab::test
