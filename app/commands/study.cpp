#include "studies/study.hpp"

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/path.hpp"

namespace shadelab::app {
namespace {

struct StudyArguments {
    DrawOptions draw;
    std::string name;
    std::string folder;
    bool quick = false;
};

studies::StudyOptions studyOptionsFrom(const StudyArguments& arguments) {
    constexpr double kQuickBudgetSeconds = 1.5;
    const DrawOptions& draw = arguments.draw;
    const RenderSettings asked = draw.settingsFor({});
    studies::StudyOptions options{.seconds = draw.seconds, .threads = draw.threads};
    options.budgetSeconds = arguments.quick ? kQuickBudgetSeconds : options.budgetSeconds;
    options.size = draw.size.empty() ? std::nullopt : std::optional(asked.size);
    options.msaa = draw.msaa == 0 ? std::nullopt : std::optional(asked.msaa);
    return options;
}

ExitCode runStudies(const StudyArguments& arguments) {
    const std::vector<std::string> names =
        arguments.name == "all" ? studies::studyNames() : std::vector{arguments.name};
    const std::filesystem::path folder = pathFromUtf8(arguments.folder);
    for (const std::string& name : names) {
        studies::checkStudyFolder(name, folder);
    }
    studies::StudyOptions options = studyOptionsFrom(arguments);
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    for (const std::string& name : names) {
        const studies::StudyResult result = [&] {
            ProgressLine line;
            options.progress = line.forPart();
            return studies::runStudy(name, *renderer, options);
        }();
        print((name == names.front() ? "" : "\n") + studies::toText(result));
        studies::writeStudy(result, folder);
    }
    return ExitCode::Done;
}

}  // namespace

Command studyCommand() {
    const auto arguments = std::make_shared<StudyArguments>();
    DrawOptions& draw = arguments->draw;
    draw.msaa = 0;
    std::vector<std::string> names = studies::studyNames();
    names.emplace_back("all");
    Command command{"study",
                    "Rerun a paper's experiments, and see which of its claims hold here",
                    {{"NAME", "The paper", &arguments->name, "", true, names},
                     {"-o,--output", "The folder for the figures, NAME.md and NAME.json", &arguments->folder,
                      "DIR", true},
                     {"--quick", "Time more briefly, which widens the intervals", &arguments->quick},
                     {"--size", "The size of every picture; by default each scene's own", &draw.size, "WxH"},
                     {"--msaa", "Samples for each pixel; by default the paper's", &draw.msaa, "N"},
                     {"--time", "The moment of the scenes' animation (0)", &draw.seconds, "SECONDS"}},
                    [arguments] { return runStudies(*arguments); }};
    draw.addDeviceTo(command.arguments);
    return command;
}

}  // namespace shadelab::app
