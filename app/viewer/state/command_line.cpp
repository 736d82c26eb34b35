#include "app/viewer/state/command_line.hpp"

#include <fmt/core.h>

#include "core/size_text.hpp"
#include "scenefile/schema.hpp"

namespace shadelab::viewer {
namespace {

std::string notAFlag(const std::string& path) {
    return path.starts_with('-') ? "./" + path : path;
}

std::string flagsFor(const SceneOverrides& overrides, Shell shell) {
    std::string flags = overrides.environment.empty()
                            ? ""
                            : " --environment " + quoteFor(shell, notAFlag(overrides.environment));
    flags += overrides.showsEnvironment ? " --environment-visible" : "";
    for (const auto& [flag, number] : {std::pair("environment-intensity", overrides.environmentIntensity),
                                       {"environment-rotation", overrides.environmentRotation},
                                       {"exposure", overrides.exposure}}) {
        flags += number ? fmt::format(" --{}={}", flag, *number) : "";
    }
    const auto choice = [](const char* flag, auto value) {
        return value
                   ? fmt::format(" --{} {}", flag, schema::namesOf(*value)[static_cast<std::size_t>(*value)])
                   : "";
    };
    return flags + choice("tonemap", overrides.tonemap) + choice("up", overrides.up);
}

}  // namespace

void applyShot(const Shot& shot, ShaderNode& node) {
    node.mouse = shot.mouse.value_or(node.mouse);
    node.click = shot.click;
    node.furtherGameFrames = shot.furtherGameFrames.empty() ? node.furtherGameFrames : shot.furtherGameFrames;
    addInputs({.channels = shot.channels, .uniforms = shot.uniforms, .bindings = shot.bindings}, node);
}

std::string commandLineFor(const std::string& scene, const Technique& technique, const Shot& shot,
                           Shell shell, const SceneOverrides& overrides) {
    const Camera& camera = shot.camera;
    // Each number is the shortest that reads back as the same float.
    std::string command =
        fmt::format("shadelab render {} -t {} --size {} --camera={},{},{},{},{},{},{}",
                    quoteFor(shell, notAFlag(scene)), quoteFor(shell, notAFlag(toString(technique))),
                    toString(shot.settings.size), camera.position.x, camera.position.y, camera.position.z,
                    camera.target.x, camera.target.y, camera.target.z, camera.fovYDegrees);
    if (shot.seconds != 0) {
        command += fmt::format(" --time={}", shot.seconds);
    }
    if (shot.mouse) {
        command += fmt::format(" --mouse={},{}", shot.mouse->x, shot.mouse->y);
        command += shot.click ? fmt::format(",{},{}", shot.click->x, shot.click->y) : "";
    }
    command += shot.inputsFile.empty() ? "" : " --inputs " + quoteFor(shell, notAFlag(shot.inputsFile));
    const auto setting = [](const char* name, auto value) {
        return value ? fmt::format(",{}={}", name, schema::namesOf(*value)[static_cast<std::size_t>(*value)])
                     : "";
    };
    for (const auto& [key, channel] : shot.channels) {
        command +=
            " --channel " + quoteFor(shell, key + '=' + channel.source + setting("filter", channel.filter) +
                                                setting("wrap", channel.wrap));
    }
    if (shot.settings.msaa != 1) {
        command += fmt::format(" --msaa {}", shot.settings.msaa);
    }
    if (shot.settings.view != DebugView::Shaded) {
        command += " --view " + choiceFor(debugViews(), shot.settings.view).name;
    }
    if (shot.renderer != RendererKind::Gl) {
        command += " --renderer " + rendererRow(shot.renderer).name;
    }
    return command + flagsFor(overrides, shell) + " -o view.png";
}

}  // namespace shadelab::viewer
