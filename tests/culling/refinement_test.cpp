#include "culling/refinement.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <glm/gtc/matrix_transform.hpp>

namespace shadelab {
namespace {

Mesh unitSquare() {
    Mesh mesh;
    mesh.positions = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
    mesh.normals.assign(4, {0, 0, 1});
    mesh.indices = {0, 1, 2, 0, 2, 3};
    mesh.bounds.add({0, 0, 0});
    mesh.bounds.add({1, 1, 0});
    return mesh;
}

TEST(Refinement, ShortensEdgesAndKeepsTheArea) {
    const Mesh mesh = refined(unitSquare(), {{16, 4, 1}, 1.5F});
    double area = 0;
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        const auto corner = [&](std::size_t k) { return mesh.positions[mesh.indices[first + k % 3]]; };
        area += glm::cross(corner(1) - corner(0), corner(2) - corner(0)).z / 2;
        for (std::size_t k = 0; k < 3; ++k) {
            EXPECT_LE(glm::length((corner(k + 1) - corner(k)) * glm::vec3(16, 4, 1)), 1.5F);
        }
    }
    EXPECT_NEAR(area, 1, 1e-6);
    EXPECT_EQ(refined(unitSquare(), {.longestEdge = 1.5F}).triangleCount(), 2U);
    EXPECT_LE(refined(unitSquare(), {.longestEdge = 1e-30F}).triangleCount(), 4U * (32768 + 2));
}

TEST(Refinement, AddsVerticesNearALightAndOnCurves) {
    const Mesh lit = refined(unitSquare(), {.longestEdge = 2, .shortestEdge = 0.01F, .lights = {{0, 0, 0}}});
    const auto verticesNear = [&](const glm::vec3& place) {
        return std::ranges::count_if(
            lit.positions, [&](const glm::vec3& vertex) { return glm::distance(vertex, place) < 0.1F; });
    };
    EXPECT_GT(verticesNear({0, 0, 0}), 20);
    EXPECT_EQ(verticesNear({1, 1, 0}), 1);

    Mesh curved = unitSquare();
    curved.normals[0] = {0.6F, 0, 0.8F};
    EXPECT_EQ(refined(curved, {.longestEdge = 2, .mostTurn = 0.7F}).triangleCount(), 2U);
    EXPECT_GT(refined(curved, {.longestEdge = 2, .mostTurn = 0.6F}).triangleCount(), 2U);
}

TEST(Refinement, FollowsTheLightsThatAreNear) {
    Frame frame;
    frame.lightPlaces = {{3, 2, 4}, {900, 0, 0}};
    Draw draw;
    draw.mesh = std::make_shared<const Mesh>(unitSquare());
    draw.world = glm::scale(glm::mat4(1), {2, 2, 4});
    draw.bounds.add({0, 0, 0});
    draw.bounds.add({2, 2, 0});
    const Fineness still = finenessFor(frame, draw, 12, 1);
    EXPECT_FLOAT_EQ(still.mostAngle, glm::radians(30.0F));
    EXPECT_EQ(still.lights, (std::vector{std::array{1.5F, 1.0F, 1.0F}}));
    EXPECT_LT(finenessFor(frame, draw, 12, 0.1F).mostAngle, still.mostAngle / 2);

    draw.moves = true;
    const Fineness moving = finenessFor(frame, draw, 12, 1);
    EXPECT_LT(moving.longestEdge, still.longestEdge / 4);
    draw.world = glm::rotate(glm::mat4(1), 0.7F, {1, 2, 3}) * draw.world;
    EXPECT_EQ(finenessFor(frame, draw, 12, 1), moving);
}

TEST(Refinement, KnowsTheWholeOrbitOfALight) {
    Scene scene;
    Node& light = scene.nodes.emplace_back();
    light.light.emplace();
    light.translation = {2, 1, 0};
    light.orbit.emplace();
    const std::vector<glm::vec3> places = frameAt(scene, 0).lightPlaces;
    EXPECT_EQ(places, frameAt(scene, 3.3).lightPlaces);
    for (const double seconds : {0.4, 5.1, 11.9}) {
        const glm::vec3 position = frameAt(scene, seconds).lights.front().position;
        EXPECT_TRUE(std::ranges::any_of(
            places, [&](const glm::vec3& place) { return glm::distance(place, position) < 0.14F; }));
    }
}

}  // namespace
}  // namespace shadelab
