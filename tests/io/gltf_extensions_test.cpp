#include <limits>

#include "io/files.hpp"
#include "scene/framing.hpp"
#include "scenefile/scene_file.hpp"
#include "tests/io/gltf_support.hpp"

namespace shadelab::test {
namespace {

/// Written by gltfpack, draco_encoder and cwebp.
std::string sampleFile(const char* name) {
    return readBytes(std::filesystem::path(SHADELAB_SOURCE_DIR "/tests/fuzz/seeds") / name);
}

/// The compressed samples hold a quad from (0, 0) to (2, 1) that faces +Z.
[[maybe_unused]] void expectSampleQuad(const Node& root) {
    const Points corners = cornersOf(root);
    ASSERT_EQ(corners.size(), 6U);
    glm::dvec3 area(0);
    for (std::size_t first = 0; first < 6; first += 3) {
        area += 0.5 * glm::cross(corners[first + 1] - corners[first], corners[first + 2] - corners[first]);
    }
    EXPECT_TRUE(allNear<glm::dvec3>({area}, {{0, 0, 2}}, 0.01));
    EXPECT_TRUE(allNear(partsOf(root).at(0).mesh->normals, std::vector(4, glm::vec3(0, 0, 1)), 0.02));
}

TEST_F(Gltf, DecodesMeshoptAndChecksItsSizesFirst) {
    const std::string bytes = sampleFile("gltf/meshopt");
#ifdef SHADELAB_HAS_MESHOPT
    expectSampleQuad(load("m.glb", bytes));
#else
    EXPECT_TRUE(contains(refusal("m.glb", bytes), "built without"));
#endif
    for (const auto& [fields, cause] : {std::pair(R"("byteStride":256,"count":2000000000)", "cannot hold"),
                                        {R"("byteStride":3,"count":1)", "a stride of 3"}}) {
        views_.resize(1);
        addView(
            "",
            fmt::format(
                R"(,"extensions":{{"EXT_meshopt_compression":{{"buffer":0,"byteLength":36,"mode":"ATTRIBUTES",{}}}}})",
                fields));
        EXPECT_TRUE(contains(refusal("m.gltf", json()), cause));
    }
}

#ifdef SHADELAB_HAS_MESHOPT
TEST_F(Gltf, DecodesMeshoptsColorFilter) {
    // A stream whose vertices are all alike is its header, no differences, and a tail that ends with the
    // vertex. This is luma 8, orange 3 and green -2 in four bits, which is (13, 6, 7) of 15, with alpha 3 in
    // three bits.
    const std::string stream = "\xA0" + std::string(32, '\0') + packed<std::uint8_t>({8, 3, 254, 11});
    const std::size_t view = addView(
        stream,
        fmt::format(
            R"(,"extensions":{{"KHR_meshopt_compression":{{"buffer":0,"byteOffset":{},"byteLength":{},"mode":"ATTRIBUTES",)"
            R"("filter":"COLOR","byteStride":4,"count":3}}}})",
            data_.size(), stream.size()));
    accessors_.push_back(fmt::format(
        R"({{"bufferView":{},"componentType":5121,"normalized":true,"type":"VEC4","count":3}})", view));
    setPrimitive(R"("attributes":{"POSITION":0,"COLOR_0":1})");
    EXPECT_TRUE(allNear(part().mesh->colors, std::vector(3, glm::vec4(13, 6, 7, 7) / 15.0F)));
}
#endif

TEST_F(Gltf, DecodesDracoAndChecksItsSizesFirst) {
    std::string bytes = sampleFile("gltf/draco");
#ifdef SHADELAB_HAS_DRACO
    expectSampleQuad(load("m.glb", bytes));
    // The count of faces follows the header, the kind of traversal and the count of vertices.
    bytes.replace(bytes.find("DRACO") + 13, 5, "\xFF\xFF\xFF\xFF\x03");
    EXPECT_TRUE(contains(refusal("m.glb", bytes), "cannot hold 1073741823 triangles"));
#else
    EXPECT_TRUE(contains(refusal("m.glb", bytes), "built without"));
#endif
}

TEST_F(Gltf, ReadsWebpTextures) {
    const std::string webp = sampleFile("image/webp");
    folder_.write("a.webp", webp);
    top_["textures"] = R"([{"extensions":{"EXT_texture_webp":{"source":0}}}])";
    top_["images"] = R"([{"uri":"a.webp"}])";
    setMaterial(R"("pbrMetallicRoughness":{"baseColorTexture":{"index":0}})");
    const TextureMap texture = part().material->texture;
#ifdef SHADELAB_HAS_WEBP
    ASSERT_TRUE(texture);
    EXPECT_EQ(texture.image->at(0, 0), (Rgba8{200, 30, 10, 255}));
    EXPECT_EQ(texture.image->at(1, 0).b, 220);
    EXPECT_TRUE(contains(refusalOf([&] { decodeImage(webp.substr(0, webp.size() - 9), "a"); }), "truncated"));
#else
    EXPECT_FALSE(texture);
    EXPECT_TRUE(contains(warnings(), "built without"));
#endif
}

TEST_F(Gltf, DrawsWhatItCanOfRequiredExtensionsAndNamesAConverter) {
    top_["extensionsRequired"] = R"(["KHR_materials_sheen","KHR_texture_basisu"])";
    EXPECT_TRUE(allNear(cornersOf(root()), kGltfCorners));
    EXPECT_TRUE(contains(warnings(), "KHR_materials_sheen"));
    EXPECT_TRUE(contains(warnings(), "gltf-transform ktxdecompress"));
}

TEST_F(Gltf, ReadsLayersOcclusionAndFilters) {
    top_["samplers"] = R"([{"magFilter":9728,"minFilter":9728}])";
    top_["textures"] = R"([{"source":0,"sampler":0}])";
    setMaterial(R"("alphaMode":"BLEND","pbrMetallicRoughness":{"baseColorFactor":[1,1,1,0.25]},
        "occlusionTexture":{"index":0,"strength":0.5},"extensions":{"KHR_materials_transmission":{"transmissionFactor":0.75},
        "KHR_materials_clearcoat":{"clearcoatFactor":1,"clearcoatRoughnessFactor":0.5,"clearcoatTexture":{"index":0,"texCoord":1}}})");
    const Material material = *part().material;
    EXPECT_TRUE(material.blends);
    EXPECT_EQ(glm::vec4(material.alpha, material.occlusionStrength, material.transmission,
                        material.clearcoatRoughness),
              glm::vec4(0.25, 0.5, 0.75, 0.5));
    EXPECT_TRUE(material.occlusionMap.showsTexels && !material.occlusionMap.usesMipmaps);
    EXPECT_TRUE(material.clearcoatMap && material.clearcoatMap.usesSecondUvs);
    setMaterial(R"("extensions":{"KHR_materials_unlit":{}})");
    EXPECT_TRUE(part().material->unlit);
    EXPECT_EQ(warnings(), "");
}

TEST_F(Gltf, ConvertsSpecularGlossiness) {
    const auto converted = [&](const std::string& members) {
        setMaterial(R"("extensions":{"KHR_materials_pbrSpecularGlossiness":{)" + members + "}}");
        return *part().material;
    };
    const Material gold =
        converted(R"("diffuseFactor":[0,0,0,1],"specularFactor":[1,0.77,0.34],"glossinessFactor":0.75)");
    EXPECT_TRUE(allNear<glm::vec3>({gold.diffuse, {gold.metallic, gold.roughness, 0}},
                                   {{1, 0.77, 0.34}, {1, 0.25, 0}}, 1e-3));
    const Material plastic = converted(R"("diffuseTexture":{"index":0},"specularFactor":[0.04,0.04,0.04])");
    EXPECT_NEAR(plastic.metallic, 0, 1e-3);
    const Material green = converted(
        R"("diffuseFactor":[0,0,0,1],"specularGlossinessTexture":{"index":0},"glossinessFactor":0.6)");
    EXPECT_EQ(green.texture.image->at(0, 0), (Rgba8{0, 128, 0}));
    EXPECT_EQ(green.metallicRoughnessMap.image->at(0, 0), (Rgba8{255, 102, 255}));
    EXPECT_TRUE(green.tintsHighlight);
}

TEST_F(Gltf, RepeatsInstances) {
    addAccessor(packed<float>({5, 0, 0, 0, 0, 7}), R"("componentType":5126,"type":"VEC3","count":2)");
    addAccessor(packed<float>({1, 1, 1, 2, 3, 1}), R"("componentType":5126,"type":"VEC3","count":2)");
    top_["nodes"] =
        R"([{"mesh":0,"translation":[0,1,0],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":1,"SCALE":2}}}}])";
    EXPECT_TRUE(
        allNear(cornersOf(root()), {{5, 1, 0}, {6, 1, 0}, {5, 2, 0}, {0, 1, 7}, {2, 1, 7}, {0, 4, 7}}));
    EXPECT_TRUE(contains(refusal("m.gltf", replacedAll(json(), R"("SCALE":2)", R"("SCALE":0)")),
                         "as many instances"));
}

TEST_F(Gltf, PosesSkinsByTheirJointsAlone) {
    addAccessor(packed<std::uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0}),
                R"("componentType":5121,"type":"VEC4","count":3)");
    addAccessor(packed<float>({1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0}),
                R"("componentType":5126,"type":"VEC4","count":3)");
    addAccessor(packed<float>({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0,  0, 0, 1,
                               1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0, 0, 1}),
                R"("componentType":5126,"type":"MAT4","count":2)");
    setPrimitive(R"("attributes":{"POSITION":0,"JOINTS_0":1,"WEIGHTS_0":2})");
    top_["skins"] = R"([{"joints":[1,2],"inverseBindMatrices":3}])";
    for (const char* scale : {"0.01,0.01,0.01", "-1,1,1", "0,0,0"}) {
        top_["nodes"] = fmt::format(
            R"([{{"mesh":0,"skin":0,"scale":[{}]}},{{"translation":[0,0,2],"children":[2]}},{{"translation":[1,4,0]}}])",
            scale);
        EXPECT_TRUE(allNear(cornersOf(root()), {{0, 0, 2}, {1, 4, 2}, {0, 3, 2}})) << scale;
    }
    EXPECT_TRUE(contains(refusal("m.gltf", replacedAll(json(), "[1,2],", "[1],")),
                         "uses joint 1, but its skin has 1"));
}

TEST_F(Gltf, ReplacesAttributesThatAreNotNumbers) {
    constexpr float kNan = std::numeric_limits<float>::quiet_NaN();
    addAccessor(packed<float>({kNan, 0, 0, 0, kNan, 0, 0, 0, kNan}),
                R"("componentType":5126,"type":"VEC3","count":3)");
    setPrimitive(R"("attributes":{"POSITION":0,"NORMAL":1,"COLOR_0":1,"TANGENT":1})");
    const std::shared_ptr<const Mesh> mesh = part().mesh;
    EXPECT_TRUE(allNear(mesh->normals, std::vector(3, glm::vec3(0, 0, 1))));
    EXPECT_TRUE(allNear(mesh->colors, std::vector(3, glm::vec4(1))));
    EXPECT_TRUE(mesh->tangents.empty());
    EXPECT_TRUE(contains(warnings(), "NORMAL are not finite"));
}

TEST_F(Gltf, KeepsALightsRangeAndDropsLightsThatAreAllDark) {
    top_["nodes"] = R"([{"mesh":0},{"extensions":{"KHR_lights_punctual":{"light":0}}}])";
    top_["extensions"] = R"({"KHR_lights_punctual":{"lights":[{"type":"point","range":3,"intensity":9}]}})";
    EXPECT_EQ(root().children.at(1).light.value_or(Light()).range, 3);
    EXPECT_FALSE(
        load("m.gltf", replacedAll(json(), R"("intensity":9)", R"("intensity":0)")).children.at(1).light);
    EXPECT_TRUE(contains(warnings(), "all dark"));
}

TEST_F(Gltf, GivesItsCamerasOnRequestAndTurnsUprightFromZ) {
    top_["cameras"] = R"([{"name":"Side","type":"perspective","perspective":{"yfov":0.5}}])";
    top_["nodes"] =
        R"([{"mesh":0},{"camera":0,"translation":[4,0,0],"rotation":[0,0.70710678,0,0.70710678]}])";
    folder_.write("m.gltf", json());
    const std::string file = toUtf8(folder_.write("s.json", R"({"nodes":[{"mesh":{"file":"m.gltf"}}]})"));
    const Camera camera = cameraOfModel(loadScene(file), "Side");
    EXPECT_TRUE(
        allNear<glm::vec3>({camera.position, camera.target, camera.up}, {{4, 0, 0}, {0.5, 0, 0}, {0, 1, 0}}));
    EXPECT_NEAR(camera.fovYDegrees, 28.648, 1e-3);
    EXPECT_TRUE(contains(refusalOf([&] { cameraOfModel(loadScene(file), "1"); }), "they have 0 (\"Side\")"));

    saveScene(loadScene(file, std::nullopt, {.up = UpAxis::Z}), pathFromUtf8(file));
    EXPECT_TRUE(allNear(cornersOf(loadScene(file).nodes.at(0)), {{0, 0, 0}, {1, 0, 0}, {0, 0, -1}}));
}

}  // namespace
}  // namespace shadelab::test
