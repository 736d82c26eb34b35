#include <gtest/gtest.h>

#include <glm/geometric.hpp>
#include <random>

#include "scene/adjacency.hpp"
#include "scene/normals.hpp"
#include "scene/shapes.hpp"
#include "scene/solid.hpp"
#include "scene/tangents.hpp"

namespace shadelab {
namespace {

/// A shape's triangles with no shared vertices and no other attribute.
Mesh looseTriangles(ShapeKind kind, float scale = 1, const glm::vec3& offset = glm::vec3(0)) {
    const Mesh shape = makeMesh(defaultShape(kind));
    Mesh loose;
    for (const std::uint32_t index : shape.indices) {
        loose.indices.push_back(static_cast<std::uint32_t>(loose.positions.size()));
        loose.positions.push_back(shape.positions[index] * scale + offset);
    }
    return loose;
}

/// Two triangles that meet along the Y axis at a right angle, facing +Z and +X.
Mesh foldedSheet() {
    return {.positions = {{0, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, 0, -1}}, .indices = {0, 1, 2, 1, 0, 3}};
}

testing::AssertionResult pointsAlong(const glm::vec3& actual, const glm::vec3& direction,
                                     float slack = 1e-5F) {
    if (glm::distance(actual, glm::normalize(direction)) <= slack) {
        return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "it is " << actual.x << ' ' << actual.y << ' ' << actual.z;
}

glm::vec3 normalAt(const Mesh& mesh, std::size_t corner) {
    return mesh.normals[mesh.indices[corner]];
}

TEST(Normals, AreSmoothAcrossSeamsAtAnyScale) {
    for (const float scale : {1e-30F, 1.0F, 1e30F}) {
        Mesh sphere = looseTriangles(ShapeKind::Sphere, scale);
        completeNormals(sphere);
        for (const std::uint32_t vertex : sphere.indices) {
            ASSERT_TRUE(pointsAlong(sphere.normals[vertex], sphere.positions[vertex] / scale, 0.01F))
                << scale;
        }
    }
}

TEST(Normals, KeepACubesEdgesHard) {
    Mesh cube = looseTriangles(ShapeKind::Cube);
    completeNormals(cube);
    for (std::uint32_t corner = 0; corner < cube.indices.size(); ++corner) {
        const auto [a, b] = edgesAt(cube, corner);
        ASSERT_TRUE(pointsAlong(normalAt(cube, corner), glm::cross(a, b)));
    }
}

TEST(Normals, AreSharedOnlyWithinASmoothingGroup) {
    const auto atTheFold = [](SmoothingGroup first, SmoothingGroup second) {
        Mesh sheet = foldedSheet();
        completeNormals(sheet, std::array{first, second});
        return normalAt(sheet, 0);
    };
    EXPECT_TRUE(pointsAlong(atTheFold(1, 1), {1, 0, 1}));
    EXPECT_TRUE(pointsAlong(atTheFold(1, 2), {0, 0, 1}));
    EXPECT_TRUE(pointsAlong(atTheFold(kFlatShaded, kFlatShaded), {0, 0, 1}));
    EXPECT_TRUE(pointsAlong(atTheFold(kSmoothUpToCrease, kSmoothUpToCrease), {0, 0, 1}));
}

TEST(Normals, KeepThoseGivenAndReplaceThoseOfZeroLength) {
    Mesh sheet = foldedSheet();
    sheet.normals = {{0, 5, 0}, {0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
    completeNormals(sheet);
    EXPECT_TRUE(pointsAlong(normalAt(sheet, 0), {0, 1, 0}));
    EXPECT_TRUE(pointsAlong(normalAt(sheet, 1), {0, 0, 1}));
    EXPECT_TRUE(pointsAlong(normalAt(sheet, 3), {1, 0, 0}));
}

TEST(Normals, DoNotCancelOnATwoSidedSheet) {
    Mesh sheet{.positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, .indices = {0, 1, 2, 2, 1, 0}};
    completeNormals(sheet, std::array<SmoothingGroup, 2>{1, 1});
    EXPECT_TRUE(pointsAlong(normalAt(sheet, 0), {0, 0, 1}));
    EXPECT_TRUE(pointsAlong(normalAt(sheet, 3), {0, 0, -1}));
}

TEST(Tangents, MatchTheExactOnesOfATorus) {
    const Mesh exact = makeMesh(defaultShape(ShapeKind::Torus));
    const Mesh made = withTangents(exact);
    for (std::size_t corner = 0; corner < exact.indices.size(); ++corner) {
        const glm::vec4& expected = exact.tangents[exact.indices[corner]];
        // At a UV seam only one side counts, which is half a segment off.
        ASSERT_TRUE(pointsAlong(made.tangents[made.indices[corner]], expected, 0.08F));
        ASSERT_EQ(made.tangents[made.indices[corner]].w, expected.w);
    }
}

TEST(Tangents, AreSplitWhereUvsAreMirrored) {
    const Mesh mirrored{.positions = {{0, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {1, 0, 0}},
                        .normals = std::vector<glm::vec3>(4, {0, 0, 1}),
                        .secondUvs = {{0, 0}, {0, 1}, {1, 0}, {1, 0}},
                        .indices = {0, 1, 2, 1, 0, 3}};
    const Mesh made = withTangents(mirrored, true);
    EXPECT_EQ(made.positions.size(), 6U);
    for (std::size_t corner = 0; corner < 6; ++corner) {
        EXPECT_EQ(made.tangents[made.indices[corner]],
                  corner < 3 ? glm::vec4(-1, 0, 0, -1) : glm::vec4(1, 0, 0, 1));
    }
}

TEST(Tangents, AreSmoothWithinEachTriangleWithoutUvs) {
    Mesh sphere = makeMesh(defaultShape(ShapeKind::Sphere));
    sphere.uvs.clear();
    const Mesh made = withTangents(sphere);
    for (std::uint32_t corner = 0; corner < made.indices.size(); ++corner) {
        ASSERT_GT(glm::dot(glm::vec3(made.tangents[made.indices[corner]]),
                           glm::vec3(made.tangents[made.indices[nextCorner(corner)]])),
                  0.98F);
    }
    EXPECT_LT(made.positions.size(), sphere.positions.size() * 5 / 4);
}

TEST(Tangents, AndNormalsAreUnitAndSquareOnAnyTangle) {
    for (unsigned seed = 0; seed < 300; ++seed) {
        // Small whole numbers give many repeated points, collapsed triangles and overused edges.
        std::mt19937 random(seed);
        Mesh mesh;
        for (int i = 0; i < 12; ++i) {
            mesh.positions.emplace_back(random() % 3, random() % 3, random() % 2);
            mesh.uvs.emplace_back(random() % 2, random() % 3);
        }
        std::vector<glm::vec3> before;
        for (int i = 0; i < 90; ++i) {
            mesh.indices.push_back(random() % 12);
            before.push_back(mesh.positions[mesh.indices.back()]);
        }
        completeNormals(mesh, std::vector<SmoothingGroup>(30, seed % 2 == 0 ? 1 : kSmoothUpToCrease));
        const Mesh made = withTangents(mesh);
        for (std::size_t corner = 0; corner < before.size(); ++corner) {
            const glm::vec3 tangent = made.tangents[made.indices[corner]];
            ASSERT_EQ(made.positions[made.indices[corner]], before[corner]) << seed;
            ASSERT_NEAR(glm::length(normalAt(made, corner)), 1, 1e-5) << seed;
            ASSERT_NEAR(glm::length(tangent), 1, 1e-5) << seed;
            ASSERT_NEAR(glm::dot(tangent, normalAt(made, corner)), 0, 1e-3) << seed;
        }
    }
}

TEST(Solid, NeedsAClosedOutwardSurface) {
    EXPECT_TRUE(isSolid(looseTriangles(ShapeKind::Cube)));
    EXPECT_TRUE(isSolid(looseTriangles(ShapeKind::Cube, 1e-30F)));
    EXPECT_FALSE(isSolid(looseTriangles(ShapeKind::Cube, -1)));
    EXPECT_FALSE(isSolid(foldedSheet()));

    Mesh holed = looseTriangles(ShapeKind::Cube);
    holed.indices.resize(holed.indices.size() - 3);
    EXPECT_FALSE(isSolid(holed));
    Mesh flipped = looseTriangles(ShapeKind::Cube);
    std::swap(flipped.indices[0], flipped.indices[1]);
    EXPECT_FALSE(isSolid(flipped));
}

TEST(Solid, JudgesEachPieceEvenWhenTheyTouch) {
    for (const float scale : {0.5F, -0.5F}) {
        Mesh pair = looseTriangles(ShapeKind::Cube);
        for (const glm::vec3& position : looseTriangles(ShapeKind::Cube, scale, glm::vec3(1.5F)).positions) {
            pair.indices.push_back(static_cast<std::uint32_t>(pair.positions.size()));
            pair.positions.push_back(position);
        }
        EXPECT_EQ(isSolid(pair), scale > 0);
    }
}

}  // namespace
}  // namespace shadelab
