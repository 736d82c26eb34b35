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

PairedRun confirm(Renderer& renderer, std::span<const Trial> trials, std::span<const Frame> frames,
                  const TuneOptions& options, const Stopwatch& spent, double seconds) {
    std::vector<Contender> contenders;
    for (const Trial& trial : trials) {
        contenders.push_back(drawing(*trial.pipeline, frames));
    }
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

/// A finalist with more error is kept only if it is significantly faster.
bool outruns(const Timing& timing, const Timing& previous) {
    const Estimate gain = pairedSpeedup(previous.samplesMs, timing.samplesMs);
    return timing.verdict == Verdict::Faster && timing.medianMs.value < previous.medianMs.value &&
           timing.speedup.value > previous.speedup.value &&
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
    result.views = options.views;
    const std::vector<Frame> frames = animationFrames(scene, options.startSeconds);
    TrialEvaluator evaluator(renderer, scene, reference, options);
    std::vector<Trial> trials =
        TuneSearch(evaluator, frames, renderer.device().kind, options, spent, result).run();

    constexpr double kUsableShare = 0.97;  // The rest is for a slow last round, and for the caller's report.
    const double seconds =
        std::min(kUsableShare * options.budgetSeconds - spent.seconds(), options.budgetSeconds / 2);
    fitFinalists(trials, evaluator.reference(), seconds);
    trials.insert(trials.begin(), evaluator.reference());
    const PairedRun run = confirm(renderer, trials, frames, options, spent, seconds);
    keepConfirmed(trials, run, result);
    result.conditions = conditionsOf(options.sceneName, renderer, *evaluator.reference().pipeline,
                                     frames.front(), options.startSeconds, run);
    result.seconds = spent.seconds();
    return result;
}

}  // namespace shadelab
