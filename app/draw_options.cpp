#include "app/draw_options.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "io/scenes/scene_file.hpp"
#include "lab/renderers.hpp"
#include "render/checks.hpp"

namespace shadelab::app {
namespace {

constexpr int kMostThreads = 1024;

void moveCamera(Camera& camera, const std::string& text) {
    std::vector<float> numbers;
    for (const std::string_view piece : split(text, ',')) {
        const std::optional<double> number = parseNumber(trim(piece));
        if (!number || std::abs(*number) > 1e18) {
            throw InputError(fmt::format("--camera takes numbers, not \"{}\"", piece));
        }
        numbers.push_back(static_cast<float>(*number));
    }
    if (numbers.size() != 6 && numbers.size() != 7) {
        throw InputError("--camera takes X,Y,Z of the position, X,Y,Z of the target and, if wanted, fov_y");
    }
    camera.position = {numbers[0], numbers[1], numbers[2]};
    camera.target = {numbers[3], numbers[4], numbers[5]};
    camera.fovYDegrees = numbers.size() == 7 ? numbers[6] : camera.fovYDegrees;
    if (camera.position == camera.target || camera.fovYDegrees <= 0 || camera.fovYDegrees >= 180) {
        throw InputError("--camera needs a target apart from its position, and fov_y between 0 and 180");
    }
}

}  // namespace

void DrawOptions::addTo(std::vector<Argument>& arguments) {
    arguments.insert(
        arguments.end(),
        {{"--size", "The picture's size in pixels; by default the scene's own", &size, "WxH"},
         {"--msaa", "Samples for each pixel (1)", &msaa, "N"},
         {"--time", "The moment of the scene's animation (0)", &seconds, "SECONDS"},
         {"--camera", "Position, target and fov_y, in place of the scene's", &camera, "X,Y,Z,X,Y,Z[,FOV]"}});
    addDeviceTo(arguments);
}

void DrawOptions::addDeviceTo(std::vector<Argument>& arguments) {
    arguments.push_back(
        {"--renderer", "OpenGL, or the lab's SIMD rasterizer (gl)", &renderer, "", false, rendererNames()});
    arguments.push_back({"--device", kDeviceHelp, &device, "N|NAME"});
    arguments.push_back(
        {"--threads", "For the CPU renderer and llvmpipe; by default one for each core", &threads, "N"});
}

RendererKind DrawOptions::rendererKind() const {
    return rendererNamed(renderer);
}

std::unique_ptr<Renderer> DrawOptions::makeRenderer() const {
    if (threads < 0 || threads > kMostThreads) {
        throw InputError(
            fmt::format("--threads takes 1 to {}, or 0 for one a core, not {}", kMostThreads, threads));
    }
    return createRenderer(rendererKind(), threads, device);
}

Scene DrawOptions::openScene(const std::string& nameOrPath) const {
    Scene scene = loadScene(nameOrPath, size.empty() ? std::nullopt : std::optional(parseSize(size)));
    if (!camera.empty()) {
        moveCamera(scene.camera, camera);
    }
    return scene;
}

RenderSettings DrawOptions::settingsFor(const Scene& scene) const {
    if (msaa < 0) {
        throw InputError(fmt::format("--msaa takes a number of samples, not {}", msaa));
    }
    return {size.empty() ? scene.size : parseSize(size), std::max(msaa, 1)};
}

Technique DrawOptions::technique(const std::string& text) const {
    Technique parsed = parseTechnique(text);
    checkDrawable(parsed, rendererKind());
    return parsed;
}

}  // namespace shadelab::app
