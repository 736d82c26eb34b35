// The rates are fitted to the user's code first, which shows how much of the error budget they can use well.
// Edits get the rest: they are screened on samples, then checked at full size, and taken back where the
// samples missed an error. Last, the threshold is fitted again to a longer and a shorter start of the chain
// of edits.
#include "tune/shader_search.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/warning.hpp"
#include "tune/moves.hpp"

namespace shadelab {
namespace {

/// Tolerances aim a little under the limit, since unseen views may be worse.
constexpr double kAimedExcess = 0.9;
/// Of two trials, the later must be this much faster by their rough times.
constexpr double kNotableGain = 1.04;

Technique withScaledThreshold(const Technique& technique, double excess) {
    const double factor = std::clamp(std::pow(kAimedExcess / std::max(excess, 1e-3), 1.5), 0.2, 4.0);
    return scaledNumber(technique, *findOption("threshold"), factor, RendererKind::Gl).value_or(technique);
}

bool keepFaster(std::optional<Trial>& best, std::optional<Trial> trial) {
    const bool isFaster =
        trial && trial->looksRight() && (!best || kNotableGain * trial->roughMs < best->roughMs);
    if (isFaster) {
        best = std::move(trial);
    }
    return isFaster;
}

}  // namespace

ShaderSearch::ShaderSearch(Renderer& renderer, const Scene& scene, const UserCode* code,
                           const VariedInputs& inputs, TrialEvaluator& evaluator,
                           std::span<const Frame> frames, const TuneOptions& options, const Stopwatch& spent,
                           TuneResult& tally)
    : renderer_(renderer),
      scene_(scene),
      code_(code),
      inputs_(inputs),
      evaluator_(evaluator),
      frames_(frames),
      options_(options),
      spent_(spent),
      tally_(tally) {
    tally_.exhausted = true;
}

std::optional<Trial> ShaderSearch::run() {
    // Where a rate gains more than this, it makes better use of error than the last edits would.
    constexpr double kGoodRateGain = 1.5;
    constexpr double kEditsShareBesideRate = 0.6;
    if (options_.singlePass || !frames_.front().shader.effect) {
        return editedOnly(1, 1);
    }
    const std::optional<Trial> rated = fastestRate();
    const bool ratePays = rated && kGoodRateGain * rated->roughMs < evaluator_.reference().roughMs;
    const double errorShare = ratePays ? kEditsShareBesideRate : 1;
    searchEdits(errorShare, 0.45 * secondsLeft());
    const std::optional<Trial> edited = checkedEdits(errorShare, false, 0.35 * secondsLeft());

    std::vector<std::optional<Trial>> contenders = {rated, edited, rebasedTrial_};
    std::vector<std::shared_ptr<const Model>> models;
    if (edited && rated) {
        models = {edited->technique.model,
                  edits_ ? versionWith(edits_->version(0.45)).model : edited->technique.model};
        models.erase(std::unique(models.begin(), models.end()), models.end());
        std::erase(models, rated->technique.model);
    }
    for (const std::shared_ptr<const Model>& model : models) {
        Technique technique = rated->technique;
        technique.model = model;
        contenders.push_back(fitted(withScaledThreshold(technique, 1.1), 0.3 * secondsLeft()));
    }

    // Confirming may cost a contender some speed, so the next is confirmed too if it is still faster.
    std::erase_if(contenders, [](const std::optional<Trial>& trial) { return !trial; });
    std::ranges::stable_sort(contenders, {},
                             [](const std::optional<Trial>& trial) { return trial->roughMs; });
    std::optional<Trial> best;
    for (const std::optional<Trial>& trial : contenders) {
        const bool mayWin =
            best ? kNotableGain * trial->roughMs < best->roughMs && secondsLeft() > 2 * evaluationSeconds_
                 : true;
        if (mayWin && trial->roughMs < evaluator_.reference().roughMs) {
            keepFaster(best, edited && trial->pipeline == edited->pipeline
                                 ? checkedEdits(1, true, secondsLeft())
                                 : confirmed(*trial));
        }
    }
    return best;
}

std::optional<Trial> ShaderSearch::editedOnly(double errorShare, double timeShare) {
    const double deadline = spent_.seconds() + timeShare * secondsLeft();
    searchEdits(errorShare, 0.55 * timeShare * secondsLeft());
    return checkedEdits(errorShare, true, deadline - spent_.seconds());
}

/// Each option of the rates in turn, with the threshold fitted afresh for each.
std::optional<Trial> ShaderSearch::fastestRate() {
    const double deadline = spent_.seconds() + (code_ != nullptr ? 0.24 : 0.75) * secondsLeft();
    Technique adaptive = evaluator_.reference().technique;
    adaptive.rate = Rate::Adaptive;
    std::optional<Trial> best;
    keepFaster(best, fitted(adaptive, deadline - spent_.seconds()));
    const auto offer = [&](const std::optional<Technique>& technique) {
        const bool hasTime = spent_.seconds() + evaluationSeconds_ < deadline;
        tally_.exhausted = tally_.exhausted && hasTime;
        return technique && hasTime && keepFaster(best, fitted(*technique, deadline - spent_.seconds()));
    };
    const auto leader = [&] { return best ? best->technique : adaptive; };
    const auto offerChoices = [&](const char* option) {
        for (const Technique& technique : otherChoices(leader(), *findOption(option), RendererKind::Gl)) {
            if (technique.rate != Rate::Pixel) {
                offer(technique);
            }
        }
    };
    // Where there are buffers, the image is often only a cheap filter over them.
    Technique buffersOnly = leader();
    buffersOnly.tabs = Tabs::Buffers;
    offer(buffersOnly);
    if (inputs_.takesDerivatives) {
        offerChoices("derivatives");
    }
    // A longer step can pay only if most pixels are interpolated, and a shorter one only if detail is missed.
    const bool isSmooth = best && 2.5 * best->roughMs < evaluator_.reference().roughMs;
    while (offer(scaledNumber(leader(), *findOption("step"), isSmooth ? 2 : 0.5, RendererKind::Gl))) {
    }
    offerChoices("rate");
    offerChoices("tabs");
    return best;
}

/// The technique with the largest threshold that looks right, by secant steps within a shrinking bracket.
std::optional<Trial> ShaderSearch::fitted(Technique technique, double seconds) {
    constexpr int kMostTrials = 6;
    const Stopwatch fitting(options_.now);
    std::optional<Trial> best;
    float tooHigh = 2;
    for (int count = 0;
         count < kMostTrials && secondsLeft() > 0 && (fitting.seconds() < seconds || (!best && count < 3));
         ++count) {
        std::optional<Trial> trial = evaluate(technique);
        if (!trial) {
            break;
        }
        const double excess = trial->excess;
        Technique next = withScaledThreshold(technique, excess);
        if (trial->looksRight()) {
            best = std::move(trial);
        } else {
            tooHigh = technique.threshold;
        }
        const float passed = best ? best->technique.threshold : 0;
        if (next.threshold >= tooHigh || next.threshold <= passed) {
            next.threshold = static_cast<float>(tidied(std::sqrt(passed * tooHigh)));
        }
        if (technique.rate != Rate::Adaptive || (excess <= 1 && excess > 0.92 * kAimedExcess) ||
            next.threshold < 1.12 * passed || next.threshold > 1) {
            break;
        }
        technique = std::move(next);
    }
    return best;
}

/// A trial that fails steps back with its threshold and its step, and then halfway forward again if there is
/// time.
std::optional<Trial> ShaderSearch::confirmed(Trial trial) {
    constexpr int kRetreats = 5;
    std::optional<Trial> passed;
    float tooHigh = 0;
    for (int retreat = 0;; ++retreat) {
        report("confirming " + toString(trial.technique));
        Technique next = trial.technique;
        if (trial.looksRight() && evaluator_.confirm(trial)) {
            passed = trial;
        } else {
            tooHigh = next.threshold;
            // No threshold finds a feature that falls between the regular samples.
            if (!passed && retreat % 2 == 1 && next.step > 2) {
                next.step /= 2;
            } else {
                next = withScaledThreshold(next, trial.excess * (1 + 0.1 * retreat));
            }
        }
        if (passed) {
            next.threshold = static_cast<float>(tidied(std::sqrt(tooHigh * passed->technique.threshold)));
        }
        const bool isSettled = passed && (next.threshold < 1.12 * passed->technique.threshold ||
                                          secondsLeft() < 2 * evaluationSeconds_);
        std::optional<Trial> tried =
            !isSettled && retreat < kRetreats && next.rate == Rate::Adaptive ? evaluate(next) : std::nullopt;
        if (!tried) {
            tally_.unconfirmed += passed ? 0 : 1;
            return passed;
        }
        trial = std::move(*tried);
    }
}

/// A number that an #if tests, such as the samples of anti-aliasing, can only be tried by compiling.
std::optional<Trial> ShaderSearch::editCompiledNumbers(const std::vector<EditSite>& sites) {
    SiteSettings settings = neutralSettings(sites);
    std::optional<Trial> best;
    for (std::size_t index = 0; index < sites.size(); ++index) {
        const bool isCount =
            sites[index].needsCompiling && sites[index].node().type.base != glsl::Type::Base::Float;
        const Trial before = best.value_or(evaluator_.reference());
        const std::size_t earlier = compiledEdits_.size();
        for (auto count = static_cast<int>(isCount ? sites[index].neutral : 0);
             count > 1 && secondsLeft() > options_.budgetSeconds / 3;) {
            count = (count + 1) / 2;
            SiteSettings fewer = settings;
            fewer[index].amounts.fill(count);
            TunedSource source{editedTexts(*code_, sites, fewer)};
            std::optional<Trial> trial = evaluate(code_->withTexts(source.texts, options_.tunedName));
            if (!trial || !trial->looksRight() || kNotableGain * trial->roughMs > before.roughMs ||
                !evaluator_.confirm(*trial)) {
                break;
            }
            compiledEdits_.resize(earlier + 1);
            compiledEdits_.back() = describeMove(*code_, sites, fewer, {index});
            compiledEdits_.back().speedup = before.roughMs / trial->roughMs;
            compiledEdits_.back().flipAdded = trial->error.flipCovered - before.error.flipCovered;
            source.edits = compiledEdits_;
            versions_.emplace_back(trial->technique.model, std::move(source));
            settings = std::move(fewer);
            best = std::move(trial);
        }
    }
    return best;
}

void ShaderSearch::searchEdits(double errorShare, double seconds) {
    constexpr double kTimedFrameMs = 20;
    constexpr double kMostSites = 100;
    constexpr double kFewestSites = 20;
    if (code_ == nullptr || secondsLeft() <= 0) {
        return;
    }
    const Stopwatch searching(options_.now);
    const WarningCapture givenForTheReference;
    const std::vector<Frame> views = screeningViews(scene_, evaluator_.moments(), inputs_);
    try {
        for (const UserCode* code = code_;; code = &*rebased_) {
            report("counting");
            const Stopwatch counting(options_.now);
            FrameSample timing =
                sampleTaking(renderer_, *code, frames_, evaluator_.reference().pipeline->settings(),
                             kTimedFrameMs, options_.now);
            const std::span<const Frame> counted =
                std::span(views).first(std::min<std::size_t>(views.size(), 2));
            const NodeTable runs =
                RunCounter(renderer_, *code)
                    .runs(sampleOf(*code, counted, options_.settings, std::min(timing.share / 8, 0.01), 2));
            // Every site slows the compiling and the screening, so code that is slow to compile gets fewer.
            const double affordable = 3 * seconds / std::max(counting.seconds(), 1e-3);
            std::vector<EditSite> sites = findEditSites(
                *code, runs, static_cast<std::size_t>(std::clamp(affordable, kFewestSites, kMostSites)));
            if (code == code_ && (rebasedTrial_ = editCompiledNumbers(sites))) {
                rebased_.emplace(rebasedTrial_->technique, frames_.front().shader);
                continue;
            }
            // Errors of different kinds add up about as the sides of a right triangle do.
            const double room =
                errorShare * errorShare - (rebasedTrial_ ? rebasedTrial_->excess * rebasedTrial_->excess : 0);
            if (sites.empty() || searching.seconds() > seconds) {
                tally_.sourceNote = sites.empty() ? "nothing that takes time may be edited" : "";
                tally_.exhausted = tally_.exhausted && sites.empty();
                return;
            }
            edits_.emplace(renderer_, *code, std::move(sites), runs, views, std::move(timing),
                           std::sqrt(std::max(room, 0.04)), options_);
            extendEdits(seconds - searching.seconds());
            return;
        }
    } catch (const InputError& error) {
        tally_.sourceNote =
            std::string("the device refused the code with the lab's switches in it: ") + error.what();
    }
}

void ShaderSearch::extendEdits(double seconds) {
    const Stopwatch extending(options_.now);
    const WarningCapture givenForTheReference;
    edits_->extend(seconds, [&](std::string_view activity) { report(activity); });
    tally_.screened = edits_->screened;
    tally_.exhausted = tally_.exhausted && extending.seconds() < 0.8 * seconds;
}

/// Checks the chain of edits at full size. It takes back those that are wrong there, and goes on from what it
/// has learnt while there is time.
std::optional<Trial> ShaderSearch::checkedEdits(double errorShare, bool confirms, double seconds) {
    constexpr int kMostChecks = 8;
    // The samples only estimate the share, and what matters is that room is left.
    const double allowed = rebasedTrial_ ? 1 : std::min(1.3 * errorShare, 1.0);
    const Stopwatch checking(options_.now);
    std::optional<Trial> best = rebasedTrial_;
    double checkSeconds = 0;
    for (int check = 0; edits_ && check < kMostChecks; ++check) {
        // With no time left, the step back must be long enough to be the last.
        const bool isLast = check > 0 && checking.seconds() + checkSeconds > seconds;
        const Technique technique = versionWith(edits_->version(isLast ? 0.5 : 1));
        if (technique.model == (best ? best->technique : evaluator_.reference().technique).model ||
            (isLast && best && !rebasedTrial_)) {
            break;
        }
        const Stopwatch evaluating(options_.now);
        std::optional<Trial> trial = evaluate(technique);
        if (!trial) {
            break;
        }
        const bool passes =
            trial->looksRight() && trial->excess <= allowed && (!confirms || evaluator_.confirm(*trial));
        checkSeconds = std::max(checkSeconds, evaluating.seconds());
        if (passes) {
            edits_->loosen(std::clamp(kAimedExcess * allowed / std::max(trial->excess, 0.01), 1.0, 1.3));
            if (!best || trial->roughMs <= best->roughMs) {
                best = std::move(trial);
            }
        } else {
            const bool isLocal = options_.excessOf({.flipPatch = trial->error.flipPatch}) >= trial->excess;
            edits_->retreat(trial->worstFrame,
                            isLocal ? std::optional(trial->error.worstPatch) : std::nullopt,
                            trial->excess / allowed);
        }
        if (const double spare = seconds - checking.seconds() - (best ? 1 : 2) * checkSeconds;
            spare > checkSeconds) {
            extendEdits(0.7 * spare);
        } else if (checking.seconds() > seconds + 2 * checkSeconds) {
            break;
        }
    }
    return best;
}

Technique ShaderSearch::versionWith(TunedSource source) {
    Technique technique = evaluator_.reference().technique;
    source.edits.insert(source.edits.begin(), compiledEdits_.begin(), compiledEdits_.end());
    const auto known = std::ranges::find_if(
        versions_, [&](const auto& version) { return version.second.texts == source.texts; });
    if (known != versions_.end()) {
        technique.model = known->first;
    } else if (!source.edits.empty()) {
        const WarningCapture givenForTheReference;
        technique = code_->withTexts(source.texts, options_.tunedName);
        versions_.emplace_back(technique.model, std::move(source));
    }
    return technique;
}

const TunedSource* ShaderSearch::sourceOf(const Technique& technique) const {
    const auto found = std::ranges::find_if(
        versions_, [&](const auto& version) { return version.first == technique.model; });
    return found != versions_.end() ? &found->second : nullptr;
}

std::optional<Trial> ShaderSearch::evaluate(const Technique& technique) {
    report(toString(technique));
    const Stopwatch evaluating(options_.now);
    std::optional<Trial> trial = evaluator_.tryEvaluating(technique, tally_);
    evaluationSeconds_ = evaluating.seconds();
    return trial;
}

double ShaderSearch::secondsLeft() const {
    constexpr double kTimingShare = 0.1;
    constexpr int kTimedFrames = 10;
    const double reserve =
        std::max(kTimingShare * options_.budgetSeconds, kTimedFrames * evaluator_.reference().roughMs / 1000);
    return options_.budgetSeconds - reserve - spent_.seconds();
}

void ShaderSearch::report(std::string_view activity) const {
    reportProgress(options_.progress, spent_.seconds() / options_.budgetSeconds, activity);
}

}  // namespace shadelab
