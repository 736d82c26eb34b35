#include "tune/tune.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "language/unified_diff.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "tune/search.hpp"
#include "tune/shader_search.hpp"

namespace shadelab {
namespace {

/// What the edits of a model may use, before the search of the options starts from them.
constexpr double kEditsErrorShare = 0.5;
constexpr double kEditsTimeShare = 0.25;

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
    // Checking a clock takes several frames, and a fence times one so slow as well.
    constexpr double kSlowFrameMs = 200;
    const bool isSlow =
        trials.front().technique.model->is<WholeShader>() && trials.front().roughMs > kSlowFrameMs;
    return timePaired(contenders,
                      {.budgetSeconds = trials.size() > 1 ? seconds : std::min(seconds, 1.0),
                       .progress = progress,
                       .now = options.now},
                      isSlow ? std::vector<std::unique_ptr<FrameClock>>() : renderer.createClocks());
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

/// The reference's own code, if it has some that can be parsed. It also gives the edited code its name.
std::optional<UserCode> codeToTune(Renderer& renderer, const Scene& scene, const Technique& reference,
                                   TuneOptions& options, TuneResult& result) {
    if (!hasUserCode(reference) && !options.singlePass) {
        return std::nullopt;
    }
    try {
        UserCode code = checkedUserCode(renderer, reference, frameAt(scene, 0));
        options.tunedName = options.tunedName.empty() ? "tuned" + code.extension() : options.tunedName;
        return code;
    } catch (const InputError& error) {
        if (options.singlePass) {
            throw;
        }
        result.sourceNote = error.what();
        return std::nullopt;
    }
}

}  // namespace

double TuneOptions::excessOf(const ImageError& error) const {
    const auto share = [](double value, double limit) {
        return value == 0 ? 0 : value / std::max(limit, 1e-12);
    };
    return std::max(share(error.flipCovered, maxFlip), share(error.flipPatch, patchLimit()));
}

TuneResult runTune(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& given) {
    const Stopwatch spent(given.now);
    TuneResult result;
    TuneOptions options = given;
    const std::optional<UserCode> code = codeToTune(renderer, scene, reference, options, result);
    // A built-in model has none of the user's parameters, so it could never match a model across them.
    const VariedInputs inputs = code ? variedInputsOf(*code, options) : VariedInputs();
    const bool searchesOptions = !reference.model->is<WholeShader>() && !options.singlePass;
    const UserCode* edited = code && !options.keepsSource ? &*code : nullptr;
    result.variedInputs = searchesOptions && edited == nullptr ? std::vector<std::string>() : inputs.names();
    result.maxFlip = options.maxFlip;
    result.maxFlipPatch = options.patchLimit();
    const std::vector<Frame> frames =
        animationFrames(scene, options.startSeconds, feedsBack(reference, scene));
    TrialEvaluator evaluator(renderer, scene, reference, options, searchesOptions ? VariedInputs() : inputs);
    result.views = evaluator.viewCount();
    const std::unique_ptr<Pipeline> floor =
        renderer.createPipeline(unlitTechnique(), evaluator.reference().pipeline->settings());
    floor->draw(frames.front());
    floor->finish();
    std::vector<Trial> trials;
    ShaderSearch shaderSearch(renderer, scene, edited, inputs, evaluator, frames, options, spent, result);
    if (isCpuBound(*evaluator.reference().pipeline, frames, options)) {
        result.exhausted = false;
    } else if (searchesOptions) {
        TuneSearch search(evaluator, frames, renderer.device().kind, options, spent, result);
        trials = search.run(shaderSearch.editedOnly(kEditsErrorShare, kEditsTimeShare));
    } else if (std::optional<Trial> winner = shaderSearch.run()) {
        trials.push_back(std::move(*winner));
    }

    constexpr double kUsableShare = 0.97;  // The rest is for a slow last round, and for the caller's report.
    // Too few rounds would prove nothing and waste the whole search, so a late one still gets its timing.
    constexpr double kLeastShare = 0.08;
    const double seconds =
        std::clamp(kUsableShare * options.budgetSeconds - spent.seconds(),
                   searchesOptions && !trials.empty() ? kLeastShare * options.budgetSeconds : 0.0,
                   options.budgetSeconds / (searchesOptions ? 2 : 4));
    result.finalists = {reference};
    for (const Trial& trial : trials) {
        result.finalists.push_back(trial.technique);
    }
    fitFinalists(trials, evaluator.reference(), seconds);
    trials.insert(trials.begin(), evaluator.reference());
    const PairedRun run = timeAfresh(renderer, trials, *floor, frames, options, spent, seconds);
    keepConfirmed(trials, run, result);
    if (const TunedSource* source = shaderSearch.sourceOf(result.bestTechnique)) {
        result.source = *source;
        for (std::size_t index = 0; index < source->texts.size(); ++index) {
            const CodeText& original = code->texts[index];
            result.diff += unifiedDiff(original.name, original.text, source->texts[index]);
        }
    }
    result.conditions = conditionsOf(options.sceneName, renderer, *evaluator.reference().pipeline,
                                     frames.front(), options.startSeconds, run);
    result.floor = {result.conditions.floorName(), run.timings.back()};
    result.seconds = spent.seconds();
    return result;
}

}  // namespace shadelab
