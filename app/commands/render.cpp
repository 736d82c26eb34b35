#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "io/images/image_file.hpp"
#include "measure/profile/loop_cap.hpp"
#include "report/json.hpp"
#include "shadergen/sources/input_table.hpp"

namespace shadelab::app {
namespace {

struct RenderOptions {
    DrawOptions draw;
    std::string scene;
    std::string technique;
    std::string output;
    std::string view = "shaded";
    bool json = false;
};

Json renderJson(const Technique& technique, const RenderSettings& settings, const FrameCounts& counts) {
    const auto perPixel = [&](std::uint64_t total) {
        return counts.coveredPixels == 0
                   ? 0.0
                   : static_cast<double>(total) / static_cast<double>(counts.coveredPixels);
    };
    return Json::document({{"technique", toString(technique)},
                           {"size", toString(settings.size)},
                           {"msaa", settings.msaa},
                           {"covered_pixels", counts.coveredPixels},
                           {"lit_samples", counts.litSamples},
                           {"edge_pixels", counts.edgePixels},
                           {"regular_pixels", counts.regularPixels},
                           {"adaptive_pixels", counts.adaptivePixels},
                           {"interpolated_pixels", counts.interpolatedPixels},
                           {"lights_per_pixel", perPixel(counts.lightsKept)},
                           {"highlights_per_pixel", perPixel(counts.highlightsKept)}});
}

Json inputLineJson(const InputLine& line) {
    return Json::object(
        {{"file", line.file}, {"name", line.name}, {"value", line.value}, {"note", line.note}});
}

ExitCode runRender(const RenderOptions& options) {
    checkPngOutput(options.output);
    const Scene scene = options.draw.openScene(options.scene);
    const Technique technique = options.draw.technique(options.technique, scene);
    RenderSettings settings = options.draw.settingsFor(scene);
    settings.view = static_cast<DebugView>(choiceNamed(debugViews(), options.view, "view").value);
    const Frame frame = frameAt(scene, options.draw.seconds);
    if (frame.lights.empty() && !frame.environment.map && !frame.draws.empty() && showsLight(settings.view) &&
        !sceneTechniqueOf(technique).model->is<WholeShader>()) {
        warn("the scene has no lights, so only emissive materials show");
    }

    const std::unique_ptr<Renderer> renderer = options.draw.makeRenderer();
    const std::unique_ptr<Pipeline> pipeline = renderer->createPipeline(technique, settings);
    warnOfCappedLoops(*renderer, technique, frame, pipeline->settings());
    pipeline->catchUp(frame, ProgressLine().forPart());
    std::string report;
    if (options.json) {
        report = renderJson(technique, pipeline->settings(), pipeline->count(frame))
                     .set("inputs", Json::arrayOf(describeInputs(frame, technique), inputLineJson))
                     .dump();
    } else {
        pipeline->draw(frame);
    }
    writeFile(pathFromUtf8(options.output),
              encodePng(pipeline->read(), technique.keepAlpha == KeepAlpha::On));
    print(report);
    return ExitCode::Done;
}

}  // namespace

Command renderCommand() {
    const auto options = std::make_shared<RenderOptions>();
    std::vector<std::string> views;
    for (const Choice& view : debugViews()) {
        views.push_back(view.name);
    }
    Command command{
        "render",
        "Draw a scene to a PNG file",
        {{"SCENE", kSceneHelp, &options->scene, "", true},
         {"-t,--technique", "MODEL[,option=value]... (blinn-phong, or source for an image shader)",
          &options->technique, "T"},
         {"-o,--output", "The picture to write", &options->output, "OUT.png", true},
         {"--view", "A debug view in place of the lit scene; see shadelab list", &options->view, "VIEW",
          false, views},
         {"--json", "Print the counts of covered and lit pixels", &options->json}},
        [options] { return runRender(*options); }};
    options->draw.addTo(command.arguments);
    return command;
}

}  // namespace shadelab::app
