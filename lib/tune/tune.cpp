#include "tune/tune.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/path.hpp"
#include "measure/timing/pipeline_timing.hpp"
#include "rewrite/rewrite.hpp"
#include "shadergen/shader_code.hpp"
#include "tune/drop_in.hpp"
#include "tune/estimated_cost.hpp"
#include "tune/input_space.hpp"
#include "tune/metered_renderer.hpp"
#include "tune/reference_outputs.hpp"
#include "tune/source/source_editor.hpp"
#include "tune/timed_cost.hpp"
#include "tune/view_judge.hpp"

namespace shadelab {
namespace {

/// Drops the slowest finalists until enough rounds fit for the winner's interval to mean something.
void fitFinalists(std::vector<Candidate>& finalists, const Candidate& reference, double seconds) {
    constexpr int kWantedRounds = 12;
    double roundMs = reference.cost;
    for (const Candidate& finalist : finalists) {
        roundMs += finalist.cost;
    }
    while (finalists.size() > 1 && kWantedRounds * roundMs > 1000 * seconds) {
        roundMs -= finalists.front().cost;
        finalists.erase(finalists.begin());
    }
}

/// A slow frame is timed in few rounds, which should still cover the whole animation.
std::vector<Frame> interleaveFrames(const std::vector<Frame>& frames) {
    constexpr std::size_t kStride = 13;  // Near the golden section of their number, with no factor in common.
    std::vector<Frame> spread;
    spread.reserve(frames.size());
    for (std::size_t index = 0; index < frames.size(); ++index) {
        spread.push_back(frames[index * kStride % frames.size()]);
    }
    return spread;
}

/// The floor is timed last.
PairedRun timeAfresh(Renderer& renderer, std::span<const Candidate> finalists, Pipeline& floor,
                     std::span<const Frame> frames, const Budget& budget, double seconds) {
    constexpr double kSlowFrameMs = 200;
    std::vector<Contender> contenders;
    for (const Candidate& finalist : finalists) {
        Contender& contender = contenders.emplace_back(drawing(*finalist.pipeline, frames));
        contender.isWarm = finalist.cost > kSlowFrameMs && !contender.queuesFrames;
    }
    contenders.emplace_back(drawing(floor, frames)).mustSettle = false;
    // Checking a clock takes several frames, and a fence times one so slow as well.
    const bool isSlow =
        finalists.front().technique.model->is<WholeShader>() && finalists.front().cost > kSlowFrameMs;
    return timePaired(contenders,
                      {.budgetSeconds = finalists.size() > 1 ? seconds : std::min(seconds, 1.0),
                       .progress = budget.reporting("confirming"),
                       .now = budget.now,
                       .fewestRounds = finalists.size() > 1 ? kFewestRoundsToProve : 3},
                      isSlow ? std::vector<std::unique_ptr<FrameClock>>() : renderer.createClocks());
}

PairedRun estimateFinalists(EstimatedCost cost, std::vector<Candidate> finalists,
                            std::shared_ptr<Pipeline> floor) {
    finalists.push_back({unlitTechnique(), std::move(floor)});
    return {.timings = cost.timingsOf(finalists), .interrupted = Budget::isInterrupted()};
}

/// No cheaper shading can speed up such a frame, and a search would only find fewer draw calls.
bool isCpuBound(Pipeline& pipeline, std::span<const Frame> frames, const Budget& budget) {
    const Contender contender = drawing(pipeline, frames);
    return pipeline.queuesFrames() &&
           timePaired({&contender, 1}, {.budgetSeconds = std::min(budget.total / 30, 2.0), .now = budget.now})
               .timings.front()
               .cpuBound;
}

/// A finalist with more error is kept only if it is significantly faster.
bool outruns(const Timing& timing, const Timing& previous) {
    if (timing.isEstimated()) {
        return timing.verdict == Verdict::Faster && timing.speedup.value > previous.speedup.value;
    }
    const Estimate gain = pairedSpeedup(previous.samplesMs, timing.samplesMs);
    return timing.verdict == Verdict::Faster && !previous.cpuBound &&
           timing.medianMs.value < previous.medianMs.value && timing.speedup.value > previous.speedup.value &&
           (verdictOf(gain) == Verdict::Faster || gain.value > kClearGain);
}

/// `finalists` starts with the reference, and goes on in order of error.
void keepConfirmed(std::span<const Candidate> finalists, const PairedRun& run, TuneResult& result) {
    for (std::size_t index = 0; index < finalists.size(); ++index) {
        const Candidate& finalist = finalists[index];
        if (index > 0 && !outruns(run.timings[index], result.best.timing)) {
            continue;
        }
        if (index > 0 && finalist.judgement.error.flipCovered <= result.best.error.flipCovered) {
            result.pareto.pop_back();
        }
        result.best = {toString(finalist.technique), run.timings[index], finalist.judgement.error,
                       finalist.judgement.image};
        if (finalist.judgement.referenceImage != nullptr) {
            result.best.referenceImage = *finalist.judgement.referenceImage;
        }
        result.bestTechnique = finalist.technique;
        result.judged.sizes = finalist.judgement.sizes;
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
        UserCode code = checkedUserCode(renderer, reference, frameAt(scene, 0), UserCode::Stages::Fragment);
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

/// A sprite's shape is in its alpha, so the pictures that are judged must have that.
Technique withAlphaIfUsed(Renderer& renderer, const UserCode& code, std::span<const Situation> situations,
                          const TuneOptions& options) {
    Technique technique = code.technique();
    if (!options.ignoresAlpha && situations.front().frame.shader.effect && !code.shader()->isOpaque &&
        chainOf(technique) == nullptr && hasVaryingAlpha(renderer, code, situations)) {
        technique.keepAlpha = KeepAlpha::On;
    }
    return technique;
}

/// Adds what was varied for the user's code. A built-in model in its place is judged only in the views.
void reportInputs(const UserCode& code, const InputSpace& space, const TuneOptions& options,
                  TuneResult& result) {
    JudgedOver& judged = result.judged;
    judged.alpha = code.shader() != nullptr && !code.shader()->isOpaque && !options.ignoresAlpha &&
                   (chainOf(code.technique()) == nullptr || code.technique().keepAlpha == KeepAlpha::On);
    judged.hdr = options.hdr;
    if (code.shader() == nullptr && result.source.edits.empty()) {
        return;
    }
    judged.mouse = space.varied.mouse;
    judged.uniforms = space.varied.uniforms;
    judged.channels = space.varied.channels;
    for (const Situation& situation : space.situations) {
        judged.times.insert(situation.frame.seconds);
        // Edits are screened in every shape, and the reference holds in any.
        if ((!result.source.edits.empty() || !result.improved()) &&
            std::ranges::count(judged.sizes, situation.size) == 0) {
            judged.sizes.push_back(situation.size);
        }
    }
    std::stable_partition(judged.sizes.begin(), judged.sizes.end(),
                          [&](Size size) { return size == options.settings.size; });
}

void reportDropIn(const Candidate& dropIn, const Timing& timing, const SourceEditor& editor,
                  const UserCode& code, const TuneOptions& options, TuneResult& result) {
    Technique technique = dropIn.technique;
    if (technique.model != result.bestTechnique.model) {
        if (timing.verdict != Verdict::Faster) {
            return;
        }
        result.dropInSource = *editor.sourceOf(technique);
        const std::filesystem::path tuned = pathFromUtf8(options.tunedName);
        technique = code.withTexts(result.dropInSource.texts,
                                   toUtf8(tuned.parent_path() / kDropInFolder / tuned.filename()));
    }
    result.dropIn = {toString(technique), timing, dropIn.judgement.error};
}

StageFor kindOfDevice(const Renderer& renderer, const TuneOptions& options) {
    const bool isSoftware = options.gpu ? !options.gpu->traits.skipsBranches : renderer.device().isSoftware;
    return isSoftware                                      ? StageFor::Software
           : options.gpu && options.gpu->traits.runsGlslEs ? StageFor::Mobile
                                                           : StageFor::Desktop;
}

/// One level of rounding gives a mean FLIP of up to about 0.02.
float stageErrorFor(const TuneOptions& options) {
    constexpr double kFlipForOneLevel = 0.03;
    return static_cast<float>(roundToThreeDigits(std::min(options.maxFlip / kFlipForOneLevel, 4.0)));
}

/// The moves share what the winner gains and loses beyond its edits, unless a rate has a part in that.
void reportMoves(const ShaderNode& node, TuneResult& result) {
    const std::vector<MovedWork> moves = movesOf(node, result.bestTechnique);
    double speedup = result.best.timing.speedup.value;
    double flip = result.best.error.flipCovered;
    for (const SourceEdit& edit : result.source.edits) {
        speedup /= edit.speedup;
        flip -= edit.flipAdded;
    }
    double saving = 0;
    for (const MovedWork& move : moves) {
        saving += move.saving;
    }
    if (result.bestTechnique.rate != Rate::Pixel) {
        speedup = std::min(speedup, 1 / std::max(1 - saving, 0.01));
        flip = 0;
    }
    for (const MovedWork& move : moves) {
        const double share = move.saving / saving;
        result.moves.push_back(
            {move.file, move.line, move.description, std::pow(speedup, share), share * std::max(flip, 0.0)});
    }
}

TuneResult searchAndConfirm(Renderer& renderer, const Scene& scene, const Technique& original,
                            const TuneOptions& given) {
    Budget budget(given.budgetSeconds, given.now, given.progress);
    TuneResult result;
    TuneOptions options = given;
    std::optional<UserCode> code = codeToTune(renderer, scene, original, options, result);
    const VariedInputs inputs =
        code ? variedInputsOf(*code, frameAt(scene, 0).shader, options) : VariedInputs();
    if (!code && !options.ranges.empty()) {
        throw InputError(
            "--range is for code of your own, and the reference has none that the lab can parse");
    }
    if (options.hdr && !(code && code->shader() != nullptr)) {
        throw InputError("--hdr is for a whole shader of your own that the lab can parse");
    }
    const InputSpace inputSpace = code ? exploreInputs(scene, *code, inputs, options) : InputSpace();
    const Technique reference =
        code ? withAlphaIfUsed(renderer, *code, inputSpace.situations, options) : original;
    if (reference.keepAlpha != original.keepAlpha) {
        code.emplace(reference, frameAt(scene, 0).shader);
    }
    // A built-in model has none of the user's parameters, so it could never match a model across them.
    const bool mayReplaceModel = !reference.model->is<WholeShader>() && !options.singlePass;
    const bool edits = code && !options.keepsSource;
    result.variedInputs = mayReplaceModel && !edits ? std::vector<std::string>() : inputs.names();
    result.hasCode = hasUserCode(reference);
    result.maxFlip = options.maxFlip;
    result.maxFlipPatch = options.patchLimit();

    ViewJudge judge(
        renderer, scene, reference, options, mayReplaceModel ? VariedInputs() : inputs,
        reference.model->is<WholeShader>() ? std::span(inputSpace.situations) : std::span<const Situation>(),
        budget);
    const Moments moments = momentsFor(scene, reference, options);
    const std::vector<Frame> views = tuningViews(scene, moments, options.views, inputs);
    if (code && judge.isBlank()) {
        refuseIfBlank(renderer, *code, views, inputs);
    }
    Pipeline& referencePipeline = *judge.reference().pipeline;
    options.settings = referencePipeline.settings();
    result.views = judge.seenViews();
    Estimator estimator(options.gpu);
    const std::vector<Frame> moving =
        animationFrames(scene, options.startSeconds, feedsBack(reference, scene));
    const std::vector<Frame> frames =
        options.gpu ? std::vector{estimator.typicalFrame(referencePipeline, moving).first}
                    : interleaveFrames(moving);
    const std::shared_ptr<Pipeline> floor = renderer.createPipeline(unlitTechnique(), options.settings);
    floor->draw(frames.front());
    floor->finish();

    const auto costOf = [&](const std::vector<Frame>& timed) -> std::unique_ptr<Cost> {
        if (options.gpu) {
            return std::make_unique<EstimatedCost>(estimator, timed.front(), options.settings.size, budget);
        }
        return std::make_unique<TimedCost>(timed, budget);
    };
    std::optional<SourceEditor> editor;
    if (edits) {
        editor.emplace(renderer, *code, screeningViews(scene, moments, inputs), inputSpace.situations, frames,
                       costOf, options, budget);
    }
    // The pictures and lattices of a rate hold nothing above 1.
    const OptionSpace space{reference,
                            views,
                            renderer.device().kind,
                            options.singlePass || options.hdr,
                            options.exportable,
                            inputs.takesDerivatives,
                            options.promiseOf,
                            options.fixedInputs && !inputs.gameFrames.empty() && !inputs.parameters.empty(),
                            options.movesWork,
                            kindOfDevice(renderer, options),
                            stageErrorFor(options)};
    std::vector<Candidate> finalists;
    if (options.gpu || !isCpuBound(referencePipeline, frames, budget)) {
        finalists = search(judge.reference(),
                           {space, judge, *costOf(frames), editor ? &*editor : nullptr, budget, result});
    }
    // Only one version of the user's code is written, so no other may be reported under its name.
    const Technique leader = finalists.empty() ? reference : finalists.back().technique;
    std::erase_if(finalists, [&](const Candidate& finalist) {
        return editor && editor->sourceOf(finalist.technique) != nullptr &&
               finalist.technique.model != leader.model;
    });
    std::optional<Candidate> dropIn =
        editor ? findDropIn(judge.reference(), finalists.empty() ? judge.reference() : finalists.back(),
                            editor->offers(), judge, budget)
               : std::nullopt;
    if (leader.stage == Stage::Off) {
        result.valuesAgainstMoves = judge.valuesAgainstMoves();
    }
    result.finalists = {reference};
    for (const Candidate& finalist : finalists) {
        result.finalists.push_back(finalist.technique);
    }

    constexpr double kUsableShare = 0.97;  // The rest is for a slow last round, and for the caller's report.
    // Too few rounds would prove nothing and waste the whole search, so a late one still gets its timing.
    constexpr double kLeastShare = 0.06;
    const double available =
        Budget::isInterrupted() ? budget.reserved : kUsableShare * budget.total - budget.spent();
    const double seconds = std::clamp(available, kLeastShare * budget.total, budget.total / 3);
    if (!options.gpu) {
        fitFinalists(finalists, judge.reference(), seconds);
    }
    finalists.insert(finalists.begin(), judge.reference());
    const std::size_t front = finalists.size();
    if (dropIn && dropIn->pipeline != finalists.back().pipeline) {
        finalists.push_back(*dropIn);
    }
    const PairedRun run =
        options.gpu
            ? estimateFinalists({estimator, frames.front(), options.settings.size, budget}, finalists, floor)
            : timeAfresh(renderer, finalists, *floor, frames, budget, seconds);
    keepConfirmed(std::span(finalists).first(front), run, result);
    if (editor) {
        editor->report(result);
    }
    if (reference.stage == Stage::Off && result.bestTechnique.stage == Stage::Auto) {
        reportMoves(frames.front().shader, result);
    }
    if (dropIn) {
        reportDropIn(*dropIn, run.timings[finalists.size() - 1], *editor, *code, options, result);
    }
    result.judged.times = judge.times();
    if (code) {
        reportInputs(*code, inputSpace, options, result);
    }
    result.conditions = conditionsOf(options.sceneName, renderer, referencePipeline, frames.front(),
                                     options.startSeconds, run);
    result.floor = {result.conditions.floorName(), run.timings.back()};
    if (options.gpu) {
        result.conditions.estimatedFor = options.gpu->about;
    }
    // Edits that were judged at fixed values must not be run at others, even if baking gained nothing.
    if (space.fixesInputs && !result.source.edits.empty()) {
        result.bestTechnique.fixedInputs = FixedInputs::On;
    }
    return result;
}

}  // namespace

std::vector<SourceEdit> TuneResult::changes() const {
    std::vector<SourceEdit> all = source.edits;
    all.insert(all.end(), moves.begin(), moves.end());
    return all;
}

double TuneOptions::errorBudgetFraction(const ImageError& error) const {
    const auto share = [](double value, double limit) {
        return value == 0 ? 0 : value / std::max(limit, 1e-12);
    };
    // The limit on features is set for the usual limit on a patch. It loosens with that, but never tightens.
    constexpr double kUsualPatchLimit = 0.09;
    const double features = error.lostFeatures / std::max(patchLimit() / kUsualPatchLimit, 1.0);
    // A loss within that limit hardly grows with a tolerance, so it says nothing of how much room is left.
    return std::max({share(error.flipCovered, maxFlip), share(error.flipPatch, patchLimit()),
                     features > 1 ? features : 0});
}

std::optional<ImageRegion> TuneOptions::placeToBlame(const ImageError& error) const {
    const double fraction = errorBudgetFraction(error);
    return errorBudgetFraction({.flipPatch = error.flipPatch}) >= fraction ? std::optional(error.worstPatch)
           : errorBudgetFraction({.lostFeatures = error.lostFeatures}) >= fraction
               ? std::optional(error.worstFeature)
               : std::nullopt;
}

TuneResult runTune(Renderer& renderer, const Scene& scene, const Technique& reference,
                   const TuneOptions& given) {
    const Stopwatch spent(given.now);
    TuneOptions options = given;
    std::optional<MeteredRenderer> metered;
    if (options.gpu) {
        requireInspection(renderer);
        options.settings = options.gpu->suited(options.settings);
        metered.emplace(renderer, reference,
                        frameAt(scene, feedsBack(reference, scene) ? 0 : options.startSeconds + 1),
                        options.settings, options.budgetSeconds, given.now);
        options.now = [&] { return metered->milliseconds(); };
    }
    TuneResult result = searchAndConfirm(metered ? *metered : renderer, scene, reference, options);
    result.seconds = spent.seconds();
    result.isRepeatable = metered && metered->isRepeatable() && !result.conditions.interrupted;
    for (SourceEdit& edit : result.source.edits) {
        edit.paysOnlyInSoftware = edit.paysOnlyInSoftware && !options.gpu && renderer.device().isSoftware;
    }
    return result;
}

}  // namespace shadelab
