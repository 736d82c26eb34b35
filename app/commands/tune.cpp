#include "tune/tune.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/draw_options.hpp"
#include "app/platform.hpp"
#include "app/progress_line.hpp"
#include "core/error.hpp"
#include "core/path.hpp"
#include "core/shell.hpp"
#include "core/text.hpp"
#include "estimate/gpu.hpp"
#include "export/export_folder.hpp"
#include "export/finalists.hpp"
#include "export/hosts/host_renderer.hpp"
#include "export/tuned_files.hpp"
#include "export/web/bench_page.hpp"
#include "io/files.hpp"
#include "measure/profile/loop_cap.hpp"
#include "render/checks.hpp"
#include "report/html.hpp"
#include "report/tune_report.hpp"

namespace shadelab::app {
namespace {

struct TuneArguments {
    std::string scene;
    std::string reference;
    DrawOptions draw;
    double maxFlip = 0;
    std::optional<double> maxFlipPatch;
    double budget = TuneOptions().budgetSeconds;
    int views = TuneOptions().views;
    bool singlePass = false;
    bool keepsSource = false;
    bool fixedInputs = false;
    bool ignoresAlpha = false;
    bool hdr = false;
    std::vector<std::string> ranges;
    bool json = false;
    std::string exportFolder;
    std::string html;
    std::string web;
    std::string host;
    std::string gpu;
    std::vector<std::string> typed;
};

std::map<std::string, ValueRange> parseRanges(const std::vector<std::string>& texts) {
    std::map<std::string, ValueRange> ranges;
    for (const std::string& text : texts) {
        const std::vector<std::string_view> sides = split(text, '=');
        const std::vector<std::string_view> ends = split(sides.back(), ':');
        const std::optional<double> low = parseNumber(trim(ends.front()));
        const std::optional<double> high = parseNumber(trim(ends.back()));
        if (sides.size() != 2 || ends.size() != 2 || !low || !high || *low > *high) {
            throw InputError(fmt::format(
                "--range takes NAME=LO:HI with LO at most HI, such as fog=0:2, not \"{}\"", text));
        }
        ranges[std::string(trim(sides.front()))] = {*low, *high};
    }
    return ranges;
}

void checkTuneArguments(const TuneArguments& arguments) {
    constexpr int kMostViews = 32;
    if (arguments.maxFlip < 0 || arguments.maxFlip > 1) {
        throw InputError("--max-flip takes a number from 0 to 1, such as 0.03");
    }
    if (arguments.maxFlipPatch && (*arguments.maxFlipPatch < 0 || *arguments.maxFlipPatch > 1)) {
        throw InputError("--max-flip-patch takes a number from 0 to 1, such as 0.09");
    }
    if (arguments.budget <= 0) {
        throw InputError("--budget takes a number of seconds above 0");
    }
    if (arguments.views < 1 || arguments.views > kMostViews) {
        throw InputError(fmt::format("--views takes a whole number from 1 to {}", kMostViews));
    }
    if (arguments.singlePass && arguments.keepsSource) {
        throw InputError(
            "--single-pass only edits the source, and --keep-source never does; use one of them");
    }
    if (!arguments.host.empty() && !arguments.web.empty()) {
        throw InputError("--web times the lab's own passes, which a host may not run; use --web or --host");
    }
    if (arguments.hdr && arguments.keepsSource) {
        throw InputError(
            "a rate keeps no values above 1, so --hdr only edits the source; leave out --keep-source");
    }
    if (!arguments.html.empty()) {
        checkWritable(pathFromUtf8(arguments.html));
    }
    if (!arguments.web.empty()) {
        arguments.draw.checkWebOutput(arguments.web);
    }
}

void exportDropIn(const TuneResult& result, const UserCode* code, const std::filesystem::path& folder,
                  const FileSink& sink) {
    if (!result.dropInSource.edits.empty()) {
        exportTunedFiles(*code, result.dropInSource, folder / kDropInFolder, sink);
    }
}

/// Writes the winner, and each of `offered` that a page can time, whose names then say where their code is.
/// Returns what to tell the user.
std::string exportTuned(const TuneResult& result, const UserCode* code, const Frame& frame, Size size,
                        const std::filesystem::path& folder, std::vector<NamedTechnique>& offered) {
    OutputFolder output = openExportFolder(folder);
    std::string notes =
        exportTunedForLab({frame, size, result.bestTechnique, folder, output.sink()}, code, result.source);
    exportDropIn(result, code, folder, output.sink());
    std::size_t count = 0;
    for (auto& [name, technique] : offered) {
        if (!whyNotInBrowser(technique)) {
            const std::filesystem::path place = finalistFolder(folder, ++count);
            technique =
                exportFinalist(technique, code, result.source.texts, frame, size, place, output.sink());
            name = toString(technique);
            notes += fmt::format("The page's {} is in {}.\n", name, toUtf8(place));
        }
    }
    output.write();
    return notes;
}

/// The winner takes the name of the file that holds it. Returns what to tell the user.
std::string nameWinner(const ExportHost& host, const std::filesystem::path& folder, const ShaderNode& node,
                       TuneResult& result) {
    const std::string path = toUtf8(folder / host.fileFor(result.bestTechnique, node));
    result.pareto.back().technique = path;
    return fmt::format("{} holds {}.\n", path, std::exchange(result.best.technique, path));
}

/// The command as it was typed, with more flags.
std::string commandWith(const TuneArguments& arguments, const std::string& flags, bool keepsWeb) {
    std::string command = "shadelab tune" + flags;
    for (std::size_t index = 1; index < arguments.typed.size(); ++index) {
        const std::string& word = arguments.typed[index];
        if (word == "--web" && !keepsWeb) {
            ++index;
        } else if (keepsWeb || !word.starts_with("--web=")) {
            command.append(" ").append(quoteFor(nativeShell(), word));
        }
    }
    return command;
}

/// The same command, for the host that the shader came from. Empty if there is none.
std::string commandForHome(const TuneArguments& arguments, const ExportHost* home) {
    return home == nullptr
               ? ""
               : fmt::format("For a winner that {} can run:\n  {}\n", home->name,
                             commandWith(arguments,
                                         fmt::format(" --host {}{}", home->name,
                                                     arguments.exportFolder.empty() ? " --export tuned" : ""),
                                         false));
}

/// Returns what to tell the user.
std::string writeTunePage(const TuneArguments& arguments, const Scene& scene, const TuneResult& result,
                          std::span<const NamedTechnique> offered) {
    const BenchOptions options{.sceneName = arguments.scene,
                               .settings = arguments.draw.settingsFor(scene),
                               .startSeconds = arguments.draw.seconds};
    const auto nextStep = [&](const std::string& name) {
        const bool isEdited =
            !result.source.edits.empty() && name.starts_with(result.bestTechnique.model->name);
        return isEdited && arguments.exportFolder.empty()
                   ? "Its code is in no file yet. To write all that this page offers:\n" +
                         commandWith(arguments, " --export tuned", true)
                   : "To export it:\n" + arguments.draw.exportCommand(arguments.scene, name);
    };
    writeFile(pathFromUtf8(arguments.web),
              benchPage(scene, offered, options,
                        {ErrorBudget{result.maxFlip, result.maxFlipPatch}, std::nullopt, nextStep}));
    return fmt::format("Open {} on a phone, which will pick its own winner.{}\n", arguments.web,
                       arguments.exportFolder.empty() ? " --export DIR writes all that it offers." : "");
}

ExitCode tuneScene(const TuneArguments& arguments) {
    const Stopwatch spent;
    checkTuneArguments(arguments);
    const std::shared_ptr<const Gpu> gpu = arguments.gpu.empty() ? nullptr : loadGpu(arguments.gpu);
    const Scene scene = arguments.draw.openScene(arguments.scene);
    const Technique reference = arguments.draw.technique(arguments.reference, scene);
    const Frame frame = frameAt(scene, arguments.draw.seconds);
    const std::filesystem::path folder = pathFromUtf8(arguments.exportFolder);
    const std::optional<UserCode> code =
        folder.empty() ? std::nullopt : parsedUserCode(reference, frame.shader);
    // A preset is of use only in its own host, unless a page is to time it.
    const ExportHost* home = homeOf(reference, frame.shader);
    const ExportHost* host = !arguments.host.empty() ? &findExportHost(arguments.host)
                             : arguments.web.empty() ? requiredHostOf(reference, frame.shader)
                                                     : nullptr;
    const std::string tunedName = code ? toUtf8(tunedFileIn(editedFolderIn(folder, host), *code)) : "";
    const RenderSettings settings = arguments.draw.settingsFor(scene);
    if (host != nullptr) {
        checkDrawable(reference, RendererKind::Gl);
        checkHostRuns(*host, reference, frame.shader);
        if (!folder.empty()) {
            OutputFolder unwritten = openExportFolder(folder);
            exportTunedForHost(*host, {frame, settings.size, reference, folder, unwritten.sink()},
                               code ? &*code : nullptr, {});
        }
    } else if (!folder.empty()) {
        checkDrawable(reference, RendererKind::Gl);
        checkTunedExport(frame, settings.size, reference, code ? &*code : nullptr, folder);
    }
    const std::unique_ptr<Renderer> renderer = arguments.draw.makeRenderer();
    warnOfCappedLoops(*renderer, reference, frame, settings);
    // Loading counts against the budget, but may not leave the search with nothing. An estimated search must
    // plan alike on every run.
    const double budget =
        gpu ? arguments.budget : std::max(arguments.budget - spent.seconds(), arguments.budget / 2);
    finishEarlyOnInterrupt();
    TuneResult result = runTuneFor(host, *renderer, scene, reference,
                                   {.sceneName = arguments.scene,
                                    .settings = settings,
                                    .startSeconds = arguments.draw.seconds,
                                    .maxFlip = arguments.maxFlip,
                                    .maxFlipPatch = arguments.maxFlipPatch,
                                    .budgetSeconds = budget,
                                    .views = arguments.views,
                                    .exportable = !arguments.exportFolder.empty(),
                                    .singlePass = arguments.singlePass,
                                    .keepsSource = arguments.keepsSource,
                                    .fixedInputs = arguments.fixedInputs,
                                    .ignoresAlpha = arguments.ignoresAlpha,
                                    .hdr = arguments.hdr,
                                    .ranges = parseRanges(arguments.ranges),
                                    .tunedName = tunedName,
                                    .progress = ProgressLine().forPart(),
                                    .gpu = gpu});
    // The folder is baked as it was asked to be, even if that gained nothing.
    if (arguments.fixedInputs && host != nullptr && host->can.presets) {
        result.bestTechnique.fixedInputs = FixedInputs::On;
        arguments.draw.tryUsersCode(frame, result.bestTechnique);
    }
    const std::string named =
        host != nullptr && !folder.empty() ? nameWinner(*host, folder, frame.shader, result) : "";
    print(arguments.json ? tuneJson(result).dump() : tuneText(result));
    // It is written again at the end, so that an export which fails does not lose it.
    if (!arguments.html.empty() && !folder.empty()) {
        writeFile(pathFromUtf8(arguments.html), tuneHtml(result, {"The export was not completed.\n", false}));
    }
    std::vector<NamedTechnique> offered;
    if (!arguments.web.empty()) {
        offered = withUnculledForms(result.finalists);
    }
    std::string notes = result.source.edits.empty() ? "" : "--export DIR writes the edited file.\n";
    if (host != nullptr && folder.empty()) {
        notes = fmt::format("--export DIR writes the winner for {}.\n", host->name);
    } else if (host != nullptr) {
        OutputFolder output = openExportFolder(folder);
        notes = named +
                exportTunedForHost(*host, {frame, settings.size, result.bestTechnique, folder, output.sink()},
                                   code ? &*code : nullptr, result.source);
        exportDropIn(result, code ? &*code : nullptr, editedFolderIn(folder, host), output.sink());
        output.write();
    } else if (!folder.empty()) {
        notes = exportTuned(result, code ? &*code : nullptr, frame, settings.size, folder, offered);
    }
    if (!arguments.web.empty()) {
        notes += writeTunePage(arguments, scene, result, offered);
    }
    if (host == nullptr) {
        notes += commandForHome(arguments, home);
    }
    print(arguments.json ? "" : printable(notes));
    if (!arguments.html.empty()) {
        const std::string instructions =
            folder.empty()
                ? fmt::format("Nothing was written. To search again and write the winner:\n  {}\n{}",
                              commandWith(arguments, " --export tuned", true),
                              host == nullptr ? commandForHome(arguments, home) : "")
                : notes;
        writeFile(pathFromUtf8(arguments.html), tuneHtml(result, {instructions, !folder.empty()}));
    }
    return result.conditions.interrupted ? ExitCode::Interrupted : ExitCode::Done;
}

}  // namespace

Command tuneCommand() {
    const auto given = std::make_shared<TuneArguments>();
    std::vector<Argument> arguments{
        {"SCENE", kSceneHelp, &given->scene, "", true},
        {"-t,--technique",
         "The reference, whose look is to be kept (blinn-phong, or source for an image shader)",
         &given->reference, "REFERENCE"},
        {"--max-flip", "The error budget: mean FLIP over covered pixels, in every view", &given->maxFlip, "X",
         true},
        {"--max-flip-patch", "The most mean FLIP in any 32x32 square (three times --max-flip)",
         &given->maxFlipPatch, "X"},
        {"--gpu", kGpuHelp, &given->gpu, "NAME"},
        {"--budget", "The time for the whole run (60)", &given->budget, "SECONDS"},
        {"--views", "How many moments and viewpoints to judge error in (4)", &given->views, "N"},
        {"--single-pass", "Only edit your code, so that the result is a drop-in replacement",
         &given->singlePass},
        {"--keep-source", "Never edit your code", &given->keepsSource},
        {"--fixed-inputs",
         "Judge only at the given mouse, uniforms and images, and bake a preset's parameters in",
         &given->fixedInputs},
        {"--ignore-alpha", "Let a shader's alpha change", &given->ignoresAlpha},
        {"--hdr", "Judge a shader's values above 1 too; only edits can keep them", &given->hdr},
        {"--range", "The values that a uniform may take; time=0:300 is the span to judge", &given->ranges,
         "NAME=LO:HI"},
        {"--export", "Write the winner's shaders, your edited file and a diff to this folder",
         &given->exportFolder, "DIR"},
        {"--host", "Search only what this program can run, and export for it", &given->host, "", false,
         namesOfRows(exportHosts())},
        {"--html", "Also write a self-contained page with the Pareto front and the images", &given->html,
         "FILE"},
        {"--web", "Also write a page that times the front in a phone's browser, and picks its winner",
         &given->web, "PAGE.html"},
        {"--json", "Print JSON instead of the table", &given->json}};
    given->draw.addTo(arguments);
    return {"tune", "Find the fastest technique, and edits of your GLSL, that still look like the reference",
            std::move(arguments), [given] { return tuneScene(*given); }, &given->typed};
}

}  // namespace shadelab::app
