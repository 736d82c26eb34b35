#include <fmt/core.h>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/shell.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "export/web/calibration_page.hpp"
#include "io/files.hpp"
#include "report/estimate_report.hpp"

namespace shadelab::app {
namespace {

struct CalibrateArguments {
    std::string output;
    std::string web;
    std::string name;
    DrawOptions draw;
    double budget = 20;
    bool json = false;
};

ExitCode calibrateDevice(const CalibrateArguments& arguments) {
    if (!(arguments.budget > 0)) {
        throw InputError("--budget takes a number of seconds above 0");
    }
    ProgressLine progress;
    const BenchOptions options{.sceneName = "kernels",
                               .settings = {!arguments.draw.size.empty() ? parseSize(arguments.draw.size)
                                            : arguments.web.empty()      ? Size{0, 0}
                                                                         : Size{512, 512}},
                               .timing = {.budgetSeconds = arguments.budget, .progress = progress.forPart()}};
    if (!arguments.web.empty()) {
        if (!arguments.output.empty() || arguments.json || !arguments.name.empty()) {
            throw InputError(
                "--web times nothing here, so it takes no other output and no name; the page saves the file");
        }
        arguments.draw.checkWebOutput(arguments.web);
        writeFile(pathFromUtf8(arguments.web),
                  calibrationPage(Calibration(*arguments.draw.makeRenderer(), options.settings.size, true),
                                  options));
        print(fmt::format("Open {} on the device to be measured.\n", printable(arguments.web)));
        return ExitCode::Done;
    }
    const std::string output = arguments.output.empty() && !arguments.json ? "gpu.json" : arguments.output;
    if (!output.empty()) {
        if (extensionOf(pathFromUtf8(output)) != ".json") {
            throw InputError("a GPU's file must end in .json, unlike " + output);
        }
        checkWritable(pathFromUtf8(output));
        // A slip of the arguments must not put it in place of a scene or a shader.
        if (std::filesystem::exists(pathFromUtf8(output)) &&
            readEarlierOutput(pathFromUtf8(output)).find("\"picoseconds\"") == std::string::npos) {
            throw InputError(output + " is no GPU's file, and would be lost; choose another name with -o");
        }
    }
    const CalibrationResult result = runCalibration(*arguments.draw.makeRenderer(), options, arguments.name);
    const std::string text = gpuFileText(result.gpu);
    print(arguments.json ? text : toText({calibrationSection(result)}));
    if (!output.empty()) {
        writeFile(pathFromUtf8(output), text);
        print(arguments.json
                  ? ""
                  : printable(fmt::format("\nOn any machine, estimate for this device with --gpu {}\n",
                                          quoteFor(nativeShell(), output))));
    }
    return ExitCode::Done;
}

}  // namespace

Command calibrateCommand() {
    const auto given = std::make_shared<CalibrateArguments>();
    std::vector<Argument> arguments{
        {"-o,--output", "The GPU's file to write (gpu.json)", &given->output, "FILE.json"},
        {"--name", "What reports are to call the device (its driver's name)", &given->name, "NAME"},
        {"--budget", "The most time to spend on timing (20)", &given->budget, "SECONDS"},
        {"--size", "The kernels' size in pixels; by default, enough to keep the device busy",
         &given->draw.size, "WxH"},
        {"--web", "Time nothing here: write one page that makes the file in a phone's browser", &given->web,
         "PAGE.html"},
        {"--json", "Print the file instead of the table", &given->json}};
    given->draw.addDeviceTo(arguments);
    return {"calibrate", "Time small kernels, and write a file that estimates for this device anywhere",
            std::move(arguments), [given] { return calibrateDevice(*given); }};
}

}  // namespace shadelab::app
