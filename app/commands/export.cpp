#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "export/shader_export.hpp"

namespace shadelab::app {
namespace {

struct ExportOptions {
    DrawOptions draw;
    std::string scene = "knot";
    std::string technique;
    std::string folder;
    std::string glsl = "330";
};

// Only a driver can tell whether a user's code compiles.
void tryUsersCode(const ExportOptions& options, Frame frame, const Technique& technique) {
    if (!eitherModel(technique, [](const Model& model) { return model.source || model.isShader; })) {
        return;
    }
    if (options.glsl == "300es" && !frame.shader.shader) {
        warn(
            "your model is copied as it is, and was compiled only as desktop GLSL. GLSL ES does not turn int "
            "into float, so write max(0.0, x) for max(0, x), and check the result with glslangValidator");
    }
    frame.seconds = 0;  // So that no buffers have to catch up.
    try {
        renderImage(*options.draw.makeRenderer(), frame, technique, {{8, 8}});
    } catch (const DeviceError& error) {
        warn(std::string("your model was not compiled before export: ") + error.what());
    }
}

ExitCode runExport(const ExportOptions& options) {
    const Scene scene = options.draw.openScene(options.scene);
    if (options.technique.empty() && imageShaderOf(scene) == nullptr) {
        throw InputError(
            "--technique is required, unless the scene is an image shader; see shadelab export --help");
    }
    const Technique technique = options.draw.technique(options.technique, scene);
    const Frame frame = frameAt(scene, options.draw.seconds);
    tryUsersCode(options, frame, technique);
    const Dialect dialect = options.glsl == "300es" ? Dialect::Glsl300Es
                            : options.glsl == "410" ? Dialect::Glsl410
                                                    : Dialect::Glsl330;
    for (const std::filesystem::path& file : exportShaders(
             frame, options.draw.settingsFor(scene).size, technique, dialect, pathFromUtf8(options.folder))) {
        print(printable(toUtf8(file)) + "\n");
    }
    return ExitCode::Done;
}

}  // namespace

Command exportCommand() {
    const auto options = std::make_shared<ExportOptions>();
    Command command{
        "export",
        "Write a technique as standalone shaders, with its look-up textures and a list of inputs",
        {{"SCENE", "The shaders fit its lights and materials (knot: one point light, no textures)",
          &options->scene},
         {"-t,--technique", "MODEL[,option=value]...; an image shader needs none", &options->technique, "T"},
         {"-o,--output", "The folder to write into", &options->folder, "DIR", true},
         {"--glsl", "The language version (330)", &options->glsl, "", false, {"330", "410", "300es"}}},
        [options] { return runExport(*options); }};
    options->draw.addTo(command.arguments);
    return command;
}

}  // namespace shadelab::app
