#include <gtest/gtest.h>

#include <functional>

#include "culling/bake_stamp.hpp"
#include "culling/bvh.hpp"
#include "culling/occlusion.hpp"
#include "tests/culling/fixtures.hpp"

namespace shadelab {
namespace {

std::vector<LightMask> visibilityOf(const Frame& frame, std::size_t draw) {
    return Occluders(frame).visibility(frame.draws[draw], *frame.draws[draw].mesh, frame.lights);
}

/// The scale of a scene, and its distance from the origin in units of that scale.
class OcclusionAtScale : public testing::TestWithParam<std::pair<double, double>> {
protected:
    static Frame placed(std::vector<Node> nodes) {
        Node root;
        root.scale = glm::dvec3(GetParam().first);
        root.translation = glm::dvec3(GetParam().first * GetParam().second);
        root.rotation = Dice(7).rotation();
        root.children = std::move(nodes);
        return frameOf({root});
    }
};

TEST_P(OcclusionAtScale, ABallShadowsAFloorAndOnlyItsOwnFarSide) {
    Node floor = meshNode(shapeMesh(ShapeKind::Plane, 24, 24));
    floor.scale = glm::dvec3(4);
    floor.translation = {0, 0, -2};
    const glm::vec3 lamp{1, 0.5F, 5};
    const Light sun{.type = LightType::Directional, .direction = {0, 0, -1}};
    const Frame frame =
        placed({floor, meshNode(shapeMesh(ShapeKind::Sphere, 24, 12)), lightNode(lamp), lightNode({}, sun)});

    const std::vector<LightMask> onFloor = visibilityOf(frame, 0);
    for (std::size_t vertex = 0; vertex < onFloor.size(); ++vertex) {
        const glm::vec3 point = frame.draws[0].mesh->positions[vertex] * 4.0F - glm::vec3(0, 0, 2);
        const std::array<glm::vec3, 2> toLight{glm::normalize(lamp - point), glm::vec3(0, 0, 1)};
        for (std::size_t light = 0; light < 2; ++light) {
            const float missesBy = glm::length(glm::cross(point, toLight[light])) - 1;
            EXPECT_TRUE(std::abs(missesBy) < 0.03F || onFloor[vertex].has(light) == (missesBy > 0)) << vertex;
        }
    }
    const std::vector<LightMask> onBall = visibilityOf(frame, 1);
    for (std::size_t vertex = 0; vertex < onBall.size(); ++vertex) {
        const glm::vec3 point = frame.draws[1].mesh->positions[vertex];
        const float cosine = glm::dot(point, glm::normalize(lamp - point));
        EXPECT_TRUE((cosine < 1e-3F && cosine > -0.2F) || onBall[vertex].has(0) == (cosine > 0))
            << vertex << ", cosine " << cosine;
    }
}

TEST_P(OcclusionAtScale, ARoomIsLitToItsCornersFromInsideAndDarkBehindItsWalls) {
    // Inside; on the ceiling; and outside, where it lights the outer face of the wall at +X alone.
    const Frame frame = placed({meshNode(shapeMesh(ShapeKind::Cube, 6, 6)), lightNode({0.3, -0.2, 0.5}),
                                lightNode({0, 1, 0}), lightNode({3, 0, 0})});
    const std::vector<LightMask> masks = visibilityOf(frame, 0);
    for (std::size_t vertex = 0; vertex < masks.size(); ++vertex) {
        const glm::vec3 normal = frame.draws[0].mesh->normals[vertex];
        EXPECT_TRUE(masks[vertex].has(0)) << vertex;
        EXPECT_TRUE(masks[vertex].has(1)) << vertex;
        EXPECT_EQ(masks[vertex].has(2), normal.x > 0.5F) << vertex;
    }
}

INSTANTIATE_TEST_SUITE_P(Scales, OcclusionAtScale,
                         testing::Values(std::pair(1.0, 0.0), std::pair(1e-9, 0.0), std::pair(1e9, 0.0),
                                         std::pair(1.0, 3000.0)));

TEST(Occlusion, WhatMovesNeitherCastsNorReceives) {
    Node shade = meshNode(shapeMesh(ShapeKind::Plane, 1, 1));
    shade.translation = {0, 0, 1};
    const Frame still = frameOf({meshNode(shapeMesh(ShapeKind::Plane, 1, 1)), shade, lightNode({0, 0, 2})});
    EXPECT_FALSE(visibilityOf(still, 0)[0].has(0));
    for (int moving = 0; moving < 3; ++moving) {
        Frame frame = still;
        (moving < 2 ? frame.draws[moving].moves : frame.lights[0].moves) = true;
        EXPECT_TRUE(visibilityOf(frame, 0)[0].has(0)) << moving;
    }
}

TEST(Bvh, LetsNoRayThroughTheEdgesOrCornersOfAClosedMesh) {
    const auto mesh = shapeMesh(ShapeKind::Sphere, 16, 8);
    std::vector<Bvh::Triangle> triangles(mesh->triangleCount());
    for (std::size_t corner = 0; corner < mesh->indices.size(); ++corner) {
        triangles[corner / 3][corner % 3] = mesh->positions[mesh->indices[corner]];
    }
    const Bvh bvh(triangles);
    Dice dice(1);
    for (int ray = 0; ray < 5000; ++ray) {
        const Bvh::Triangle& aim = triangles[dice.below(triangles.size())];
        const glm::dvec3 origin = dice.oneIn(2) ? glm::dvec3(0) : dice.inCube(-0.4, 0.4);
        const glm::dvec3 direction = glm::dmat3(aim[0], aim[1], aim[2]) * dice.weights() - origin;
        ASSERT_TRUE(bvh.blocks(origin, direction, 1.01)) << ray;
        ASSERT_FALSE(bvh.blocks(origin, direction, 0.99)) << ray;
    }
}

TEST(BakeStamp, ChangesWithWhatIsBakedAndNothingElse) {
    const Node ball = meshNode(shapeMesh(ShapeKind::Sphere, 8, 4));
    Frame start = frameOf({ball, ball, lightNode({0, 0, 2}), lightNode({0, 2, 0})});
    start.draws[1].moves = true;
    start.lights[1].moves = true;
    const auto changes = [&](const std::function<void(Frame&)>& edit) {
        Frame frame = start;
        edit(frame);
        return bakeStamp(frame) != bakeStamp(start);
    };
    EXPECT_TRUE(changes([](Frame& f) { f.draws[0].world[3].x += 1e-6F; }));
    EXPECT_TRUE(changes([](Frame& f) { f.draws[0].mesh = shapeMesh(ShapeKind::Cube, 1, 1); }));
    EXPECT_TRUE(changes([](Frame& f) { f.draws[0].material.diffuse.z = 0; }));
    EXPECT_TRUE(changes([](Frame& f) { f.draws[1].moves = false; }));
    EXPECT_TRUE(changes([](Frame& f) { f.lights[0].position.y = 1; }));
    EXPECT_TRUE(changes([](Frame& f) { f.lights[0].cutoffDegrees = 1; }));
    EXPECT_TRUE(changes([](Frame& f) { f.lights.pop_back(); }));
    EXPECT_FALSE(changes([](Frame& f) { f.camera.position.x = 1; }));
    EXPECT_FALSE(changes([](Frame& f) { f.draws[1].world[3].x = 1; }));
    EXPECT_FALSE(changes([](Frame& f) { f.lights[1].position.y = 1; }));
}

}  // namespace
}  // namespace shadelab
