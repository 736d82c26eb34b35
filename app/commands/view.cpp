#include "app/draw_options.hpp"
#include "core/error.hpp"

#ifdef SHADELAB_HAS_VIEWER
#include "app/viewer/viewer.hpp"
#include "core/size_text.hpp"
#include "scenefile/scene_file.hpp"
#endif

namespace shadelab::app {
namespace {

struct ViewOptions {
    DrawOptions draw;
    std::string scene;
    std::vector<std::string> techniques;
    std::optional<double> uiScale;
    std::string pictureSize;
    std::string gpu;
};

#ifdef SHADELAB_HAS_VIEWER

viewer::Opening openingFor(const ViewOptions& options) {
    viewer::Opening opening{options.scene.empty() ? "knot" : options.scene};
    // The document is the scene as its file has it; --camera, --mouse and --channel belong to the view.
    opening.overrides = options.draw.overrides();
    opening.scene = loadScene(opening.source, std::nullopt, opening.overrides);
    for (const std::string& text :
         options.techniques.empty() ? std::vector<std::string>(1) : options.techniques) {
        opening.techniques.push_back(options.draw.technique(text, opening.scene));
    }
    if (options.techniques.empty() && options.scene.empty()) {
        opening.techniques.push_back(options.draw.technique("fast-fake"));
    }
    options.draw.giveHints(opening.scene);
    const ShaderNode given = options.draw.shaderInputs();
    opening.shot = {
        options.draw.cameraIn(opening.scene),
        options.draw.seconds,
        options.draw.settingsFor(opening.scene),
        options.draw.rendererKind(),
        options.draw.mouse.empty() && given.mouse == glm::vec2(0) ? std::nullopt : std::optional(given.mouse),
        given.click,
        given.channels,
        given.uniforms,
        given.bindings,
        options.draw.inputs,
        given.furtherGameFrames};
    opening.gpu = options.gpu.empty() ? nullptr : loadGpu(options.gpu);
    if (!options.pictureSize.empty()) {
        opening.fixedSize = parseSize(options.pictureSize);
    }
    return opening;
}

ExitCode runView(const ViewOptions& options) {
    if (options.uiScale && !(*options.uiScale >= 0.5 && *options.uiScale <= 4)) {
        throw InputError("--ui-scale takes a number from 0.5 to 4");
    }
    if (!options.draw.device.empty()) {
        throw InputError(
            "view draws on the device of its display, so --device cannot choose one; on Linux, set DRI_PRIME "
            "or __NV_PRIME_RENDER_OFFLOAD");
    }
    viewer::WindowOptions window;
    window.size = options.draw.size.empty() ? std::nullopt : std::optional(parseSize(options.draw.size));
    window.scale = options.uiScale;
    window.createCpuRenderer = [cpu = options.draw]() mutable {
        cpu.renderer = "cpu";
        return cpu.makeRenderer();
    };
    viewer::runViewer(openingFor(options), window);
    return ExitCode::Done;
}

#else

ExitCode runView(const ViewOptions& /*options*/) {
    throw InputError(
        "this shadelab was built without the viewer (SHADELAB_VIEWER=OFF); "
        "`shadelab render SCENE -o OUT.png` draws without a window");
}

#endif

}  // namespace

Command viewCommand() {
    const auto options = std::make_shared<ViewOptions>();
    Command command{
        "view",
        "Compare techniques in a window, edit the scene, and reload shaders as you save them",
        {{"SCENE", std::string(kSceneHelp) + " (knot)", &options->scene},
         {"-t,--technique", "Repeat it for up to nine; the first is the reference", &options->techniques,
          "T"},
         {"--picture-size", "Draw and time at this size, scaled to fit the window", &options->pictureSize,
          "WxH"},
         {"--gpu", "Also show estimates for a GPU of shadelab list, or for your own file", &options->gpu,
          "NAME"},
         {"--ui-scale", "The size of the panels; by default the screen's own scale", &options->uiScale, "X"}},
        [options] { return runView(*options); }};
    options->draw.addTo(command.arguments);
    for (Argument& argument : command.arguments) {
        argument.help = argument.names == "--size" ? "The window's size in pixels" : argument.help;
    }
    return command;
}

}  // namespace shadelab::app
