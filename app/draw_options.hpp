#pragma once

#include <memory>

#include "app/command.hpp"
#include "render/renderer.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::app {

constexpr const char* kDeviceHelp = "A number or part of a name from shadelab info; by default the first";
constexpr const char* kSceneHelp =
    "A built-in name (see shadelab list), a scene .json, a model (.obj, .gltf, .glb, .ply, .stl), an "
    "image shader (.frag, .fs, .glsl, Shadertoy's .json), or a preset (.glslp, .slangp)";

constexpr const char* kGpuHelp =
    "Time nothing: estimate for a GPU of shadelab list, or for the .json file of your own";
constexpr const char* kOwnCodeHelp = "Your own model or shader, with its options; an image shader needs none";

/// Reads the numbers between commas. Throws InputError, naming the flag.
std::vector<float> numbersOf(const char* flag, const std::string& text);

/// Prints to standard error what the inputs of a user's shaders got, unless that was said already.
void reportInputs(const Frame& frame, const Technique& technique);

/// A slip of the arguments must not put a picture in place of a scene or a model. Throws InputError.
void checkPngOutput(const std::string& path);

/// The flags that every drawing command takes. The accessors throw InputError for a bad value.
struct DrawOptions {
    std::string size;
    int msaa = 1;
    double seconds = 0;
    std::string renderer = "gl";
    int threads = 0;
    std::string device;
    std::string camera;
    std::string mouse;
    std::vector<std::string> channels;
    std::vector<std::string> posts;
    std::string inputs;
    std::vector<std::string> gameFrames;
    double maxFrameSeconds = 0;
    std::string environment;
    std::optional<double> environmentIntensity;
    std::optional<double> environmentRotation;
    bool showsEnvironment = false;
    std::string tonemap;
    std::optional<double> exposure;
    std::string up;

    /// Appends a flag for each of those, bound to this object.
    void addTo(std::vector<Argument>& arguments);
    /// Only --renderer, --device and --threads.
    void addDeviceTo(std::vector<Argument>& arguments);

    [[nodiscard]] RendererKind rendererKind() const;
    [[nodiscard]] std::unique_ptr<Renderer> makeRenderer() const;
    [[nodiscard]] SceneOverrides overrides() const;
    [[nodiscard]] Camera cameraIn(const Scene& scene) const;
    /// Whether the scene has metal with nothing to reflect.
    [[nodiscard]] bool hasDullMetal(const Scene& scene) const;
    /// Warns of a flag that the scene would be better with.
    void giveHints(const Scene& scene) const;
    [[nodiscard]] Scene openScene(const std::string& nameOrPath) const;
    /// The node with --input, --inputs, --mouse and --channel applied.
    [[nodiscard]] ShaderNode shaderInputs(ShaderNode node = {}) const;
    [[nodiscard]] RenderSettings settingsFor(const Scene& scene) const;
    /// Parses a technique, with --post after it, and checks that the chosen renderer can draw it.
    [[nodiscard]] Technique technique(const std::string& text) const;
    /// The same, with the scene's default for an empty text. It also says what a user's shader gets of the
    /// scene.
    [[nodiscard]] Technique technique(const std::string& text, const Scene& scene) const;
    /// The command that exports a technique, with any --post in its name, for this scene as it is drawn here.
    [[nodiscard]] std::string exportCommand(const std::string& scene, const std::string& technique) const;
    /// For --web. Throws InputError.
    void checkWebOutput(const std::string& path) const;
    /// Has the driver compile a user's code that is about to be written out. Throws InputError for a fault.
    void tryUsersCode(Frame frame, Technique technique) const;
};

}  // namespace shadelab::app
