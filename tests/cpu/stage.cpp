#include "tests/cpu/stage.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <numeric>

#include "measure/image/image_metrics.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::stage {
namespace {

Draw drawOf(Mesh mesh, const Material& material) {
    for (const glm::vec3& position : mesh.positions) {
        mesh.bounds.add(position);
    }
    const Bounds bounds = mesh.bounds;
    return {.mesh = std::make_shared<const Mesh>(std::move(mesh)), .material = material, .bounds = bounds};
}

}  // namespace

Renderer& renderer() {
    static const std::unique_ptr<Renderer> shared = createCpuRenderer(2);
    return *shared;
}

Image draw(const Frame& frame, std::string_view technique, const RenderSettings& settings) {
    return renderImage(renderer(), frame, parseTechnique(technique), settings);
}

FrameCounts count(const Frame& frame, std::string_view technique, const RenderSettings& settings) {
    return renderer().createPipeline(parseTechnique(technique), settings)->count(frame);
}

Frame parse(std::string_view json, double seconds) {
    return frameAt(parseScene(json), seconds);
}

Frame builtIn(std::string_view name, double seconds) {
    return frameAt(loadScene(name), seconds);
}

Frame emptyFrame() {
    return {.camera = {.position = {0, 0, 1}, .fovYDegrees = 90}, .encoding = Encoding::Linear};
}

Draw triangles(const std::vector<glm::vec3>& corners, const Material& material) {
    Mesh mesh;
    mesh.positions = corners;
    mesh.normals.assign(corners.size(), {0, 0, 1});
    mesh.indices.resize(corners.size());
    std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
    return drawOf(mesh, material);
}

Draw square(const Material& material, const std::function<void(Mesh&)>& edit) {
    Mesh mesh;
    mesh.positions = {{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}};
    mesh.normals.assign(4, {0, 0, 1});
    mesh.uvs = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    mesh.indices = {0, 1, 2, 0, 2, 3};
    edit(mesh);
    return drawOf(mesh, material);
}

Material glowing(const glm::vec3& color) {
    return {.emissive = color};
}

glm::dvec3 hitPlane(const Frame& frame, Size size, int x, int y, const glm::dvec3& point,
                    const glm::dvec3& normal) {
    const glm::dvec3 eye = frame.camera.position;
    const glm::dvec3 forward = glm::normalize(glm::dvec3(frame.camera.target) - eye);
    const glm::dvec3 right = glm::normalize(glm::cross(forward, glm::dvec3(frame.camera.up)));
    const double pixel = 2 * std::tan(glm::radians(frame.camera.fovYDegrees / 2.0)) / size.height;
    const glm::dvec3 ray = forward + right * ((x + 0.5 - size.width / 2.0) * pixel) -
                           glm::cross(right, forward) * ((y + 0.5 - size.height / 2.0) * pixel);
    return eye + ray * (glm::dot(point - eye, normal) / glm::dot(ray, normal));
}

int difference(const Rgba8& a, const Rgba8& b) {
    return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)});
}

int difference(const Rgba8& pixel, const glm::dvec3& linear) {
    const glm::vec3 color = linear;
    return difference(pixel, Rgba8{toByte(color.x), toByte(color.y), toByte(color.z)});
}

int difference(const Image& a, const Image& b) {
    const std::vector<PixelDifference> worst = worstPixels(a, b, 1);
    return worst.empty() ? 0 : worst[0].error;
}

double meanDifference(const Image& a, const Image& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.pixels.size(); ++i) {
        sum += difference(a.pixels[i], b.pixels[i]);
    }
    return sum / static_cast<double>(a.pixels.size());
}

int difference(const Image& image, const std::function<glm::dvec3(int x, int y)>& expected) {
    int worst = 0;
    int covered = 0;
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < image.size.width; ++x) {
            if (image.at(x, y).a == 255) {
                worst = std::max(worst, difference(image.at(x, y), expected(x, y)));
                ++covered;
            }
        }
    }
    return covered > 0 ? worst : 255;
}

}  // namespace shadelab::stage
