#include "measure/timing/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/path.hpp"
#include "core/size_text.hpp"
#include "core/text.hpp"
#include "export/web/bench_page.hpp"
#include "io/files.hpp"
#include "measure/profile/loop_cap.hpp"
#include "report/bench_json.hpp"
#include "report/comparison_report.hpp"
#include "report/html.hpp"
#include "scene/light_count.hpp"
#include "technique/post_chain.hpp"

namespace shadelab::app {
namespace {

struct BenchArguments {
    std::vector<std::string> inputs;
    std::vector<std::string> techniques;
    DrawOptions draw;
    double budget = PairedOptions().budgetSeconds;
    double precision = 100 * PairedOptions().precision;
    std::string sweepSizes;
    std::string sweepLights;
    std::string baseline;
    std::optional<double> failAbove;
    bool merge = false;
    bool json = false;
    std::string csv;
    std::string markdown;
    std::string html;
    std::string web;
};

struct SweepPoint {
    Scene scene;
    RenderSettings settings;
};

void checkBenchArguments(const BenchArguments& arguments) {
    const auto require = [](bool holds, const char* message) {
        if (!holds) {
            throw InputError(message);
        }
    };
    require(arguments.budget > 0, "--budget takes a number of seconds above 0");
    require(arguments.precision >= 0, "--precision takes a percentage of 0 or more");
    require(arguments.failAbove.value_or(0) >= 0, "--fail-above takes a percentage of 0 or more");
    require(!arguments.failAbove || !arguments.baseline.empty(), "--fail-above needs --baseline FILE");
    require(arguments.merge || arguments.inputs.size() == 1,
            "bench takes one scene; give each technique its own -t, or use --merge for saved results");
    require(arguments.sweepSizes.empty() || arguments.draw.size.empty(), "use either --size or --sweep-size");
    require(!arguments.merge ||
                (arguments.techniques.empty() && arguments.baseline.empty() && arguments.html.empty() &&
                 arguments.sweepSizes.empty() && arguments.sweepLights.empty()),
            "--merge times nothing, so it goes only with --json, --csv and --markdown");
    require(
        arguments.web.empty() ||
            (!arguments.merge && !arguments.json && arguments.baseline.empty() && arguments.csv.empty() &&
             arguments.markdown.empty() && arguments.html.empty() && arguments.sweepSizes.empty() &&
             arguments.sweepLights.empty()),
        "--web times nothing here, so it takes no sweep, baseline or other output; the page gives the JSON");
    if (!arguments.web.empty()) {
        arguments.draw.checkWebOutput(arguments.web);
    }
    for (const std::string& output : {arguments.csv, arguments.markdown, arguments.html}) {
        if (!output.empty()) {
            checkWritable(pathFromUtf8(output));
        }
    }
}

std::vector<std::string> namesToTime(const BenchArguments& arguments, const Scene& scene,
                                     std::span<const BenchResult> baseline) {
    const std::vector<std::string>& posts = arguments.draw.posts;
    std::vector<std::string> names = arguments.techniques;
    if (names.empty() && baseline.empty()) {
        return defaultBenchTechniques(scene, posts);
    }
    for (std::string& name : names) {
        name = withPosts(name, posts);
    }
    if (baseline.empty()) {
        return names;
    }
    if (names.empty()) {
        for (const TechniqueResult& result : baseline.front().results) {
            names.push_back(result.technique);
        }
    }
    const auto saved = [&](const std::string& name) { return findResult(baseline.front(), name) != nullptr; };
    if (std::none_of(names.begin(), names.end(), saved)) {
        throw InputError(fmt::format("{} has no result for {}", arguments.baseline, join(names, " or ")));
    }
    return names;
}

int parseLightCount(std::string_view text) {
    const double count = parseNumber(trim(text)).value_or(0);
    if (count < 1 || count > limits::kLights || count != std::floor(count)) {
        throw InputError(fmt::format("--sweep-lights takes whole numbers from 1 to {}, not \"{}\"",
                                     limits::kLights, text));
    }
    return static_cast<int>(count);
}

std::vector<SweepPoint> sweepPoints(const BenchArguments& arguments) {
    std::vector<SweepPoint> points;
    DrawOptions draw = arguments.draw;
    for (const std::string_view size : split(arguments.sweepSizes, ',')) {
        if (!arguments.sweepSizes.empty()) {
            draw.size = toString(parseSize(trim(size)));
        }
        const Scene scene = draw.openScene(arguments.inputs.front());  // A bare model is framed for its size.
        for (const std::string_view count : split(arguments.sweepLights, ',')) {
            points.push_back(
                {arguments.sweepLights.empty() ? scene : withLightCount(scene, parseLightCount(count)),
                 draw.settingsFor(scene)});
        }
    }
    return points;
}

std::vector<BenchResult> timeSweep(const BenchArguments& arguments, std::span<const BenchResult> baseline) {
    const std::vector<SweepPoint> points = sweepPoints(arguments);
    const std::vector<std::string> names = namesToTime(arguments, points.front().scene, baseline);
    std::vector<Technique> techniques;
    techniques.reserve(names.size());
    DrawOptions draw = arguments.draw;
    draw.posts.clear();  // The names have them.
    for (const std::string& name : names) {
        techniques.push_back(draw.technique(name, points.front().scene));
    }
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    for (const Technique& technique : techniques) {
        warnOfCappedLoops(*renderer, technique, frameAt(points.front().scene, arguments.draw.seconds),
                          points.front().settings);
    }
    finishEarlyOnInterrupt();
    ProgressLine progress;
    std::vector<BenchResult> runs;
    for (const SweepPoint& point : points) {
        const BenchOptions options{
            .sceneName = arguments.inputs.front(),
            .settings = point.settings,
            .startSeconds = arguments.draw.seconds,
            .keepImages = !arguments.html.empty(),
            .timing = {.budgetSeconds = arguments.budget / static_cast<double>(points.size()),
                       .precision = arguments.precision / 100,
                       .progress = progress.forPart(runs.size(), points.size())}};
        runs.push_back(runBench(*renderer, point.scene, techniques, options));
        for (std::size_t index = 0; index < names.size(); ++index) {
            runs.back().results[index].technique = names[index];  // Scripts look for their own spelling.
        }
        if (runs.back().conditions.interrupted) {
            runs.front().conditions.interrupted = true;  // It stands for the whole sweep.
            break;
        }
    }
    return runs;
}

/// Prints first, so that a file that cannot be written does not cost the results.
void deliverBench(const BenchArguments& arguments, const std::vector<Section>& sections, const Json& json,
                  const std::string& csv) {
    print(arguments.json ? json.dump() : toText(sections));
    if (!arguments.csv.empty()) {
        writeFile(pathFromUtf8(arguments.csv), csv);
    }
    if (!arguments.markdown.empty()) {
        writeFile(pathFromUtf8(arguments.markdown), toMarkdown(sections));
    }
}

ExitCode mergeBenchFiles(const BenchArguments& arguments) {
    std::vector<BenchResult> runs;
    for (const std::string& file : arguments.inputs) {
        const std::vector<BenchResult> saved = readBenchFile(pathFromUtf8(file));
        runs.insert(runs.end(), saved.begin(), saved.end());
    }
    const MergedRuns merged = mergeRuns(runs);
    deliverBench(arguments, {mergedSection(merged)}, mergedJson(merged), mergedCsv(merged));
    return ExitCode::Done;
}

ExitCode writeBenchPage(const BenchArguments& arguments) {
    const Scene scene = arguments.draw.openScene(arguments.inputs.front());
    std::vector<NamedTechnique> techniques;
    for (const std::string& name : namesToTime(arguments, scene, {})) {
        const Technique& technique =
            techniques.emplace_back(NamedTechnique{name, parseTechnique(name)}).technique;
        if (!whyNotInBrowser(technique)) {
            arguments.draw.tryUsersCode(frameAt(scene, 0), technique);
        }
    }
    const BenchOptions options{
        .sceneName = arguments.inputs.front(),
        .settings = arguments.draw.settingsFor(scene),
        .startSeconds = arguments.draw.seconds,
        .timing = {.budgetSeconds = arguments.budget, .precision = arguments.precision / 100}};
    const auto nextStep = [&](const std::string& name) {
        return "To export it:\n" + arguments.draw.exportCommand(arguments.inputs.front(), name);
    };
    writeFile(pathFromUtf8(arguments.web), benchPage(scene, techniques, options, {.nextStep = nextStep}));
    print(fmt::format("Open {} on the device to be measured.\n", printable(arguments.web)));
    return ExitCode::Done;
}

ExitCode benchScene(const BenchArguments& arguments) {
    std::vector<BenchResult> baseline;
    if (!arguments.baseline.empty()) {
        baseline = readBenchFile(pathFromUtf8(arguments.baseline));
    }
    const std::vector<BenchResult> runs = timeSweep(arguments, baseline);
    std::vector<Section> sections = benchSections(runs);
    Json json = benchJson(runs);
    std::vector<BaselineChange> changes;
    if (!baseline.empty()) {
        changes = compareWithBaseline(runs, baseline);
        sections.push_back(baselineSection(changes, arguments.failAbove));
        json.set("baseline", baselineJson(changes, arguments.failAbove));
    }
    deliverBench(arguments, sections, json, benchCsv(runs));
    if (!arguments.html.empty()) {
        writeFile(pathFromUtf8(arguments.html), benchHtml(runs));
    }
    if (runs.front().conditions.interrupted) {
        return ExitCode::Interrupted;
    }
    const auto fails = [&](const BaselineChange& change) { return change.fails(arguments.failAbove); };
    return std::any_of(changes.begin(), changes.end(), fails) ? ExitCode::CheckFailed : ExitCode::Done;
}

}  // namespace

Command benchCommand() {
    const auto given = std::make_shared<BenchArguments>();
    std::vector<Argument> arguments{
        {"SCENE",
         "A built-in name, a scene file, a model or an image shader; with --merge, files saved from --json",
         &given->inputs, "", true},
        {"-t,--technique",
         "A technique to time; the first is the reference (the baseline's, or a telling handful)",
         &given->techniques, "TECHNIQUE"},
        {"--budget", "The most time to spend on timing; the points of a sweep share it (10)", &given->budget,
         "SECONDS"},
        {"--precision", "Stop early once every interval is this tight; 0 spends the whole budget (1.5)",
         &given->precision, "PERCENT"},
        {"--sweep-size", "Time at each of these sizes: 256x256,512x512", &given->sweepSizes, "SIZES"},
        {"--sweep-lights", "Time with each of these numbers of lights: 1,4,16", &given->sweepLights,
         "COUNTS"},
        {"--baseline", "Compare frame times with a file saved from --json", &given->baseline, "FILE"},
        {"--fail-above", "Exit with 1 if a technique is surely slower than the baseline by more than this",
         &given->failAbove, "PERCENT"},
        {"--merge", "Time nothing: put saved results of several devices in one table", &given->merge},
        {"--json", "Print JSON instead of the table", &given->json},
        {"--csv", "Also write the results as CSV", &given->csv, "FILE"},
        {"--markdown", "Also write the tables as Markdown", &given->markdown, "FILE"},
        {"--html", "Also write a self-contained page with a chart and the images", &given->html, "FILE"},
        {"--web", "Time nothing here: write one page that runs the benchmark in a phone's browser",
         &given->web, "PAGE.html"}};
    given->draw.addTo(arguments);
    return {"bench", "Time techniques against each other, and measure what each loses", std::move(arguments),
            [given] {
                checkBenchArguments(*given);
                return given->merge         ? mergeBenchFiles(*given)
                       : given->web.empty() ? benchScene(*given)
                                            : writeBenchPage(*given);
            }};
}

}  // namespace shadelab::app
