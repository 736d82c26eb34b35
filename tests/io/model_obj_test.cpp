#include <fmt/core.h>

#include <numbers>

#include "core/limits.hpp"
#include "tests/io/model_support.hpp"

namespace shadelab::test {
namespace {

const std::string kObjVertices = "v 0 0 0\nv 1.5 0 0\nv 0 2.25 0\n";
const std::string kObjTriangle = kObjVertices + "f 1 2 3\n";
const Points kObjCorners{{0, 0, 0}, {1.5, 0, 0}, {0, 2.25, 0}};

class Obj : public ModelTest {
protected:
    Mesh meshOf(const std::string& text) { return *load("m.obj", text).parts.at(0).mesh; }

    Material materialOf(const std::string& statements) {
        folder_.write("m.mtl", "newmtl a\n" + statements);
        return *load("m.obj", "mtllib m.mtl\nusemtl a\n" + kObjTriangle).parts.at(0).material;
    }

    /// Triangles that are all wound as the outline is, and add up to its area, cover it exactly.
    void expectCovered(const std::vector<glm::dvec2>& outline, int facing) {
        std::string text;
        std::string face = "f";
        double area = 0;
        for (std::size_t i = 0; i < outline.size(); ++i) {
            const glm::dvec2& next = outline[(i + 1) % outline.size()];
            area += outline[i].x * next.y - outline[i].y * next.x;
            glm::dvec3 point(0);
            point[(facing + 1) % 3] = outline[i].x;
            point[(facing + 2) % 3] = outline[i].y;
            text += fmt::format("v {} {} {}\n", point.x, point.y, point.z);
            face += fmt::format(" {}", i + 1);
        }
        const Points corners = cornersOf(parseModel(text + face, "m.obj").root);
        ASSERT_EQ(corners.size(), 3 * (outline.size() - 2));
        double covered = 0;
        for (std::size_t i = 0; i < corners.size(); i += 3) {
            covered += glm::length(glm::cross(corners[i + 1] - corners[i], corners[i + 2] - corners[i]));
        }
        EXPECT_NEAR(covered, std::abs(area), 1e-5 * std::abs(area)) << text;
    }
};

TEST_F(Obj, ReadsTheSameHoweverItIsSavedOrSpelled) {
    std::vector<std::string> texts = savedForms(kObjTriangle);
    texts.insert(texts.end(), {replacedAll(kObjTriangle, ".", ","), kObjVertices + "f -3 -2 -1\nv 9 9 9\n",
                               "f 1 2 3\n" + kObjVertices, kObjVertices + "f 1 \\\n 2\\\n3 # note\n",
                               "# C:\\models\\\n" + kObjVertices + "f 1// 2/0/0 +3/\n",
                               "o caf\xE9\nV 0 -0 0 1\nv +15e-1 .0 0.\nv 0 2.25E+000 0\nF 1 2 3"});
    for (const std::string& text : texts) {
        EXPECT_TRUE(allNear(cornersOf(load("mod\xC3\xA8le 1.OBJ", text)), kObjCorners)) << text;
    }
    EXPECT_EQ(warnings(), "");
}

TEST_F(Obj, RefusesWhatItCannotReadWithTheLineAndTheCause) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"f 1 2 9", "vertex index 9 is out of range"},
        {"f 1 2 0", "vertex index 0 is out of range"},
        {"f 1 2 -4", "vertex index -4 is out of range"},
        {"f 1 2 4294967297", "vertex index 4294967297 is out of range"},
        {"f 1 2 3x", "\"3x\" is not a vertex index"},
        {"f 1 2", "a face needs three corners"},
        {"v 1 2", "v has 2 numbers"},
        {"v 1 nan 0", "\"nan\" is not a finite number"},
        {"v 1e300 0 0", "\"1e300\" is too large"},
        {"v 1,2,3", "\"1,2,3\" is not a finite number"},
        {"v1 2 3", "\"v1\" is not an OBJ statement"}};
    for (const auto& [line, cause] : cases) {
        EXPECT_TRUE(contains(refusal("bad.obj", kObjTriangle + line), "bad.obj:5: " + cause));
    }
    EXPECT_TRUE(contains(refusal("bad.obj", ""), "no triangles"));
    EXPECT_TRUE(contains(refusal("bad.obj", kObjVertices), "points but no triangles"));
}

TEST_F(Obj, CoversConcavePolygonsExactly) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::mt19937 random(seed);
        std::vector<glm::dvec2> star(4 + seed % 40);
        for (std::size_t i = 0; i < star.size(); ++i) {
            const double angle = (seed % 2 == 0 ? 2 : -2) * std::numbers::pi * i / star.size();
            star[i] = glm::dvec2(std::cos(angle), std::sin(angle)) * (1.0 + random() % 9);
        }
        expectCovered(star, static_cast<int>(seed % 3));
    }
    const std::vector<std::vector<glm::dvec2>> awkward{
        {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}},  // Straight
                                                                                                   // runs.
        {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}},                           // A repeat.
        {{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}};  // A hole.
    for (std::vector<glm::dvec2> outline : awkward) {
        for (std::size_t start = 0; start < outline.size(); ++start) {
            expectCovered(outline, 2);
            std::rotate(outline.begin(), outline.begin() + 1, outline.end());
        }
    }
}

TEST_F(Obj, RefusesAConcavePolygonOverTheLimit) {
    std::string text;
    std::string face = "v 0 9 0\nf -1";
    for (std::size_t i = 1; i <= limits::kConcaveCorners; ++i) {
        text += fmt::format("v {} {} 0\n", i, i % 2);
        face += fmt::format(" {}", i);
    }
    EXPECT_TRUE(contains(refusal("m.obj", text + face), "over the limit"));
}

TEST_F(Obj, HonoursSmoothingGroupsAndTheNormalsThatItHas) {
    const std::string fold = "v 0 0 0\nv 0 1 0\nv -1 0 0\nv 0 0 -1\nvn 0 2 0\n";
    EXPECT_NEAR(meshOf(fold + "s 1\nf 1 2 3\nf 2 1 4").normals[0].x, std::sqrt(0.5), 1e-6);
    EXPECT_EQ(meshOf(fold + "s 1\nf 1 2 3\ns 2\nf 2 1 4").normals[0], glm::vec3(0, 0, 1));
    EXPECT_EQ(meshOf(fold + "s off\nf 1 2 3\nf 2 1 4").normals[0], glm::vec3(0, 0, 1));
    EXPECT_NEAR(meshOf(fold + "s 1\nf 1 2 3\nusemtl other\nf 2 1 4").normals[0].x, std::sqrt(0.5), 1e-6);
    const Mesh partly = meshOf(fold + "f 1//1 2//1 3//1\nf 2 1 4");
    EXPECT_EQ(partly.normals[partly.indices[0]], glm::vec3(0, 1, 0));
    EXPECT_EQ(partly.normals[partly.indices[4]], glm::vec3(1, 0, 0));
}

TEST_F(Obj, ReadsUvsAndColoursOnOnlySomeVertices) {
    for (const std::string color : {"1 0,2 0", "255 51 0"}) {
        const Mesh mesh = meshOf("v 0 0 0\nv 1 0 0 " + color + "\nv 0 1 0\nvt 0.25 0.5\nvt 1\nf 1/1 2/2 3");
        EXPECT_TRUE(allNear(mesh.colors, {{1, 1, 1, 1}, {1, 0.0331, 0, 1}, {1, 1, 1, 1}}, 1e-4));
        EXPECT_TRUE(allNear(mesh.uvs, {{0.25, 0.5}, {1, 0}, {0, 0}}));
    }
    EXPECT_TRUE(meshOf(kObjTriangle).uvs.empty());
    EXPECT_TRUE(meshOf(kObjTriangle).colors.empty());
}

TEST_F(Obj, KeepsDetailFarFromTheOrigin) {
    const Node node = load(
        "m.obj", "v 0 0 0\nv 4500000.001 -6e8 5\nv 4500000.002 -6e8 5\nv 4500000.001 -6e8 5.001\nf 2 3 4");
    EXPECT_TRUE(allNear(cornersOf(node),
                        {{4500000.001, -6e8, 5}, {4500000.002, -6e8, 5}, {4500000.001, -6e8, 5.001}}, 1e-6));
}

TEST_F(Obj, FindsLibrariesByEveryKindOfName) {
    folder_.write("my lib.mtl", "newmtl red paint\nKd 1 0 0");
    folder_.write("sub/Other.mtl", "newmtl b\nmap_Kd D:\\old work\\Green Tile.PNG");
    folder_.write("sub/green tile.png", plainPng({0, 255, 0}));
    const std::string faces =
        kObjVertices + "usemtl red paint \nf 1 2 3\nusemtl b\nf 1 2 3\nusemtl red paint\nf 3 2 1\n";
    for (const std::string& text : {"mtllib my lib.mtl SUB\\other.mtl\n" + faces,
                                    "mtllib \"my lib.mtl\"\n" + faces + "mtllib ./sub/Other.mtl"}) {
        const LoadedModel model = readModel(folder_.write("m.obj", text));
        ASSERT_EQ(model.root.parts.size(), 2U);
        EXPECT_EQ(model.root.parts[0].mesh->triangleCount(), 2U);
        EXPECT_EQ(model.root.parts[0].material->diffuse, glm::vec3(1, 0, 0));
        EXPECT_EQ(model.root.parts[1].material->diffuse, glm::vec3(1));
        EXPECT_EQ(model.root.parts[1].material->texture.image->at(0, 0).g, 255);
        EXPECT_EQ(model.files.size(), 4U);
    }
    EXPECT_EQ(warnings(), "");
}

TEST_F(Obj, ReplacesNormalsUvsAndColoursThatAreMissingOrNotNumbers) {
    for (const char* rest : {"vn 1.#QNAN 0 0\nf 1//1 2//1 3//1", "vn nan nan nan\nf 1//1 2//1 3//1",
                             "vn 1\nf 1//1 2//1 3//1", "f 1//7 2//1 3//-1", "vt inf -nan(ind)\nf 1/1 2/1 3/1",
                             "f 1/1 2/1 3/1", "v 0 0 0 nan 0 0\nf 4 2 3"}) {
        const WarningCapture given;
        const std::shared_ptr<const Mesh> mesh =
            load("m.obj", std::string("v 0 0 0\nv 1 0 0\nv 0 1 0\n") + rest).parts.at(0).mesh;
        EXPECT_TRUE(allNear(mesh->normals, std::vector(3, glm::vec3(0, 0, 1)))) << rest;
        EXPECT_TRUE(allNear(mesh->uvs, std::vector(mesh->uvs.size(), glm::vec2(0)))) << rest;
        EXPECT_TRUE(allNear(mesh->colors, std::vector(mesh->colors.size(), glm::vec4(1)))) << rest;
        EXPECT_FALSE(given.messages().empty()) << rest;
    }
}

TEST_F(Obj, ReadsMaterialsAsExportersReallyWriteThem) {
    folder_.write("Textures/red one.png", plainPng({255, 0, 0}));
    folder_.write("Textures/flat.png", plainPng({128, 128, 255}));
    folder_.write("Textures/mask.png", plainPng({64, 64, 64}));
    folder_.write("source/m.mtl",
                  "newmtl a\nKs 1 1 1\nNs 0\nd 0.5\nmap_Kd red one.png -s 2 3 1 -clamp on\nbump flat.png -bm "
                  "0.25\nmap_d mask.png");
    const Material material =
        *load("source/m.obj", "mtllib m.mtl\nusemtl a\n" + kObjTriangle).parts.at(0).material;
    EXPECT_EQ(material.specular, glm::vec3(0));
    EXPECT_TRUE(material.blends);
    EXPECT_EQ(material.alpha, 0.5F);
    ASSERT_TRUE(material.texture && material.normalMap);
    EXPECT_EQ(material.texture.image->at(1, 1), (Rgba8{255, 0, 0, 64}));
    EXPECT_EQ(material.texture.transform[1].y, 3);
    EXPECT_EQ(material.texture.wrapU, Wrap::Clamp);
    EXPECT_EQ(material.normalScale.x, 0.25F);
    EXPECT_TRUE(contains(warnings(), "Ns 0"));
}

TEST_F(Obj, WarnsOfWhatIsMissingOrSkipped) {
    folder_.write("m.mtl", "newmtl a\nd 0.5\nmap_Kd gone.png\nbump odd.tif");
    folder_.write("odd.tif", "II*not an image that we read");
    load("m.obj", "mtllib m.mtl lost.mtl\nusemtl a\n" + kObjTriangle +
                      "usemtl absent\nf 1 2 3\nl 1 2\np 1\ncurv 0 1 1 2");
    for (const char* named : {"lost.mtl", "gone.png", "odd.tif", "absent", "lines", "points", "curv"}) {
        EXPECT_TRUE(contains(warnings(), named));
    }
}

TEST_F(Obj, ReadsMaterialsHoweverTheyAreSaved) {
    for (const std::string& text :
         savedForms("newmtl a\nKd 0,25 0.5 1 # blue\nks 0.5\nKa 0.125 0 0\nKe 0 1 0\nNs 96,5\n")) {
        folder_.write("m.mtl", text);
        const Material material =
            *load("m.obj", "mtllib m.mtl\nusemtl a\n" + kObjTriangle).parts.at(0).material;
        EXPECT_TRUE(
            allNear<glm::vec3>({material.diffuse, material.specular, material.ambient, material.emissive},
                               {{0.25, 0.5, 1}, {0.5, 0.5, 0.5}, {0.125, 0, 0}, {0, 1, 0}}));
        EXPECT_EQ(material.shininess, 96.5F);
    }
    EXPECT_EQ(materialOf("Ks 1 1 1\nillum 1").specular, glm::vec3(0));
    EXPECT_EQ(materialOf("Kd 0 0 0").diffuse, glm::vec3(0));
    EXPECT_EQ(materialOf("Pr 0.5").shininess, 30);
    EXPECT_TRUE(contains(refusalOf([&] { materialOf("Kd 1 nan 1"); }), "m.mtl:2: Kd needs"));
}

TEST_F(Obj, ReadsMapOptions) {
    folder_.write("2 a.png", plainPng({128, 128, 255}));
    const Material material =
        materialOf("map_Kd -mm 0 1 -s 2 3 -blendu off -o 0,5 -clamp on 2 a.png\nmap_Bump -bm 0.5 2 a.png");
    ASSERT_TRUE(material.texture);
    EXPECT_EQ(material.texture.transform * glm::vec3(1, 1, 1), glm::vec2(2.5, 3));
    EXPECT_EQ(material.texture.wrapU, Wrap::Clamp);
    EXPECT_TRUE(material.normalMap);
    EXPECT_EQ(material.normalScale, glm::vec2(0.5));
}

TEST_F(Obj, TellsHeightsFromNormalsUnderBump) {
    folder_.write("normals.png", plainPng({180, 128, 244}));
    folder_.write("heights.png", plainPng({40, 40, 40}));
    EXPECT_EQ(materialOf("bump normals.png").normalMap.image->at(0, 0).r, 180);
    EXPECT_EQ(materialOf("bump heights.png").normalMap.image->at(0, 0).b, 255);
}

TEST_F(Obj, RefusesATruncatedTexture) {
    folder_.write("cut.png", plainPng({}).substr(0, 40));
    EXPECT_TRUE(contains(refusalOf([&] { materialOf("map_Kd cut.png"); }), "cut.png"));
}

}  // namespace
}  // namespace shadelab::test
