#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "report/estimate_report.hpp"
#include "technique/post_chain.hpp"

namespace shadelab::app {
namespace {

struct EstimateArguments {
    std::string scene;
    std::vector<std::string> techniques;
    std::string gpu;
    DrawOptions draw;
    std::string baseline;
    std::optional<double> failAbove;
    bool skipsCompiler = false;
    bool json = false;
};

std::vector<std::string> namesToEstimate(const EstimateArguments& arguments, const Scene& scene,
                                         const std::optional<SavedEstimates>& baseline) {
    if (arguments.techniques.empty() && baseline) {
        return mapped(baseline->run.results, &TechniqueResult::technique);
    }
    return mapped(
        arguments.techniques.empty() ? std::vector{defaultTechniqueFor(scene)} : arguments.techniques,
        [&](const std::string& name) { return withPosts(name, arguments.draw.posts); });
}

ExitCode estimateScene(const EstimateArguments& arguments) {
    if (arguments.failAbove && (!(*arguments.failAbove >= 0) || arguments.baseline.empty())) {
        throw InputError(arguments.baseline.empty() ? "--fail-above needs --baseline FILE"
                                                    : "--fail-above takes a percentage of 0 or more");
    }
    const std::shared_ptr<const Gpu> gpu = loadGpu(arguments.gpu);
    std::optional<SavedEstimates> baseline;
    if (!arguments.baseline.empty()) {
        baseline.emplace(pathFromUtf8(arguments.baseline));
    }
    const Scene scene = arguments.draw.openScene(arguments.scene);
    const std::vector<std::string> names = namesToEstimate(arguments, scene, baseline);
    DrawOptions draw = arguments.draw;
    draw.posts.clear();  // The names have them.
    const std::vector<Technique> techniques =
        mapped(names, [&](const std::string& name) { return draw.technique(name, scene); });
    EstimateResult run = runEstimate(*draw.makeRenderer(), scene, techniques, gpu,
                                     {.sceneName = arguments.scene,
                                      .settings = draw.settingsFor(scene),
                                      .startSeconds = draw.seconds,
                                      .keepImages = false,
                                      .timing = {.progress = ProgressLine().forPart()}},
                                     !arguments.skipsCompiler);
    for (std::size_t index = 0; index < names.size(); ++index) {
        run.results[index].technique = names[index];  // Scripts look for their own spelling.
    }
    std::vector<Section> sections = estimateSections(run);
    Json json = estimateJson(run);
    std::vector<EstimateChange> changes;
    if (baseline) {
        changes = baseline->compare(run);
        sections.push_back(baselineSection(changes, arguments.failAbove));
        json.set("baseline", baselineJson(changes, arguments.failAbove));
    }
    print(arguments.json ? json.dump() : toText(sections));
    const auto fails = [&](const EstimateChange& change) { return change.fails(arguments.failAbove); };
    return std::ranges::any_of(changes, fails) ? ExitCode::CheckFailed : ExitCode::Done;
}

}  // namespace

Command estimateCommand() {
    const auto given = std::make_shared<EstimateArguments>();
    std::vector<Argument> arguments{
        {"SCENE", kSceneHelp, &given->scene, "", true},
        {"-t,--technique",
         "A technique to estimate; the first is the reference (the baseline's, or the scene's own)",
         &given->techniques, "TECHNIQUE"},
        {"--gpu", "A GPU of shadelab list, or the .json file of your own", &given->gpu, "NAME", true},
        {"--baseline", "Compare the estimates with a file saved from --json", &given->baseline, "FILE"},
        {"--fail-above", "Exit with 1 if an estimate is above the baseline's by more than this",
         &given->failAbove, "PERCENT"},
        {"--skip-compiler", "Do not ask AMD's compiler for its instructions and registers",
         &given->skipsCompiler},
        {"--json", "Print JSON instead of the table", &given->json}};
    given->draw.addTo(arguments);
    return {"estimate", "Estimate what techniques cost on a GPU that you do not have", std::move(arguments),
            [given] { return estimateScene(*given); }};
}

}  // namespace shadelab::app
