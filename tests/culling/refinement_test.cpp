#include "culling/refinement.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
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

Fineness underLightAt(const Fineness::Triple& place, float deviation) {
    return {.deviation = deviation, .finestDetail = 0.004F, .lights = {{1, {1, 0, 30}, {place}}}};
}

TEST(Refinement, KeepsTheAreaAndTheErrorOfLambertsLaw) {
    const glm::vec3 light(0.7F, 0.25F, 0.1F);
    const auto lambert = [&](const glm::vec3& point) {
        const float distance = glm::distance(point, light);
        return light.z / distance / (1 + 30 * distance * distance);
    };
    for (const float deviation : {0.1F, 0.03F, 0.01F}) {
        const Mesh mesh = refined(unitSquare(), underLightAt({light.x, light.y, light.z}, deviation));
        double area = 0;
        float worst = 0;
        for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
            const auto corner = [&](std::size_t k) { return mesh.positions[mesh.indices[first + k]]; };
            area += glm::cross(corner(1) - corner(0), corner(2) - corner(0)).z / 2;
            const float interpolated = (lambert(corner(0)) + lambert(corner(1)) + lambert(corner(2))) / 3;
            const float exact = lambert((corner(0) + corner(1) + corner(2)) / 3.0F);
            worst = std::max(worst, std::abs(std::sqrt(interpolated) - std::sqrt(exact)));
        }
        EXPECT_NEAR(area, 1, 1e-5);
        EXPECT_LT(worst, deviation);
        EXPECT_GT(worst, deviation / 10) << "the mesh is finer than it need be";
    }
}

TEST(Refinement, StopsAtItsLimitAndLeavesADarkMeshAlone) {
    EXPECT_LE(refined(unitSquare(), underLightAt({0, 0, 1}, 0)).triangleCount(), 4U * (32768 + 2));
    EXPECT_EQ(refined(unitSquare(), underLightAt({0, 0, 50}, 0.01F)).triangleCount(), 2U);
}

TEST(Refinement, AddsVerticesForHighlightsAndOnCurves) {
    Fineness fineness = underLightAt({0, 0, 1}, 0.01F);
    const std::size_t matte = refined(unitSquare(), fineness).triangleCount();
    Mesh curved = unitSquare();
    curved.normals[2] = {0.96F, 0, 0.28F};
    EXPECT_GT(refined(curved, fineness).triangleCount(), matte);
    fineness.highlightPeak = 1;
    fineness.highlightWidth = 0.1F;
    EXPECT_GT(refined(unitSquare(), fineness).triangleCount(), 4 * matte);
}

TEST(Refinement, PlacesTheLightsOnlyForAMeshThatStandsStill) {
    Frame frame;
    frame.lights = {{{}, {3, 2, 4}}};
    Draw draw;
    draw.mesh = std::make_shared<const Mesh>(unitSquare());
    draw.world = glm::scale(glm::mat4(1), {2, 2, 4});
    const std::shared_ptr<const Model> model = loadModel("phong");
    Fineness reused;
    findFineness(frame, draw, *model, 0.01F, reused);
    EXPECT_EQ(reused.lights.at(0).places, (std::vector{std::array{1.5F, 1.0F, 1.0F}}));

    draw.moves = true;
    Fineness moving;
    findFineness(frame, draw, *model, 0.01F, moving);
    EXPECT_GT(refined(*draw.mesh, moving).triangleCount(), 2U);
    draw.world = glm::rotate(glm::mat4(1), 0.7F, {1, 2, 3}) * draw.world;
    findFineness(frame, draw, *model, 0.01F, reused);
    EXPECT_EQ(reused, moving);
}

TEST(Refinement, KnowsTheWholeOrbitOfALight) {
    Scene scene;
    Node& light = scene.nodes.emplace_back();
    light.light.emplace();
    light.translation = {2, 1, 0};
    light.orbit.emplace();
    const std::vector<glm::vec3> places = frameAt(scene, 0).lightPaths.at(0);
    EXPECT_EQ(places, frameAt(scene, 3.3).lightPaths.at(0));
    for (const double seconds : {0.4, 5.1, 11.9}) {
        const glm::vec3 position = frameAt(scene, seconds).lights.front().position;
        EXPECT_TRUE(std::ranges::any_of(
            places, [&](const glm::vec3& place) { return glm::distance(place, position) < 0.14F; }));
    }
}

}  // namespace
}  // namespace shadelab
