#pragma once

#include <string>
#include <string_view>

#include "core/shell.hpp"
#include "render/renderer.hpp"
#include "render/renderer_table.hpp"
#include "scenefile/scene_file.hpp"

namespace shadelab::viewer {

/// All that decides a picture, apart from the scene and the technique.
struct Shot {
    Camera camera;
    double seconds = 0;
    RenderSettings settings;
    RendererKind renderer = RendererKind::Gl;
    // For a shader, in place of the scene's own. See ShaderNode.
    std::optional<glm::vec2> mouse;
    std::optional<glm::vec2> click;
    std::map<std::string, Channel> channels;
    std::map<std::string, std::vector<float>> uniforms;
    std::map<std::string, std::string> bindings;
    std::string inputsFile;  ///< Where those two came from.
    std::vector<Channel> furtherGameFrames;

    bool operator==(const Shot&) const = default;
};

/// Gives the node the shot's mouse and inputs.
void applyShot(const Shot& shot, ShaderNode& node);

/// The `shadelab render` command that draws this very picture, when run from the working folder.
std::string commandLineFor(const std::string& scene, const Technique& technique, const Shot& shot,
                           Shell shell, const SceneOverrides& overrides = {});

}  // namespace shadelab::viewer
