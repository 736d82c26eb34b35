#include "tune/tune.hpp"

#include <algorithm>

#include "measure/timing/pipeline_timing.hpp"
#include "tune/search.hpp"

namespace shadelab {
namespace {

/// Drops the slowest finalists until enough rounds fit for the winner's interval to mean something.
void fitFinalists(std::vector<Trial>& finalists, const Trial& reference, double seconds) {
    constexpr int kWantedRounds = 12;
    double roundMs = reference.roughMs;
    for (const Trial& trial : finalists) {
        roundMs += trial.roughMs;
    }
    while (finalists.size() > 1 && kWantedRounds * roundMs > 1000 * seconds) {
        roundMs -= finalists.front().roughMs;
        finalists.erase(finalists.begin());
    }
}

/// The floor is timed last.
PairedRun timeAfresh(Renderer& renderer, std::span<const Trial> trials, Pipeline& floor,
                     std::span<const Frame> frames, const TuneOptions& options, const Stopwatch& spent,
                     double seconds) {
    std::vector<Contender> contenders;
    for (const Trial& trial : trials) {
        contenders.push_back(drawing(*trial.pipeline, frames));
    }
    contenders.emplace_back(drawing(floor, frames)).mustSettle = false;
    const auto progress = [&](double /*share*/, std::string_view /*activity*/) {
        reportProgress(options.progress, spent.seconds() / options.budgetSeconds, "confirming");
        return true;
    };
    return timePaired(contenders,
                      {.budgetSeconds = trials.size() > 1 ? seconds : std::min(seconds, 1.0),
                       .progress = progress,
                       .now = options.now},
                      renderer.createClocks());
}

/// No cheaper shading can speed up such a frame, and a search would only find fewer draw calls.
bool isCpuBound(Pipeline& pipeline, std::span<const Frame> frames, const TuneOptions& options) {
    const Contender contender = drawing(pipeline, frames);
    return pipeline.queuesFrames() &&
           timePaired({&contender, 1},
                      {.budgetSeconds = std::min(options.budgetSeconds / 30, 2.0), .now = options.now})
               .timings.front()
               .cpuBound;
}

/// A finalist with more error is kept only if it is significantly faster.
bool outruns(const Timing& timing, const Timing& previous) {
    const Estimate gain = pairedSpeedup(previous.samplesMs, timing.samplesMs);
    return timing.verdict == Verdict::Faster && !previous.cpuBound &&
           timing.medianMs.value < previous.medianMs.value && timing.speedup.value > previous.speedup.value &&
           (verdictOf(gain) == Verdict::Faster || gain.value > kClearGain);
}

/// `trials` starts with the reference, and goes on in order of error.
void keepConfirmed(std::span<const Trial> trials, const PairedRun& run, TuneResult& result) {
    for (std::size_t index = 0; index < trials.size(); ++index) {
        const Trial& trial = trials[index];
        if (index > 0 && !outruns(run.timings[index], result.best.timing)) {
            continue;
        }
        if (index > 0 && trial.error.flipCovered <= result.best.error.flipCovered) {
            result.pareto.pop_back();
        }
        result.best = {toString(trial.technique), run.timings[index], trial.error, trial.image};
        if (trial.referenceImage != nullptr) {
            result.best.referenceImage = *trial.referenceImage;
        }
        result.bestTechnique = trial.technique;
        result.pareto.push_back(result.best);
        if (index == 0) {
            result.reference = result.best;
        }
    }
}

}  // namespace

TuneResult runTune(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& options) {
    const Stopwatch spent(options.now);
    TuneResult result;
    result.maxFlip = options.maxFlip;
    result.maxFlipPatch = options.patchLimit();
    result.views = options.views;
    const std::vector<Frame> frames =
        animationFrames(scene, options.startSeconds, feedsBack(reference, scene));
    TrialEvaluator evaluator(renderer, scene, reference, options);
    const std::unique_ptr<Pipeline> floor =
        renderer.createPipeline(unlitTechnique(), evaluator.reference().pipeline->settings());
    floor->draw(frames.front());
    floor->finish();
    std::vector<Trial> trials;
    if (!isCpuBound(*evaluator.reference().pipeline, frames, options)) {
        trials = TuneSearch(evaluator, frames, renderer.device().kind, options, spent, result).run();
    }

    constexpr double kUsableShare = 0.97;  // The rest is for a slow last round, and for the caller's report.
    const double seconds =
        std::min(kUsableShare * options.budgetSeconds - spent.seconds(), options.budgetSeconds / 2);
    fitFinalists(trials, evaluator.reference(), seconds);
    trials.insert(trials.begin(), evaluator.reference());
    const PairedRun run = timeAfresh(renderer, trials, *floor, frames, options, spent, seconds);
    keepConfirmed(trials, run, result);
    result.conditions = conditionsOf(options.sceneName, renderer, *evaluator.reference().pipeline,
                                     frames.front(), options.startSeconds, run);
    result.floor = {result.conditions.floorName(), run.timings.back()};
    result.seconds = spent.seconds();
    return result;
}

}  // namespace shadelab
