#include <gtest/gtest.h>

#include <random>

#include "scene/framing.hpp"
#include "scene/light_count.hpp"
#include "scene/scene.hpp"
#include "tests/support/scratch.hpp"

namespace shadelab {
namespace {

Node shapeNode(ShapeKind kind) {
    Node node;
    node.parts.push_back({std::make_shared<Mesh>(makeMesh(defaultShape(kind))), nullptr});
    return node;
}

Node lightAt(const glm::dvec3& position) {
    Node node;
    node.translation = position;
    node.light = Light{.ambient = glm::vec3(0.1F)};
    return node;
}

Scene sceneOf(std::vector<Node> nodes) {
    Scene scene;
    scene.nodes = std::move(nodes);
    return scene;
}

glm::dvec3 randomVector(std::mt19937& random, double reach) {
    std::uniform_real_distribution<double> any(-reach, reach);
    return {any(random), any(random), any(random)};
}

/// How far out the drawn vertices reach in clip space, along each axis.
glm::vec3 reachInClipSpace(const Frame& frame, Size size) {
    glm::vec3 reach(0);
    for (const Draw& draw : frame.draws) {
        for (const glm::vec3& position : draw.mesh->positions) {
            const glm::vec4 clip = viewProjection(frame, size) * draw.world * glm::vec4(position, 1);
            reach = glm::max(reach, glm::abs(glm::vec3(clip) / clip.w));
        }
    }
    return reach;
}

TEST(SceneGraph, RotatesAboutXThenYThenZ) {
    EXPECT_LT(glm::distance(rotationFromDegrees({90, 90, 0}) * glm::dvec3(0, 1, 0), {1, 0, 0}), 1e-12);
    EXPECT_LT(glm::distance(rotationFromDegrees({0, 90, 90}) * glm::dvec3(0, 0, 1), {0, 1, 0}), 1e-12);
    EXPECT_EQ(degreesFromRotation(rotationFromDegrees({10, -20, 30})), glm::dvec3(10, -20, 30));
}

TEST(SceneGraph, EulerAnglesGiveTheRotationBackEvenInGimbalLock) {
    std::mt19937 random(1);
    for (int i = 0; i < 300; ++i) {
        glm::dvec3 angles = randomVector(random, 360);
        angles.y = i % 3 == 0 ? angles.y : i % 3 == 1 ? 90 : -90 + 1e-8;
        const glm::dquat rotation = rotationFromDegrees(angles);
        const glm::dvec3 point = randomVector(random, 1);
        ASSERT_LT(glm::distance(rotationFromDegrees(degreesFromRotation(rotation)) * point, rotation * point),
                  1e-10);
    }
}

TEST(SceneGraph, NormalsPointOutOfNestedShearedAndMirroredCubes) {
    std::mt19937 random(2);
    for (int trial = 0; trial < 50; ++trial) {
        Node node = shapeNode(ShapeKind::Cube);
        bool mirrored = false;
        for (int level = 0; level < 3; ++level) {
            node.translation = randomVector(random, 3);
            node.rotation = rotationFromDegrees(randomVector(random, 180));
            node.scale = randomVector(random, 2);
            node.scale += 0.3 * glm::sign(node.scale);
            mirrored = mirrored != (node.scale.x * node.scale.y * node.scale.z < 0);
            node = Node{.children = {node}};
        }
        const Draw draw = frameAt(sceneOf({node}), 0).draws.at(0);
        ASSERT_EQ(draw.mirrored, mirrored);
        const glm::vec3 normal = glm::normalize(draw.normalMatrix * glm::vec3(0, 0, 1));
        ASSERT_NEAR(glm::dot(normal, glm::normalize(glm::vec3(draw.world[0]))), 0, 1e-4);
        ASSERT_NEAR(glm::dot(normal, glm::normalize(glm::vec3(draw.world[1]))), 0, 1e-4);
        ASSERT_GT(glm::dot(normal, glm::vec3(draw.world[2])), 0);
    }
}

TEST(SceneGraph, LightsFollowTheirParentsSpinAndOrbit) {
    Node parent;
    parent.translation = {3, 0, 0};
    parent.orbit = Orbit{{{0, 2, 0}, 90}, {1, 0, 0}};
    parent.spin = Turn{{0, 0, 1}, 90};
    parent.children = {lightAt({1, 0, 0})};
    const Scene scene = sceneOf({parent, lightAt({0, 0, 0})});
    const Frame frame = frameAt(scene, 1);
    EXPECT_LT(glm::distance(frame.lights[0].position, {1, 1, -2}), 1e-6);
    EXPECT_LT(glm::distance(frame.lights[0].direction, {0, 0, -1}), 1e-6);
    EXPECT_TRUE(frame.lights[0].moves);
    EXPECT_FALSE(frame.lights[1].moves);
    EXPECT_TRUE(isAnimated(scene));
    EXPECT_EQ(frameAt(scene, 4001).lights, frame.lights);
}

TEST(SceneGraph, ASolidIsCulledOnlyFromOutside) {
    const Scene scene = sceneOf({shapeNode(ShapeKind::Cube), shapeNode(ShapeKind::Plane)});
    EXPECT_TRUE(frameAt(scene, 0).draws[0].cullsBackFaces);
    EXPECT_FALSE(frameAt(scene, 0).draws[1].cullsBackFaces);
    EXPECT_FALSE(frameAt(scene, 0, {.position = {0, 0, 0.5F}}).draws[0].cullsBackFaces);
    EXPECT_TRUE(frameAt(scene, 0).lights.empty());
}

TEST(SceneGraph, TheDepthRangeIsTightFromOutsideAndModerateFromInside) {
    const Scene scene = sceneOf({shapeNode(ShapeKind::Cube)});
    const Frame outside = frameAt(scene, 0);
    EXPECT_NEAR(outside.nearPlane, 3.9, 0.09);
    EXPECT_NEAR(outside.farPlane, 6.1, 0.09);
    const Frame inside = frameAt(scene, 0, {.position = {0, 0, 0.5F}});
    EXPECT_LT(inside.nearPlane, 0.01);
    EXPECT_LT(inside.farPlane / inside.nearPlane, 2000);
}

TEST(SceneGraph, AnyUpVectorGivesAView) {
    for (const glm::vec3 up : {glm::vec3(0, 1, 0), glm::vec3(0, -3, 0), glm::vec3(0)}) {
        const Frame frame =
            frameAt(sceneOf({shapeNode(ShapeKind::Cube)}), 0, {.position = {0, 5, 0}, .up = up});
        EXPECT_NEAR(reachInClipSpace(frame, {64, 64}).x, 0.25 / std::tan(glm::radians(20.0)), 1e-5);
    }
}

TEST(Framing, ShowsAModelWholeAndLargeWhateverItsUnitsPlaceAndTheAspect) {
    std::mt19937 random(3);
    for (const double unit : {1e-30, 1e-3, 1.0, 1e6, 1e30}) {
        for (const Size size : {Size{512, 512}, Size{1600, 100}, Size{100, 1600}}) {
            Node model = shapeNode(ShapeKind::Cylinder);
            model.scale = unit * randomVector(random, 1);
            model.translation = unit * randomVector(random, 1e8);
            const Frame frame = frameAt(sceneAround(Node{.children = {model}}, size), 0);
            const glm::vec3 reach = reachInClipSpace(frame, size);
            SCOPED_TRACE(testing::Message() << unit << " at width " << size.width);
            EXPECT_NEAR(std::max(reach.x, reach.y), 0.88, 0.05);
            EXPECT_LT(reach.z, 1);
            EXPECT_NEAR(glm::determinant(frame.draws[0].normalMatrix), 0, 1);
            EXPECT_EQ(frame.lights.size(), 1U);
        }
    }
}

TEST(Framing, AModelsOwnLightReachesAsFarAsBefore) {
    Node model = shapeNode(ShapeKind::Cube);
    model.scale = glm::dvec3(100);
    Node lamp = lightAt({0, 0, 300});
    lamp.light->attenuation = {1, 0.5F, 2};
    const Frame frame = frameAt(sceneAround(Node{.children = {model, lamp}}, {64, 64}), 0);
    ASSERT_EQ(frame.lights.size(), 1U);
    const float distance = glm::length(frame.lights[0].position);
    EXPECT_NEAR(glm::dot(frame.lights[0].attenuation, {1, distance, distance * distance}), 180151, 1);
}

TEST(Framing, MovesTheCameraWithoutTurningIt) {
    Node cube = shapeNode(ShapeKind::Cube);
    cube.translation = {40, -3, 7};
    const Scene scene = sceneOf({cube});
    const Camera camera = framing(boundsOf(frameAt(scene, 0)), {.position = {1, 2, 3}}, {300, 100});
    EXPECT_LT(
        glm::distance(glm::normalize(camera.position - camera.target), glm::normalize(glm::vec3(1, 2, 3))),
        1e-5);
    EXPECT_NEAR(reachInClipSpace(frameAt(scene, 0, camera), {300, 100}).y, 0.88, 1e-3);
}

TEST(LightCount, KeepsTheTotalBrightnessAndTheMeshes) {
    Node holder = shapeNode(ShapeKind::Cube);
    holder.children = {lightAt({0, 3, 3}), lightAt({3, 0, 3})};
    const Scene scene = sceneOf({holder, lightAt({-3, 0, 3})});
    for (const std::size_t count : {1U, 2U, 3U, 7U, 256U}) {
        const Frame frame = frameAt(withLightCount(scene, static_cast<int>(count)), 0);
        ASSERT_EQ(frame.lights.size(), count);
        EXPECT_EQ(frame.draws.size(), 1U);
        glm::vec2 total(0);
        for (const PlacedLight& light : frame.lights) {
            total += glm::vec2(light.color.r, light.ambient.r);
            EXPECT_EQ(std::count(frame.lights.begin(), frame.lights.end(), light), 1);
        }
        EXPECT_LT(glm::distance(total, {3, 0.3F}), 1e-3);
    }
    EXPECT_TRUE(test::contains(test::refusalOf([&] { withLightCount(scene, 257); }), "256"));
    EXPECT_TRUE(test::contains(test::refusalOf([&] { withLightCount({}, 1); }), "no light"));
}

}  // namespace
}  // namespace shadelab
