#include "scene/shapes.hpp"

#include <gtest/gtest.h>

#include <glm/geometric.hpp>
#include <numbers>

#include "scene/solid.hpp"

namespace shadelab {
namespace {

constexpr ShapeKind kAllShapeKinds[] = {ShapeKind::Sphere, ShapeKind::Plane,     ShapeKind::Cube,
                                        ShapeKind::Torus,  ShapeKind::TorusKnot, ShapeKind::Cylinder};

double enclosedVolume(const Mesh& mesh) {
    double volume = 0;
    for (std::size_t i = 0; i < mesh.indices.size(); i += 3) {
        const auto corner = [&](std::size_t k) { return mesh.positions[mesh.indices[i + k]]; };
        volume += glm::dot(corner(0), glm::cross(corner(1), corner(2))) / 6;
    }
    return volume;
}

TEST(Shapes, EncloseTheVolumesOfTheirFormulas) {
    constexpr double kPi = std::numbers::pi;
    const auto volume = [](ShapeKind kind) { return enclosedVolume(makeMesh(defaultShape(kind))); };
    EXPECT_NEAR(volume(ShapeKind::Sphere), 4 * kPi / 3, 0.03);
    EXPECT_NEAR(volume(ShapeKind::Cube), 8, 1e-5);
    EXPECT_NEAR(volume(ShapeKind::Cylinder), 2 * kPi, 0.02);
    EXPECT_NEAR(volume(ShapeKind::Torus), 2 * kPi * kPi * 0.35 * 0.35, 0.03);
}

TEST(Shapes, AreSolidExactlyWhenTheySaySo) {
    for (const ShapeKind kind : kAllShapeKinds) {
        const Mesh mesh = makeMesh(defaultShape(kind));
        EXPECT_EQ(mesh.solid, isSolid(mesh)) << static_cast<int>(kind);
        EXPECT_LE(mesh.triangleCount(), triangleBound(defaultShape(kind)));
    }
}

TEST(Shapes, FramesAgreeWithTheTrianglesAndTheirUvs) {
    for (const ShapeKind kind : kAllShapeKinds) {
        const Mesh mesh = makeMesh(defaultShape(kind));
        for (std::size_t i = 0; i < mesh.indices.size(); i += 3 * 7) {
            const std::uint32_t* at = &mesh.indices[i];
            const glm::vec3 edge1 = mesh.positions[at[1]] - mesh.positions[at[0]];
            const glm::vec3 edge2 = mesh.positions[at[2]] - mesh.positions[at[0]];
            const glm::vec2 uv1 = mesh.uvs[at[1]] - mesh.uvs[at[0]];
            const glm::vec2 uv2 = mesh.uvs[at[2]] - mesh.uvs[at[0]];
            const glm::vec3 normal = mesh.normals[at[0]];
            const glm::vec3 tangent = mesh.tangents[at[0]];
            SCOPED_TRACE(testing::Message() << "shape " << static_cast<int>(kind) << ", index " << i);
            ASSERT_NEAR(glm::length(normal), 1, 1e-5);
            ASSERT_NEAR(glm::dot(normal, tangent), 0, 1e-5);
            ASSERT_GT(glm::dot(normal, glm::normalize(glm::cross(edge1, edge2))), 0.97);
            ASSERT_GT(glm::dot(tangent, glm::normalize(edge1 * uv2.y - edge2 * uv1.y)), 0.97);
            ASSERT_GT(uv1.x * uv2.y - uv1.y * uv2.x, 0);
        }
    }
}

TEST(Shapes, ThePlaneShowsAnImageUpright) {
    const Mesh mesh = makeMesh(defaultShape(ShapeKind::Plane));
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
        EXPECT_EQ(mesh.positions[i], glm::vec3(2.0F * mesh.uvs[i] - 1.0F, 0));
        EXPECT_EQ(mesh.normals[i], glm::vec3(0, 0, 1));
    }
}

}  // namespace
}  // namespace shadelab
