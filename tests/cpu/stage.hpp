#pragma once

#include <functional>
#include <string_view>

#include "cpu/cpu_renderer.hpp"

// Small scenes, and ways to draw and compare them.
namespace shadelab::stage {

/// Two threads, shared by the tests.
Renderer& renderer();

Image draw(const Frame& frame, std::string_view technique, const RenderSettings& settings = {{96, 96}});
FrameCounts count(const Frame& frame, std::string_view technique,
                  const RenderSettings& settings = {{96, 96}});

/// A scene given as JSON, or by a built-in name.
Frame parse(std::string_view json, double seconds = 0);
Frame builtIn(std::string_view name, double seconds = 0);

/// Linear, with no lights, seen from (0, 0, 1) with a right angle of view: in a square image the plane z = 0
/// spans -1 to 1.
Frame emptyFrame();

/// A draw of separate triangles whose normals are +Z.
Draw triangles(const std::vector<glm::vec3>& corners, const Material& material);
/// The square from -1 to 1 in x and y, with UVs from 0 to 1. `edit` may change the mesh.
Draw square(
    const Material& material, const std::function<void(Mesh&)>& edit = [](Mesh&) {});
Material glowing(const glm::vec3& color);

/// Where the ray through a pixel's centre meets a plane.
glm::dvec3 hitPlane(const Frame& frame, Size size, int x, int y, const glm::dvec3& point,
                    const glm::dvec3& normal);

/// The largest difference of a channel, from 0 to 255.
int difference(const Rgba8& a, const Rgba8& b);
int difference(const Rgba8& pixel, const glm::dvec3& linear);
int difference(const Image& a, const Image& b);
double meanDifference(const Image& a, const Image& b);
/// The largest difference of a linear image from what `expected` gives for each covered pixel.
int difference(const Image& image, const std::function<glm::dvec3(int x, int y)>& expected);

}  // namespace shadelab::stage
