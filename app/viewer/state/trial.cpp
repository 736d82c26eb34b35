#include "app/viewer/state/trial.hpp"

#include <fmt/core.h>

#include "core/path.hpp"
#include "export/tuned_files.hpp"
#include "measure/profile/frame_sample.hpp"
#include "report/tune_report.hpp"

namespace shadelab::viewer {
namespace {

template <typename Options>
Options optionsForView(const Session& session) {
    Options options;
    options.sceneName = session.document.source() + (session.document.hasUnsavedEdits() ? " (edited)" : "");
    options.settings = session.view.shot.settings;
    options.settings.view = DebugView::Shaded;
    options.startSeconds = session.view.shot.seconds;
    return options;
}

}  // namespace

TrialReport benchmarkView(Session& session, double budgetSeconds, const Progress& progress) {
    auto options = optionsForView<BenchOptions>(session);
    options.keepImages = false;
    options.timing.budgetSeconds = budgetSeconds;
    options.timing.progress = progress;
    std::vector<Technique> techniques;
    for (const Entry& entry : session.techniques.entries()) {
        techniques.push_back(entry.technique);
    }
    Renderer& renderer = session.comparison.device(session.view.shot.renderer).renderer();
    const BenchResult run =
        runBench(renderer, session.document.seenThrough(session.view.shot), techniques, options);
    return {"Benchmark", benchNote(run), describe(run.conditions), benchTable(run)};
}

TrialReport tuneView(Session& session, double maxFlip, double budgetSeconds, const Progress& progress) {
    auto options = optionsForView<TuneOptions>(session);
    options.maxFlip = maxFlip;
    options.budgetSeconds = budgetSeconds;
    options.progress = progress;
    Renderer& renderer = session.comparison.device(session.view.shot.renderer).renderer();
    const Scene scene = session.document.seenThrough(session.view.shot);
    const Technique& reference = session.techniques[0].technique;
    const ShaderNode node = frameAt(scene, 0).shader;
    std::string folder;
    std::error_code unknown;
    for (int number = 1; folder.empty() || std::filesystem::exists(folder, unknown); ++number) {
        folder = fmt::format("shadelab-tuned-{:03}", number);
    }
    const std::optional<UserCode> code = parsedUserCode(reference, node);
    options.tunedName = code ? toUtf8(tunedFileIn(folder, *code)) : "";

    const TuneResult result = runTune(renderer, scene, reference, options);
    TrialReport report{"Tune", conclusion(result), describe(result), frontTable(result),
                       result.improved() ? std::optional(result.bestTechnique) : std::nullopt};
    if (code && !result.source.edits.empty()) {
        exportTunedFiles(*code, result.source, node, folder);
        report.winner = parseTechnique(result.best.technique);
        report.facts.push_back(
            {"Edits", fmt::format("{}, listed in {}/changes.diff", result.source.edits.size(), folder)});
    }
    return report;
}

TrialReport profileView(Session& session, double budgetSeconds, const Progress& progress) {
    auto options = optionsForView<ProfileOptions>(session);
    options.budgetSeconds = budgetSeconds;
    options.progress = progress;
    session.view.playing = false;
    session.inspect();
    // The Source tab has nothing to show for a built-in model, and this says so.
    checkedUserCode(session.comparison.device(RendererKind::Gl).renderer(), session.selectedTechnique(),
                    frameAt(session.document.seenThrough(session.view.shot), 0));
    session.inspection.profile =
        runProfile(session.comparison.device(RendererKind::Gl).renderer(),
                   session.document.seenThrough(session.view.shot), session.selectedTechnique(), options);
    session.inspection.question.overlay = Question::Overlay::Iterations;
    return {};
}

}  // namespace shadelab::viewer
