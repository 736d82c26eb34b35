#include "measure/regression/check.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <memory>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/warning.hpp"
#include "io/files.hpp"
#include "report/check_report.hpp"
#include "report/html.hpp"

namespace shadelab::app {
namespace {

struct CheckArguments {
    std::string suite;
    bool update = false;
    std::vector<std::string> filters;
    std::string failures;
    std::string junit;
    std::string html;
    bool json = false;
    SuiteOverrides overrides;
    DrawOptions device;
};

void writeCheckReports(const CheckResult& result, const CheckArguments& arguments) {
    for (const std::string& change : driverChanges(result)) {
        warn(change);
    }
    print(arguments.json ? checkJson(result).dump() : "\n" + checkTally(result) + "\n");
    if (!arguments.junit.empty()) {
        writeFile(pathFromUtf8(arguments.junit), checkJunit(result));
    }
    if (!arguments.html.empty()) {
        writeFile(pathFromUtf8(arguments.html), checkHtml(result));
    }
}

ExitCode runCheck(const CheckArguments& arguments) {
    Suite suite = readSuite(pathFromUtf8(arguments.suite));
    filterSuite(suite, arguments.filters);
    overrideSuite(suite, arguments.overrides);
    for (const std::string& report : {arguments.junit, arguments.html}) {
        if (!report.empty()) {
            checkWritable(pathFromUtf8(report));
        }
    }

    const auto makeRenderer = [&](RendererKind kind) {
        DrawOptions device = arguments.device;
        device.renderer = rendererRow(kind).name;
        device.device = kind == RendererKind::Gl ? device.device : "";
        return device.makeRenderer();
    };
    CheckOptions options{makeRenderer, arguments.update, pathFromUtf8(arguments.failures)};
    if (!arguments.json) {
        options.onResult = [](const CaseResult& result) {
            print(caseText(result));
            std::fflush(stdout);
        };
    }
    const CheckResult result = checkSuite(suite, options);
    writeCheckReports(result, arguments);
    for (const CaseResult& one : result.cases) {
        if (one.status == CaseStatus::Error) {
            throw InputError(fmt::format("case \"{}\": {}", one.spec.name, one.problems.front()));
        }
    }
    return result.count(CaseStatus::Failed) > 0 ? ExitCode::CheckFailed : ExitCode::Done;
}

}  // namespace

Command checkCommand() {
    const auto arguments = std::make_shared<CheckArguments>();
    SuiteOverrides& overrides = arguments->overrides;
    return {"check",
            "Draw a suite of screenshots and compare each with its golden image",
            {{"SUITE", "The suite's JSON file", &arguments->suite, "FILE", true},
             {"--update", "Write the goldens instead of comparing with them", &arguments->update},
             {"--filter", "Run only cases whose name contains this; may be repeated", &arguments->filters,
              "TEXT"},
             {"--failures", "Where pictures of failed cases go (NAME-failures beside NAME.json)",
              &arguments->failures, "DIR"},
             {"--junit", "Write the results as JUnit XML", &arguments->junit, "FILE"},
             {"--html", "Write a self-contained report with the pictures", &arguments->html, "FILE"},
             {"--json", "Print JSON", &arguments->json},
             {"--size", "Draw every case at this size", &overrides.size, "WxH"},
             {"--msaa", "Draw every case with this many samples a pixel", &overrides.msaa, "N"},
             {"--time", "Draw every case at this moment", &overrides.seconds, "SECONDS"},
             {"--renderer", "Draw every case with this renderer", &overrides.renderer, "", false,
              rendererNames()},
             {"--max-flip", "Judge by mean FLIP alone, and any patch by three times this", &overrides.maxFlip,
              "X"},
             {"--device", kDeviceHelp, &arguments->device.device, "N|NAME"},
             {"--threads", "For the CPU renderer and llvmpipe; by default one for each core",
              &arguments->device.threads, "N"}},
            [arguments] { return runCheck(*arguments); }};
}

}  // namespace shadelab::app
