#pragma once

#include <memory>

#include "app/command.hpp"
#include "render/renderer.hpp"
#include "scene/scene.hpp"

namespace shadelab::app {

constexpr const char* kDeviceHelp = "A number or part of a name from shadelab info; by default the first";
constexpr const char* kSceneHelp =
    "A built-in scene (see shadelab list), a scene .json, or a model: .obj, .gltf, .glb, .ply, .stl";

/// The flags that every drawing command takes. The accessors throw InputError for a bad value.
struct DrawOptions {
    std::string size;
    int msaa = 1;
    double seconds = 0;
    std::string renderer = "gl";
    int threads = 0;
    std::string device;
    std::string camera;

    /// Appends --size, --msaa, --time, --renderer, --device, --threads and --camera, bound to this object.
    void addTo(std::vector<Argument>& arguments);
    /// Only --renderer, --device and --threads.
    void addDeviceTo(std::vector<Argument>& arguments);

    [[nodiscard]] RendererKind rendererKind() const;
    [[nodiscard]] std::unique_ptr<Renderer> makeRenderer() const;
    [[nodiscard]] Scene openScene(const std::string& nameOrPath) const;
    [[nodiscard]] RenderSettings settingsFor(const Scene& scene) const;
    /// Parses a technique and checks that the chosen renderer can draw it.
    [[nodiscard]] Technique technique(const std::string& text) const;
};

}  // namespace shadelab::app
