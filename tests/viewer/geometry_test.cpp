#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "app/viewer/state/camera_moves.hpp"
#include "app/viewer/state/layout.hpp"
#include "app/viewer/state/node_path.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::viewer {
namespace {

constexpr Size kWide{400, 200};

/// Where the renderers put a point, in the units of camera_moves.hpp.
glm::vec2 renderedPlace(const Camera& camera, const glm::vec3& point) {
    Frame frame;
    frame.camera = camera;
    const glm::vec4 clip = viewProjection(frame, kWide) * glm::vec4(point, 1);
    return {clip.x / clip.w * kWide.width / kWide.height / 2, -clip.y / clip.w / 2};
}

TEST(CameraMoves, DraggingRightByHalfTheHeightShowsTheLeftSide) {
    const Camera moved = orbited(Camera{{1, 2, 8}, {1, 2, 3}}, {0.5F, 0});
    EXPECT_LT(glm::distance(moved.position, glm::vec3(-4, 2, 3)), 1e-5F);
    EXPECT_EQ(moved.target, glm::vec3(1, 2, 3));
}

TEST(CameraMoves, OrbitStopsShortOfThePoleOfAnyUp) {
    const Camera camera{{5, 0, 0}, {0, 0, 0}, {0, 0, 2}};
    const Camera moved = orbited(camera, {0, 3});
    EXPECT_NEAR(moved.position.z, 5, 1e-2);
    EXPECT_GT(moved.position.x, 0);
    EXPECT_EQ(moved.up, camera.up);
}

TEST(CameraMoves, PanKeepsTheTargetUnderThePointer) {
    const Camera camera{{3, 2, 5}, {0, 1, 0}};
    EXPECT_LT(
        glm::distance(renderedPlace(panned(camera, {0.2F, -0.1F}), camera.target), glm::vec2(0.2F, -0.1F)),
        1e-5F);
}

TEST(CameraMoves, ZoomNeverReachesTheTargetOrInfinity) {
    for (const float step : {1.0F, -1.0F}) {
        Camera camera{{100, 0, 5}, {100, 0, 0}};
        for (int i = 0; i < 2000; ++i) {
            camera = zoomed(camera, step);
        }
        const float distance = glm::distance(camera.position, camera.target);
        EXPECT_TRUE(std::isnormal(distance));
        EXPECT_EQ(distance<5, step> 0);
    }
}

TEST(CameraMoves, PlacesPointsWhereTheRenderersDo) {
    const Camera camera{{3, 2, 5}, {0, 1, 0}, {0, 1, 0}, 55};
    EXPECT_LT(glm::distance(placeInPicture(camera, {1, -1, 0.5F}), renderedPlace(camera, {1, -1, 0.5F})),
              1e-5F);
    EXPECT_LT(placeInPicture(Camera(), {-1, 0, 9}).x, -1);
}

TEST(LightDragging, FollowsThePointerThroughParentsAndOrbits) {
    for (const LightType type : {LightType::Point, LightType::Directional}) {
        Node lamp{.translation = {1, 0, 0}, .light = Light{.type = type, .direction = {0, 0, -1}}};
        Node parent{.translation = {0, 0.5, 0}, .scale = {2, -1, 0.5}};
        if (type == LightType::Point) {
            lamp.orbit = Orbit();
            parent.rotation = rotationFromDegrees({20, 30, 40});
        }
        parent.children = {lamp};
        Scene scene{.nodes = {parent}};
        const auto place = [&] {
            return renderedPlace(scene.camera, lightHandles(scene, 2, scene.camera).at(0).position);
        };
        const glm::vec2 before = place();
        dragLight(scene, {0, 0}, 2, scene.camera, {0.05F, 0.02F});
        EXPECT_LT(glm::distance(place() - before, glm::vec2(0.05F, 0.02F)),
                  type == LightType::Point ? 1e-5F : 2e-3F);
    }
}

TEST(NodePaths, FramingCentresTheSelectedBranchAlone) {
    const Scene scene = parseScene(R"({"nodes": [{"mesh": {"shape": "cube"}, "translation": [10, 0, 0],
        "children": [{"mesh": {"shape": "cube"}, "translation": [0, 20, 0]}, {"light": {}, "translation": [0, 0, 7]}]}]})");
    const auto targetFor = [&](const NodePath& path) {
        return framingNode(scene, path, 0, {}, kWide).target;
    };
    EXPECT_LT(glm::distance(targetFor({0, 0}), glm::vec3(10, 20, 0)), 1e-3F);
    EXPECT_LT(glm::distance(targetFor({0, 1}), glm::vec3(10, 0, 7)), 1e-3F);
    EXPECT_LT(glm::distance(targetFor({4}), glm::vec3(10, 10, 0)), 1e-3F);
    EXPECT_EQ(nodeAt(scene, {0, 2}), nullptr);
}

TEST(Layout, GridCellsAreEqualApartAndInside) {
    for (const Size canvas : {Size{700, 640}, Size{1900, 300}, Size{301, 999}}) {
        for (std::size_t count = 1; count <= 9; ++count) {
            const std::vector<Tile> tiles = arrange({Mode::Grid, count}, canvas);
            ASSERT_EQ(tiles.size(), count);
            const Image white(tiles[0].picture.size, {255, 255, 255});
            const Image image = compose(tiles, canvas, [&](std::size_t) -> const Image& { return white; });
            EXPECT_EQ(std::count(image.pixels.begin(), image.pixels.end(), white.pixels[0]),
                      count * white.size.area());
            EXPECT_GE(white.size.width, white.size.height);
        }
    }
    EXPECT_EQ(arrange({Mode::Grid, 9}, {904, 904})[8].picture, (Rect{604, 604, {300, 300}}));
    EXPECT_EQ(arrange({Mode::Grid, 9}, {1, 1})[0].picture.size, (Size{1, 1}));
}

TEST(Layout, WipeSplitsOnePictureBetweenTwoTechniques) {
    const std::vector<Image> pictures = {Image({8, 2}, {10}), Image({8, 2}, {20}), Image({8, 2}, {30})};
    const Image image = compose(arrange({Mode::Wipe, 3, 0, 2, 0.25F}, {8, 2}), {8, 2},
                                [&](std::size_t technique) -> const Image& { return pictures[technique]; });
    EXPECT_EQ(image.at(1, 1).r, 10);
    EXPECT_EQ(image.at(2, 1).r, 30);
    EXPECT_EQ(image.at(7, 0).r, 30);
}

}  // namespace
}  // namespace shadelab::viewer
