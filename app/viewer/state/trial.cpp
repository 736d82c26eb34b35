#include "app/viewer/state/trial.hpp"

#include "estimate/estimated_profile.hpp"
#include "export/hosts/host_renderer.hpp"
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

TrialReport tuneView(Session& session, const TuneRequest& request, const Progress& progress) {
    auto options = optionsForView<TuneOptions>(session);
    options.maxFlip = request.maxFlip;
    options.budgetSeconds = request.budgetSeconds;
    options.gpu = session.view.gpu;
    options.singlePass = request.singlePass;
    options.progress = progress;
    const Scene scene = session.document.seenThrough(session.view.shot);
    const Frame frame = frameAt(scene, options.startSeconds);
    const Technique reference = session.techniques[0].technique;
    Renderer& renderer = session.comparison.device(session.view.shot.renderer).renderer();
    const ExportHost* host = request.host != nullptr ? request.host : requiredHostOf(reference, frame.shader);
    const TuneResult result = runTuneFor(host, renderer, scene, reference, options);
    if (result.improved()) {
        session.setWinner({result, reference, frame, options.settings.size, host});
    }
    return {"Tune", conclusion(result), describe(result), frontTable(result), result.improved()};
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
    Renderer& renderer = session.comparison.device(RendererKind::Gl).renderer();
    const Scene scene = session.document.seenThrough(session.view.shot);
    session.inspection.profile =
        session.view.gpu
            ? estimateProfile(renderer, scene, session.selectedTechnique(), session.view.gpu, options)
            : runProfile(renderer, scene, session.selectedTechnique(), options);
    session.inspection.question.overlay = Question::Overlay::Iterations;
    return {};
}

}  // namespace shadelab::viewer
