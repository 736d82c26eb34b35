#include <fmt/core.h>

#include <limits>

#include "tests/io/gltf_support.hpp"

namespace shadelab::test {
namespace {

TEST_F(Gltf, ReadsFilesDataUrisAndGlb) {
    for (const std::string& text : savedForms(json())) {
        EXPECT_TRUE(allNear(cornersOf(load("m.GLTF", text)), kGltfCorners));
    }
    const std::string base64 = R"("uri":"data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA",)";
    EXPECT_TRUE(allNear(cornersOf(load("m.gltf", json(base64))), kGltfCorners));
    EXPECT_TRUE(allNear(cornersOf(load("m.glb", glb())), kGltfCorners));
    EXPECT_EQ(warnings(), "");
}

TEST_F(Gltf, ReadsInterleavedStripsAndFansWithFlatNormals) {
    addView(packed<float>({9, 0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0, 9, 1, 1, 0.25}), R"(,"byteStride":16)");
    accessors_.emplace_back(
        R"({"bufferView":1,"byteOffset":4,"componentType":5126,"type":"VEC3","count":4.0})");
    addAccessor(packed<std::uint8_t>({0, 1, 3, 2}), R"("componentType":5121,"type":"SCALAR","count":4)");
    const glm::dvec3 far(1, 1, 0.25);
    setPrimitive(R"("attributes":{"POSITION":1},"mode":5)");
    EXPECT_TRUE(allNear(cornersOf(root()), {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 0, 0}, far, {0, 1, 0}}));
    EXPECT_EQ(part().mesh->normals[1], glm::vec3(0, 0, 1));
    EXPECT_EQ(part().mesh->positions.size(), 6U);
    setPrimitive(R"("attributes":{"POSITION":1},"indices":2,"mode":6)");
    EXPECT_TRUE(allNear(cornersOf(root()), {{1, 0, 0}, far, {0, 0, 0}, far, {0, 1, 0}, {0, 0, 0}}));
}

TEST_F(Gltf, ReadsNormalizedIntegersAndTurnsVUpward) {
    addAccessor(packed<std::int8_t>({-128, 0, 0, 0, 127, 0, 0, 0, 127}),
                R"("componentType":5120,"normalized":true,"type":"VEC3","count":3)");
    addAccessor(packed<std::uint16_t>({0, 0, 65535, 0, 0, 13107}),
                R"("componentType":5123,"normalized":true,"type":"VEC2","count":3)");
    addAccessor(packed<std::uint8_t>({255, 51, 0, 0, 0, 0, 0, 0, 255}),
                R"("componentType":5121,"normalized":true,"type":"VEC3","count":3)");
    addAccessor(packed<float>({0, 2, 0, -1, 1, 1, 0, 1, 1, 0, 0, 1}),
                R"("componentType":5126,"type":"VEC4","count":3)");
    setPrimitive(R"("attributes":{"POSITION":0,"NORMAL":1,"TEXCOORD_1":2,"COLOR_0":3,"TANGENT":4})");
    const Mesh mesh = *part().mesh;
    EXPECT_TRUE(allNear(mesh.normals, {{-1, 0, 0}, {0, 1, 0}, {0, 0, 1}}));
    EXPECT_TRUE(allNear(mesh.secondUvs, {{0, 1}, {1, 1}, {0, 0.8}}));
    EXPECT_TRUE(allNear(mesh.colors, {{1, 0.2, 0, 1}, {0, 0, 0, 1}, {0, 0, 1, 1}}));
    EXPECT_TRUE(allNear(mesh.tangents, {{0, 1, 0, -1}, {1, 0, 0, 1}, {1, 0, 0, 1}}));
}

TEST_F(Gltf, AppliesSparseValuesAndDefaultMorphWeights) {
    addView(packed<std::uint16_t>({2}));
    addView(packed<float>({0, 0, 4}));
    const std::string sparse =
        R"("componentType":5126,"type":"VEC3","count":3,"sparse":{"count":1,)"
        R"("indices":{"bufferView":1,"componentType":5123},"values":{"bufferView":2}}})";
    accessors_.insert(accessors_.end(), {R"({"bufferView":0,)" + sparse, "{" + sparse});
    setPrimitive(R"("attributes":{"POSITION":1})");
    EXPECT_TRUE(allNear(cornersOf(root()), {{0, 0, 0}, {1, 0, 0}, {0, 0, 4}}));

    top_["meshes"] =
        R"([{"weights":[0.5],"primitives":[{"attributes":{"POSITION":0},"targets":[{"POSITION":2}]}]}])";
    top_["nodes"] = R"([{"mesh":0},{"mesh":0,"weights":[-1]}])";
    EXPECT_TRUE(
        allNear(cornersOf(root()), {{0, 0, 0}, {1, 0, 0}, {0, 1, 2}, {0, 0, 0}, {1, 0, 0}, {0, 1, -4}}));
}

TEST_F(Gltf, ComposesTheDefaultScenesNodesAndSharesTheirMeshes) {
    top_["nodes"] = R"([{"mesh":0},{"mesh":0,"scale":[-2,1,1]},
                        {"mesh":0,"children":[1],"translation":[0,0,5],"rotation":[0,0,0.70710678,0.70710678]}])";
    top_["scenes"] = R"([{"nodes":[0]},{"nodes":[2]}])";
    top_["scene"] = "1";
    const Node node = root();
    EXPECT_TRUE(
        allNear(cornersOf(node), {{0, 0, 5}, {0, 1, 5}, {-1, 0, 5}, {0, 0, 5}, {0, -2, 5}, {-1, 0, 5}}));
    EXPECT_EQ(partsOf(node).at(0).mesh, partsOf(node).at(1).mesh);
}

TEST_F(Gltf, KeepsAnyMatrixEvenMirroredShearedOrFlat) {
    data_ = packed<float>({1, 0, 0, 0, 1, 0, 0, 0, 1});
    std::mt19937 random(7);
    for (int trial = 0; trial < 200; ++trial) {
        std::string numbers;
        Points columns(3);
        for (glm::dvec3& column : columns) {
            column = glm::dvec3(random() % 4, random() % 4, random() % 4) - 1.0;
            numbers += fmt::format("{},{},{},0,", column.x, column.y, column.z);
            column.z += 7;
        }
        top_["nodes"] = R"([{"mesh":0,"matrix":[)" + numbers + "0,0,7,1]}]";
        ASSERT_TRUE(allNear(cornersOf(root()), columns)) << numbers;
    }
}

TEST_F(Gltf, ReadsMaterials) {
    EXPECT_FALSE(part().material->doubleSided);
    top_["samplers"] = R"([{"wrapS":33071,"wrapT":33648}])";
    top_["textures"] = R"([{"source":0,"sampler":0},{"source":1}])";
    top_["images"] =
        fmt::format(R"([{{"uri":"a%20b.png"}},{{"bufferView":{}}}])", addView(plainPng({1, 2, 3})));
    setMaterial(R"("doubleSided":true,"alphaMode":"MASK","alphaCutoff":0.25,"emissiveFactor":[0,0.5,0],
        "extensions":{"KHR_materials_emissive_strength":{"emissiveStrength":4}},"normalTexture":{"index":1,"scale":2},
        "pbrMetallicRoughness":{"baseColorFactor":[1,0.5,0,0.75],"roughnessFactor":0.5,"metallicFactor":0,
                                "baseColorTexture":{"index":0,"texCoord":1}})");
    const Material material = *part().material;
    EXPECT_TRUE(material.doubleSided);
    EXPECT_EQ(material.alphaCutoff, 0.25F);
    EXPECT_EQ(material.alpha, 0.75F);
    EXPECT_TRUE(allNear<glm::vec3>({material.diffuse, material.emissive, material.specular},
                                   {{1, 0.5, 0}, {0, 2, 0}, glm::vec3(0.04 * (30 + 8) / 8)}));
    EXPECT_EQ(material.shininess, 30);
    EXPECT_EQ(material.texture.image->at(0, 0).g, 128);
    EXPECT_TRUE(material.texture.usesSecondUvs);
    EXPECT_EQ(material.texture.wrapU, Wrap::Clamp);
    EXPECT_EQ(material.texture.wrapV, Wrap::Mirror);
    EXPECT_EQ(material.normalMap.image->at(0, 0).b, 3);
    EXPECT_EQ(material.normalScale, glm::vec2(2));
}

// The extension's own example: this transform shows the image's lower left quarter, turned a quarter.
TEST_F(Gltf, TransformsTextures) {
    setMaterial(R"("emissiveTexture":{"index":0,"extensions":{"KHR_texture_transform":
                   {"offset":[0,1],"rotation":1.57079632679,"scale":[0.5,0.5],"texCoord":1}}})");
    const TextureMap map = part().material->emissiveMap;
    EXPECT_TRUE(allNear<glm::vec2>({map.transform * glm::vec3(0, 1, 1), map.transform * glm::vec3(1, 1, 1),
                                    map.transform * glm::vec3(0, 0, 1)},
                                   {{0, 0}, {0, 0.5}, {0.5, 0}}));
    EXPECT_TRUE(map.usesSecondUvs);
}

TEST_F(Gltf, ExposesLightsTogether) {
    top_["extensions"] =
        R"({"KHR_lights_punctual":{"lights":[{"type":"directional","intensity":400,"color":[1,0,0]},
                            {"type":"spot","intensity":30000,"spot":{"outerConeAngle":0.5235988}}]}})";
    top_["nodes"] = R"([{"mesh":0},{"extensions":{"KHR_lights_punctual":{"light":0}}},
                        {"translation":[0.5,0.5,10],"extensions":{"KHR_lights_punctual":{"light":1}}}])";
    const Node node = root();
    const Light sun = node.children.at(1).light.value_or(Light());
    const Light spot = node.children.at(2).light.value_or(Light());
    EXPECT_EQ(sun.type, LightType::Directional);
    EXPECT_NEAR(spot.cutoffDegrees, 30, 1e-4);
    // 400 and 300 lux arrive at the triangle.
    EXPECT_TRUE(allNear<glm::vec3>(
        {sun.color, spot.color / glm::dot(spot.attenuation, glm::vec3(1, 10, 100)), spot.direction},
        {{0.8, 0, 0}, glm::vec3(0.6F), {0, 0, -1}}));
    EXPECT_NEAR(glm::dot(spot.attenuation, glm::vec3(1, 20, 400)), 4, 0.05);
}

TEST_F(Gltf, WarnsOfWhatItSkips) {
    top_["textures"] = R"([{"source":0},{"source":1}])";
    top_["images"] = R"([{"uri":"gone%20away.png"},{"uri":"https://example.invalid/far.png"}])";
    setMaterial(R"("alphaMode":"BLEND","normalTexture":{"index":0},"emissiveTexture":{"index":1})");
    setPrimitive(R"("attributes":{"POSITION":0},"material":0},{"attributes":{"POSITION":0},"mode":0},
                    {"attributes":{"POSITION":0},"mode":3)");
    top_["nodes"] = R"([{"mesh":0,"skin":0,"extras":{"count":"any"}}])";
    top_["animations"] = "[{}]";
    top_["extensionsUsed"] = R"(["KHR_materials_sheen"])";
    EXPECT_EQ(partsOf(root()).size(), 1U);
    for (const char* named :
         {"gone away.png", "far.png", "points", "lines", "skinning", "animations", "KHR_materials_sheen"}) {
        EXPECT_TRUE(contains(warnings(), named));
    }
}

TEST_F(Gltf, RefusesWithTheCause) {
    addAccessor(packed<std::uint16_t>({0, 1, 3}), R"("componentType":5123,"type":"SCALAR","count":3)");
    addAccessor(packed<float>({0, 0, 0, 0, 0, 0, 0, 0, std::numeric_limits<float>::quiet_NaN()}),
                R"("componentType":5126,"type":"VEC3","count":3)");
    const std::string node = R"({"mesh":0})";
    const std::vector<std::array<std::string, 3>> cases{
        {R"("asset")", R"("extensionsRequired":["ACME_packed_meshes"],"asset")", "ACME_packed_meshes"},
        {"2.0", "1.0", "needs glTF \"1.0\""},
        {R"("POSITION":0})", R"("POSITION":0},"indices":1)", "index 3, which is out of range"},
        {R"("POSITION":0)", R"("POSITION":2)", "NaN"},
        {R"("POSITION":0)", R"("POSITION":9)", "accessor index 9 is out of range"},
        {R"("POSITION":0)", R"("POSITION":0,"NORMAL":1)", "NORMAL needs 3 of 3"},
        {R"("count":3)", R"("count":3000000)", "accessor 0 reaches past its buffer view"},
        {R"("bufferView":0,"componentType":5126,"type":"VEC3","count":3)",
         R"("componentType":5126,"type":"VEC3","count":90000000)", "no buffer view"},
        {R"("byteOffset":0)", R"("byteOffset":76)", "buffer view 0 reaches past its buffer"},
        {R"("byteOffset":0)", R"("byteOffset":-4)", "must be a whole number"},
        {R"("byteLength":80)", R"("byteLength":2000000000)", "buffer 0 is truncated"},
        {"d%C3%A9%20ta.bin", "lost.bin", "\"lost.bin\", which was not found"},
        {"d%C3%A9%20ta.bin", "https://example.invalid/d.bin", "only local files"},
        {"d%C3%A9%20ta.bin", "data:;base64,A*A", "malformed data URI"},
        {node, R"({"mesh":4294967296})", "must be a whole number"},
        {node, R"({"mesh":0,"translation":[null,0,0]})", "must be a finite number"},
        {node, R"({"mesh":0,"scale":[1,2]})", "has 2 numbers, but needs 3"},
        {node, R"({"mesh":0,"scale":2})", "must be a list"},
        {node, R"({"scale":[1e30,1,1],"children":[1]},{"scale":[1e30,1,1],"mesh":0})", "too large"},
        {node, R"({"mesh":0,"children":[0]})", "cycle"},
        {node, R"({"mesh":0},{"children":[2]},{"children":[1]})", "cycle"},
        {node, R"({"children":[1,1]},{"mesh":0})", "two parents"},
        {node, R"({"children":[5]})", "node index 5 is out of range"},
        {node, R"({"x":)" + std::string(9000, '[') + std::string(9000, ']') + "}", "nested deeper"},
        {node, "{", "JSON is broken"}};
    for (const auto& [from, to, cause] : cases) {
        EXPECT_TRUE(contains(refusal("m.gltf", replacedAll(json(), from, to)), cause));
    }
}

TEST_F(Gltf, RefusesPastTheLimitsBeforeDecoding) {
    const auto repeated = [](const std::string& item, std::size_t count) {
        return join(std::vector(count, item), ",");
    };
    std::string chain = "[";
    for (int child = 1; child < 300; ++child) {
        chain += fmt::format(R"({{"children":[{}]}},)", child);
    }
    top_["nodes"] = chain + R"({"mesh":0}])";
    EXPECT_TRUE(contains(refusal("m.gltf", json()), "256 levels"));
    top_["nodes"] = "[" + repeated(R"({"extensions":{"KHR_lights_punctual":{"light":0}}})", 257) + "]";
    EXPECT_TRUE(contains(refusal("m.gltf", json()), "256 lights"));

    top_["nodes"] = "[" + repeated(R"({"mesh":0})", 1001) + "]";
    top_["meshes"] = R"([{"primitives":[)" + repeated(R"({"attributes":{"POSITION":0}})", 1000) + "]}]";
    EXPECT_TRUE(contains(refusal("m.gltf", json()), "1000000 parts"));
    addAccessor(std::string(60000, '\0'), R"("componentType":5121,"type":"SCALAR","count":60000)");
    setPrimitive(R"("attributes":{"POSITION":0},"indices":1,"mode":5)");
    EXPECT_TRUE(contains(refusal("m.gltf", json()), "50000000 triangles"));
}

TEST_F(Gltf, RefusesEveryTruncationAndSurvivesAnyDamagedByte) {
    const std::string whole = glb();
    std::mt19937 random(3);
    for (std::size_t at = 0; at < whole.size(); ++at) {
        EXPECT_THROW(parseModel(whole.substr(0, at), "m.glb"), InputError) << at;
        std::string damaged = whole;
        damaged[at] = static_cast<char>(random());
        EXPECT_NO_THROW(refusalOf([&] { parseModel(damaged, "m.glb"); })) << at;
    }
}

}  // namespace
}  // namespace shadelab::test
