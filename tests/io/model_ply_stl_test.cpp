#include <limits>

#include "tests/io/model_support.hpp"

namespace shadelab::test {
namespace {

using Ply = ModelTest;
using Stl = ModelTest;

const Points kScanCorners{{0, 0, 0}, {1.5, 0, 0}, {0, 2, 0}};

const std::string kPlyVertexHeader =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n";
const std::string kPlyFaceHeader = "element face 1\nproperty list uchar int vertex_indices\n";
const std::string kPlyVertices = "end_header\n0 0 0\n1.5 0 0\n0 2 0\n";
const std::string kAsciiPly = kPlyVertexHeader + kPlyFaceHeader + kPlyVertices + "3 0 1 2\n";

const std::string kAsciiStl =
    "solid my part\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 2 0\nendloop\n"
    "endfacet\nendsolid my part\n";

/// With colours, mixed types, and a property, a list and an element that mean nothing to us.
std::string binaryPly(std::endian order, std::string_view lineEnd) {
    std::string bytes =
        replacedAll(
            std::string("ply\nformat binary_") + (order == std::endian::big ? "big" : "little") +
                "_endian 1.0\ncomment end_header comes later\nelement camera 1\nproperty short lens\n"
                "element vertex 3\nproperty double x\nproperty float quality\nproperty int16 y\nproperty "
                "float32 z\n"
                "property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\n"
                "property list ushort char flags\nproperty list uchar uint vertex_index\nend_header\n",
            "\n", lineEnd) +
        "\n\n";
    for (const glm::dvec3& corner : kScanCorners) {
        bytes += packed({corner.x}, order) + packed({std::numeric_limits<float>::quiet_NaN()}, order) +
                 packed({static_cast<std::int16_t>(corner.y)}, order) + packed({0.0F}, order) +
                 packed<std::uint8_t>({255, 51, 0});
    }
    return bytes + packed<std::uint16_t>({2}, order) + "ab\3" + packed<std::uint32_t>({0, 1, 2}, order);
}

std::string binaryStl(std::string header, std::uint32_t claimed, float lastZ = 0) {
    header.resize(80, ' ');
    return header + packed({claimed}) + packed<float>({0, 0, 1, 0, 0, 0, 1.5, 0, 0, 0, 2, lastZ}) + "  ";
}

TEST_F(Ply, ReadsAsciiHoweverItIsSaved) {
    for (const std::string& text : savedForms(kAsciiPly)) {
        EXPECT_TRUE(allNear(cornersOf(load("m.PLY", text)), kScanCorners)) << text;
    }
    EXPECT_TRUE(allNear(cornersOf(load("m.ply", replacedAll(kAsciiPly, "1.5", "1,5"))), kScanCorners));
    EXPECT_EQ(warnings(), "");
}

TEST_F(Ply, ReadsBothByteOrdersWithColoursAndExtras) {
    for (const std::endian order : {std::endian::little, std::endian::big}) {
        for (const char* lineEnd : {"\n", "\r\n", "\r"}) {
            const Node node = load("m.ply", binaryPly(order, lineEnd));
            EXPECT_TRUE(allNear(cornersOf(node), kScanCorners));
            EXPECT_TRUE(
                allNear(node.parts.at(0).mesh->colors, std::vector<glm::vec4>(3, {1, 0.0331, 0, 1}), 1e-4));
        }
    }
    EXPECT_EQ(warnings(), "");
}

TEST_F(Ply, ReadsNormalsAndUvsOfVertices) {
    const Node node =
        load("m.ply", kPlyVertexHeader +
                          "property float nx\nproperty float ny\nproperty float nz\n"
                          "property float s\nproperty float t\n" +
                          kPlyFaceHeader +
                          "end_header\n0 0 0 2 0 0 0 1\n1 0 0 0 1 0 1 1\n0 1 0 0 0 0 0.5 0\n3 0 1 2");
    EXPECT_TRUE(allNear(node.parts.at(0).mesh->normals, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}));
    EXPECT_TRUE(allNear(node.parts.at(0).mesh->uvs, {{0, 1}, {1, 1}, {0.5, 0}}));
}

TEST_F(Ply, ReadsTexturesUvsAndColoursOfFaces) {
    folder_.write("my skin.png", plainPng({1, 2, 3}));
    const Node node =
        load("m.ply", kPlyVertexHeader + "comment TextureFile my skin.png\n" + kPlyFaceHeader +
                          "property list uchar float texcoord\nproperty float red\nproperty float green\n"
                          "property float blue\n" +
                          kPlyVertices + "3 0 1 2 6 0 1 1 1 0.5 0 0 1 0");
    EXPECT_TRUE(allNear(node.parts.at(0).mesh->uvs, {{0, 1}, {1, 1}, {0.5, 0}}));
    EXPECT_TRUE(allNear(node.parts.at(0).mesh->colors, std::vector<glm::vec4>(3, {0, 1, 0, 1})));
    EXPECT_EQ(node.parts.at(0).material->texture.image->at(0, 0).b, 3);
}

TEST_F(Ply, ReadsStrips) {
    const Node node = load("m.ply", replacedAll(kPlyVertexHeader, "vertex 3", "vertex 4") +
                                        "element tristrips 1\nproperty list int int vertex_indices\n" +
                                        kPlyVertices + "1 2 0\n8 0 1 2 3 -1 0 1 2");
    EXPECT_EQ(node.parts.at(0).mesh->indices, (std::vector<std::uint32_t>{0, 1, 2, 2, 1, 3, 0, 1, 2}));
}

TEST_F(Ply, RefusesWithTheCause) {
    const std::vector<std::array<std::string, 3>> cases{
        {"3 0 1 2", "3 0 1 3", "m.ply:13: vertex index 3 is out of range"},
        {"3 0 1 2", "3 0 1 -1", "vertex index -1 is out of range"},
        {"3 0 1 2", "200 0 1 2", "truncated"},
        {"1.5 0 0", "nan 0 0", "m.ply:11: a value is not a number"},
        {"1.5 0 0", "1.500 0", "m.ply:11: the line has fewer values"},
        {"1.5 0 0", "1.5 0 0 7", "m.ply:11: the line has more values"},
        {"vertex 3", "vertex 4000000000", "claims 4000000000"},
        {"vertex 3", "vertex -3", "not a count"},
        {"float z", "float w", "x, y and z"},
        {"float z", "quad z", "\"quad\" is not a PLY type"},
        {"face 1", "face 0", "points but no triangles"},
        {"ply\n", "solid\n", "not PLY"}};
    for (const auto& [from, to, cause] : cases) {
        EXPECT_TRUE(contains(refusal("m.ply", replacedAll(kAsciiPly, from, to)), cause));
    }
}

TEST_F(Ply, RefusesEveryTruncation) {
    for (const std::string& whole : {binaryPly(std::endian::big, "\n"), std::string(trim(kAsciiPly))}) {
        for (std::size_t length = 0; length < whole.size(); ++length) {
            EXPECT_THROW(parseModel(whole.substr(0, length), "m.ply"), InputError) << length;
        }
    }
}

TEST_F(Stl, ReadsAsciiHoweverItIsSaved) {
    std::vector<std::string> texts = savedForms(kAsciiStl);
    texts.insert(texts.end(), {replacedAll(kAsciiStl, ".", ","), replacedAll(kAsciiStl, "solid", "SOLID"),
                               replacedAll(kAsciiStl, "normal 0 0 0", "normal nan nan nan"),
                               "solid empty\nendsolid\n" + replacedAll(kAsciiStl, "0\n", "0 ")});
    for (const std::string& text : texts) {
        EXPECT_TRUE(allNear(cornersOf(load("m.STL", text)), kScanCorners)) << text;
    }
}

TEST_F(Stl, ReadsBinaryWhateverItsHeaderSays) {
    for (const std::string& header :
         {std::string("made by CAD"), std::string("solid part\nfacet normal"), std::string(80, '\0')}) {
        EXPECT_TRUE(allNear(cornersOf(load("m.stl", binaryStl(header, 1))), kScanCorners));
        EXPECT_TRUE(allNear(cornersOf(load("m.stl", binaryStl(header, 1) + "\r\n")), kScanCorners));
    }
}

TEST_F(Stl, TrustsTheSizeOverAWrongCountAndReadsSplitKeywords) {
    for (const std::uint32_t count : {0U, 7U, 0xFFFFFFFFU}) {
        EXPECT_TRUE(allNear(cornersOf(load("m.stl", binaryStl("", count))), kScanCorners));
    }
    EXPECT_TRUE(contains(warnings(), "claims 7 triangles, but the file holds 1"));
    EXPECT_TRUE(allNear(cornersOf(load("m.stl", replacedAll(kAsciiStl, "end", "end "))), kScanCorners));
}

TEST_F(Ply, ReplacesNormalsUvsAndColoursThatAreNotNumbers) {
    std::string header = kPlyVertexHeader;
    for (const char* name : {"nx", "ny", "nz", "s", "t", "red", "green", "blue"}) {
        header += std::string("property float ") + name + "\n";
    }
    const std::string rest = " nan 0 0 inf 0 nan 0 0\n";
    const std::shared_ptr<const Mesh> mesh =
        load("m.ply", header + kPlyFaceHeader + "end_header\n0 0 0" + rest + "1 0 0" + rest + "0 1 0" + rest +
                          "3 0 1 2\n")
            .parts.at(0)
            .mesh;
    EXPECT_TRUE(allNear(mesh->normals, std::vector(3, glm::vec3(0, 0, 1))));
    EXPECT_TRUE(allNear(mesh->uvs, std::vector(3, glm::vec2(0))));
    EXPECT_TRUE(allNear(mesh->colors, std::vector(3, glm::vec4(1))));
    EXPECT_TRUE(contains(warnings(), "normals are not finite"));
}

TEST_F(Stl, MergesTheCornersOfNeighbouringFacets) {
    const Node node = load("m.stl", kAsciiStl + replacedAll(kAsciiStl, "vertex 0 0 0", "vertex -1 -1 0"));
    EXPECT_EQ(node.parts.at(0).mesh->triangleCount(), 2U);
    EXPECT_EQ(node.parts.at(0).mesh->positions.size(), 4U);
}

TEST_F(Stl, AndPlyAreJudgedByTheirWholeSizeWhenLarge) {
    constexpr std::uint32_t kCount = 30'000;
    const std::string zeros(kCount * 50, '\0');
    const std::string stl = binaryStl("solid", kCount + 1) + zeros;
    EXPECT_EQ(load("m.stl", stl).parts.at(0).mesh->triangleCount(), kCount + 1);
    EXPECT_TRUE(contains(refusal("m.stl", stl.substr(0, stl.size() - 1)),
                         "claims 30001 triangles, but it holds 30000"));

    const std::string ply = replacedAll(binaryPly(std::endian::little, "\n"), "end_header\n",
                                        "element padding 1500000\nproperty uchar byte\nend_header\n");
    EXPECT_TRUE(allNear(cornersOf(load("m.ply", ply + zeros)), kScanCorners));
    EXPECT_TRUE(contains(refusal("m.ply", ply + zeros.substr(100)), "claims 1500000"));
}

TEST_F(Stl, RefusesWithTheCause) {
    EXPECT_TRUE(contains(refusal("m.stl", binaryStl("solid", 0xFFFFFFFF) + "half a facet"),
                         "claims 4294967295 triangles, but it holds 1"));
    EXPECT_TRUE(contains(refusal("m.stl", binaryStl("", 1, std::numeric_limits<float>::quiet_NaN())), "NaN"));
    EXPECT_TRUE(contains(refusal("m.stl", replacedAll(kAsciiStl, "1.5", "inf")), "m.stl:5: \"inf\""));
    EXPECT_TRUE(contains(refusal("m.stl", replacedAll(kAsciiStl, "vertex 0 2 0\n", "")), "after 2 vertices"));
    for (const std::string& whole :
         {binaryStl("solid", 1), kAsciiStl.substr(0, kAsciiStl.rfind(" my part"))}) {
        for (std::size_t length = 0; length < whole.size(); ++length) {
            EXPECT_THROW(parseModel(whole.substr(0, length), "m.stl"), InputError) << length;
        }
    }
}

}  // namespace
}  // namespace shadelab::test
