#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "export/export_folder.hpp"
#include "export/hosts/host_table.hpp"
#include "export/shader_export.hpp"

namespace shadelab::app {
namespace {

struct ExportOptions {
    DrawOptions draw;
    std::string scene = "knot";
    std::string technique;
    std::string folder;
    std::string glsl;
    std::string host;
    bool fixedInputs = false;
};

ExitCode runExport(const ExportOptions& options) {
    if (!options.host.empty() && !options.glsl.empty()) {
        throw InputError("a host has its own version of GLSL, so --host takes no --glsl");
    }
    const Scene scene = options.draw.openScene(options.scene);
    if (options.technique.empty() && options.draw.posts.empty() && effectOf(scene) == nullptr) {
        throw InputError(
            "--technique is required, unless the scene is an image shader; see shadelab export --help");
    }
    Technique technique = options.draw.technique(options.technique, scene);
    technique.fixedInputs = options.fixedInputs ? FixedInputs::On : technique.fixedInputs;
    const Frame frame = frameAt(scene, options.draw.seconds);
    options.draw.tryUsersCode(frame, technique);
    if (options.draw.msaa > 1) {
        warn(
            "--msaa is no part of an export: its page draws one sample for each pixel, and an engine chooses "
            "its own");
    }
    if (!options.host.empty()) {
        const std::filesystem::path folder = pathFromUtf8(options.folder);
        OutputFolder output = openExportFolder(folder);
        const std::string notes =
            exportForHost(findExportHost(options.host),
                          {frame, options.draw.settingsFor(scene).size, technique, folder, output.sink()});
        output.write();
        print(printable(notes));
        return ExitCode::Done;
    }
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
        "Write a technique as standalone shaders, with their inputs and a page that plays them",
        {{"SCENE", "The shaders fit its lights and materials (knot: one point light, no textures)",
          &options->scene},
         {"-t,--technique", "MODEL[,option=value]...; an image shader needs none", &options->technique, "T"},
         {"-o,--output", "The folder to write into", &options->folder, "DIR", true},
         {"--host", "Write for this program instead", &options->host, "", false, namesOfRows(exportHosts())},
         {"--fixed-inputs", "Bake a preset's parameters into its code", &options->fixedInputs},
         {"--glsl", "The language version (330)", &options->glsl, "", false, {"330", "410", "300es"}}},
        [options] { return runExport(*options); }};
    options->draw.addTo(command.arguments);
    return command;
}

}  // namespace shadelab::app
