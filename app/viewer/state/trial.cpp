#include "app/viewer/state/trial.hpp"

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
    const TuneResult result = runTune(renderer, session.document.seenThrough(session.view.shot),
                                      session.techniques[0].technique, options);

    return {"Tune", conclusion(result), describe(result), resultTable(frontWithReference(result)),
            result.improved() ? std::optional(result.bestTechnique) : std::nullopt};
}

}  // namespace shadelab::viewer
