#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "estimate/estimated_profile.hpp"
#include "io/files.hpp"
#include "measure/profile/loop_cap.hpp"
#include "report/profile_report.hpp"

namespace shadelab::app {
namespace {

struct ProfileArguments {
    std::string scene;
    std::string technique;
    std::string gpu;
    DrawOptions draw;
    double budget = ProfileOptions().budgetSeconds;
    bool json = false;
    std::string html;
};

ExitCode profileScene(const ProfileArguments& arguments) {
    if (arguments.budget <= 0) {
        throw InputError("--budget takes a number of seconds above 0");
    }
    if (!arguments.html.empty()) {
        checkWritable(pathFromUtf8(arguments.html));
    }
    const std::shared_ptr<const Gpu> gpu = arguments.gpu.empty() ? nullptr : loadGpu(arguments.gpu);
    const Scene scene = arguments.draw.openScene(arguments.scene);
    const Technique technique = arguments.draw.technique(arguments.technique, scene);
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    warnOfCappedLoops(*renderer, technique, frameAt(scene, arguments.draw.seconds),
                      arguments.draw.settingsFor(scene));
    ProgressLine progress;
    const ProfileOptions options{arguments.scene, arguments.draw.settingsFor(scene), arguments.draw.seconds,
                                 arguments.budget, progress.forPart()};
    const Profile profile = gpu ? estimateProfile(*renderer, scene, technique, gpu, options)
                                : runProfile(*renderer, scene, technique, options);
    print(arguments.json ? profileJson(profile).dump() : profileText(profile));
    if (!arguments.html.empty()) {
        writeFile(pathFromUtf8(arguments.html), profileHtml(profile));
    }
    return ExitCode::Done;
}

}  // namespace

Command profileCommand() {
    const auto given = std::make_shared<ProfileArguments>();
    std::vector<Argument> arguments{
        {"SCENE", kSceneHelp, &given->scene, "", true},
        {"-t,--technique", kOwnCodeHelp, &given->technique, "T"},
        {"--gpu", kGpuHelp, &given->gpu, "NAME"},
        {"--budget", "The time for the whole run (30)", &given->budget, "SECONDS"},
        {"--html", "Also write a self-contained page with the source and a heat map of the loops",
         &given->html, "FILE"},
        {"--json", "Print JSON instead of the annotated source", &given->json}};
    given->draw.addTo(arguments);
    return {"profile", "Say where a frame's time goes: by pass, and in your own GLSL by function and line",
            std::move(arguments), [given] { return profileScene(*given); }};
}

}  // namespace shadelab::app
