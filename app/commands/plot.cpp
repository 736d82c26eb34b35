#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "report/lobe_report.hpp"

namespace shadelab::app {
namespace {

struct PlotArguments {
    std::vector<std::string> techniques;
    std::string output;
    std::string csv;
    std::string sweep = "light";
    double incidence = LobeSettings().incidenceDegrees;
    double shininess = Material().shininess;
    double roughness = 0.4;
    double metallic = 0;
    std::optional<double> diffuse;
    double specular = 1;
    DrawOptions draw;
};

LobeSettings lobeSettingsFrom(const PlotArguments& arguments) {
    LobeSettings settings;
    settings.sweep = arguments.sweep == "light"    ? LobeSweep::Light
                     : arguments.sweep == "viewer" ? LobeSweep::Viewer
                                                   : LobeSweep::Normal;
    settings.incidenceDegrees = arguments.incidence;
    settings.material.shininess = static_cast<float>(arguments.shininess);
    settings.material.roughness = static_cast<float>(arguments.roughness);
    settings.material.metallic = static_cast<float>(arguments.metallic);
    settings.material.diffuse = glm::vec3(static_cast<float>(arguments.diffuse.value_or(0)));
    settings.material.specular = glm::vec3(static_cast<float>(arguments.specular));
    return settings;
}

std::vector<Technique> techniquesToPlot(const PlotArguments& arguments) {
    std::vector<Technique> techniques;
    for (const std::string& text : arguments.techniques) {
        techniques.push_back(arguments.draw.technique(text));
        if (const std::vector<std::string> unseen = optionsOutsideLobe(techniques.back()); !unseen.empty()) {
            warn(fmt::format("{}: a lobe does not show the effect of {}", text, join(unseen, ", ")));
        }
    }
    // An approximation on its own is set against what it approximates.
    if (techniques.size() == 1) {
        const Technique exact = withExactLobe(techniques.front());
        if (toString(exact) != toString(techniques.front())) {
            techniques.insert(techniques.begin(), exact);
        }
    }
    return techniques;
}

ExitCode runPlot(const PlotArguments& arguments) {
    const std::filesystem::path output = pathFromUtf8(arguments.output);
    if (const std::string extension = extensionOf(output); !extension.empty() && extension != ".svg") {
        throw InputError(fmt::format("plot writes SVG, so {} should end in .svg", arguments.output));
    }
    checkWritable(output);
    if (!arguments.csv.empty()) {
        checkWritable(pathFromUtf8(arguments.csv));
    }
    const std::vector<Technique> techniques = techniquesToPlot(arguments);
    LobeSettings settings = lobeSettingsFrom(arguments);
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    Lobes lobes = sampleLobes(*renderer, techniques, settings);
    const auto isBlack = [](const Lobes::Curve& curve) { return extremeOf(curve.samples).value == 0; };
    if (!arguments.diffuse && std::all_of(lobes.curves.begin(), lobes.curves.end(), isBlack)) {
        settings.material.diffuse = glm::vec3(1.0F);
        lobes = sampleLobes(*renderer, techniques, settings);
    }
    writeFile(output, toSvg(lobeFigure(lobes)));
    if (!arguments.csv.empty()) {
        writeFile(pathFromUtf8(arguments.csv), toCsv(lobeValues(lobes)));
    }
    print(toText(lobeSummary(lobes)));
    return ExitCode::Done;
}

}  // namespace

Command plotCommand() {
    const auto arguments = std::make_shared<PlotArguments>();
    return {
        "plot",
        "Plot techniques' lobes and their error against angle, from the real shaders",
        {{"-t,--technique", "A technique to plot; may be repeated, and the first is the reference",
          &arguments->techniques, "T", true},
         {"-o,--output", "The SVG file to write", &arguments->output, "FILE", true},
         {"--csv", "Also write the samples as CSV", &arguments->csv, "FILE"},
         {"--sweep",
          "What turns from -90 to 90 degrees (light)",
          &arguments->sweep,
          "",
          false,
          {"light", "viewer", "normal"}},
         {"--incidence", "The angle from the normal of what stays fixed (30)", &arguments->incidence,
          "DEGREES"},
         {"--shininess", "The material's exponent (32)", &arguments->shininess, "N"},
         {"--roughness", "The material's roughness, from 0 to 1 (0.4)", &arguments->roughness, "X"},
         {"--metallic", "How metallic the material is, from 0 to 1 (0)", &arguments->metallic, "X"},
         {"--diffuse", "The diffuse grey (0, or 1 if nothing has a highlight)", &arguments->diffuse, "X"},
         {"--specular", "The specular grey (1)", &arguments->specular, "X"},
         {"--renderer", "What runs the shaders (gl)", &arguments->draw.renderer, "", false, rendererNames()}},
        [arguments] { return runPlot(*arguments); }};
}

}  // namespace shadelab::app
