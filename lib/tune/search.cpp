// A greedy coordinate search. From the fastest acceptable technique so far it tries each value of one option,
// checks error before time, and keeps a small Pareto front from which it starts again.
#include "tune/search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "measure/timing/pipeline_timing.hpp"
#include "technique/surface_features.hpp"
#include "tune/moves.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kMostFinalists = 4;
/// Confirming gets this share of the budget, or what this many rounds take if that is more.
constexpr double kConfirmingShare = 0.17;
constexpr int kConfirmingRounds = 13;

/// One repair may take this share of the budget, and is not tried on errors this many times too large.
constexpr double kRepairShare = 0.08;
constexpr double kHopelessError = 8;

/// Outside these speed-ups one frame decides; between them it takes a paired run.
constexpr double kPlainlySlower = 0.9;
constexpr double kPlainlyFaster = 1.25;
/// Below this rough speed-up over the reference, a loser is not kept for its smaller error.
constexpr double kWorthKeeping = 1.3;

/// A prediction that gains this much is refined at once, and the other starting points are left out.
constexpr double kGoodStart = 4;

bool hasBumps(const Frame& frame) {
    return std::ranges::any_of(frame.draws,
                               [](const Draw& draw) { return static_cast<bool>(draw.material.normalMap); });
}

bool hasLessError(const Trial& first, const Trial& second) {
    return first.error.flipCovered < second.error.flipCovered;
}

bool looksBetter(const Trial& first, const Trial& second) {
    return std::pair(first.viewsFailed, first.excess) < std::pair(second.viewsFailed, second.excess);
}

}  // namespace

TuneSearch::TuneSearch(TrialEvaluator& evaluator, std::span<const Frame> frames, RendererKind renderer,
                       const TuneOptions& options, const Stopwatch& spent, TuneResult& tally)
    : evaluator_(evaluator),
      frames_(frames),
      renderer_(renderer),
      options_(options),
      spent_(spent),
      tally_(tally),
      leader_(evaluator.reference()),
      seen_{toString(leader_.technique)},
      evaluationSeconds_(spent.seconds() / 2) {}

std::vector<Trial> TuneSearch::run(std::optional<Trial> edited) {
    challenge(std::move(edited));
    tryChoices(tuningAxes()[0]);
    const Technique start = leader_.technique;
    const double goodStart = kGoodStart * leader_.speedup;
    for (const Technique& technique : predictedWinners(start, frames_.front(), renderer_)) {
        if (leader_.speedup < goodStart) {
            tryRepaired(technique, start);
        }
    }
    if (leader_.speedup < goodStart) {
        // A rate shows its worth only once its own options are tuned, so each keeps to itself for that.
        for (const Technique& technique : otherChoices(start, tuningAxes()[1], renderer_)) {
            tryRepaired(technique, start);
        }
    }
    explore(majorTuningAxes().subspan(2), 0.3);
    explore(tuningAxes().subspan(majorTuningAxes().size()));
    explore(tuningAxes());
    return finalists();
}

/// Strips and confirms the front from its fastest point. Once one has passed, the rest need time to spare.
std::vector<Trial> TuneSearch::finalists() {
    std::vector<Trial> passed;
    for (; !front_.empty() &&
           (passed.empty() || secondsLeft() + finishingSeconds() > secondsToFinish(front_.back()));
         front_.pop_back()) {
        std::optional<Trial> trial = confirmed(stripped(std::move(front_.back())));
        const auto isSame = [&](const Trial& other) {
            return toString(other.technique) == toString(trial->technique);
        };
        if (trial && std::none_of(passed.begin(), passed.end(), isSame)) {
            passed.push_back(std::move(*trial));
        }
    }
    std::stable_sort(passed.begin(), passed.end(), hasLessError);
    return passed;
}

/// An option may have been taken by luck, or made pointless by a later one. It stays only if the technique
/// is wrong or slower without it.
Trial TuneSearch::stripped(Trial trial) {
    constexpr int kRounds = 4;
    const Technique& reference = evaluator_.reference().technique;
    for (std::size_t index = tuningAxes().size(); index-- > 0;) {
        const std::optional<Technique> simpler =
            reverted(trial.technique, tuningAxes()[index], reference, renderer_);
        // The rough times of the search settle most cases.
        const auto isNeeded = [&](double plainMs) {
            return plainMs > kPlainlyFaster * kPlainlyFaster * trial.roughMs;
        };
        if (!simpler || toString(*simpler) == toString(reference) || isNeeded(knownMs_[toString(*simpler)])) {
            continue;
        }
        std::optional<Trial> plain = evaluate(*simpler);
        if (!plain || isNeeded(knownMs_[toString(*simpler)])) {
            continue;
        }
        const Estimate gain = duel(*plain, trial, kRounds, secondsLeft() + finishingSeconds());
        if (gain.value < std::sqrt(kClearGain) ||
            (gain.value < kClearGain && verdictOf(gain) != Verdict::Faster)) {
            trial = std::move(*plain);
        }
    }
    return trial;
}

/// The search pushes tolerances to the limit of the views that it saw, so a finalist may step back from it.
std::optional<Trial> TuneSearch::confirmed(Trial trial) {
    constexpr int kRetreats = 3;
    constexpr double kRetreat = 0.65;
    for (int retreat = 0;; ++retreat) {
        report("confirming " + toString(trial.technique));
        if (trial.looksRight() && evaluator_.confirm(trial)) {
            return trial;
        }
        const std::optional<Technique> safer = scaledTolerances(trial.technique, kRetreat, renderer_);
        std::optional<Trial> next = safer && retreat < kRetreats ? evaluate(*safer) : std::nullopt;
        if (!next) {
            ++tally_.unconfirmed;
            return std::nullopt;
        }
        trial = std::move(*next);
    }
}

/// Sweeps the axes from each point of the front, the fastest first, until all have been swept. No sweep
/// begins after `timeShare` of the time that was left.
void TuneSearch::explore(std::span<const Option> axes, double timeShare) {
    const double deadline = spent_.seconds() + timeShare * secondsLeft();
    std::set<std::string> swept;
    while (swept.empty() || spent_.seconds() < deadline) {
        const auto next = std::find_if(front_.rbegin(), front_.rend(), [&](const Trial& trial) {
            return !swept.contains(toString(trial.technique));
        });
        if (next != front_.rend()) {
            leader_ = *next;
        }
        if (!swept.insert(toString(leader_.technique)).second) {
            return;
        }
        for (const Option& axis : axes) {
            isNumber(axis) ? tryNumber(axis) : tryChoices(axis);
        }
        swept.insert(toString(leader_.technique));
    }
    tally_.exhausted = tally_.exhausted && timeShare < 1;
}

void TuneSearch::tryChoices(const Option& axis) {
    const Technique start = leader_.technique;
    for (const Technique& technique : otherChoices(start, axis, renderer_)) {
        tryRepaired(technique, start);
    }
}

void TuneSearch::tryRepaired(const Technique& technique, const Technique& from) {
    if (std::optional<Trial> trial = attempt(technique)) {
        challenge(repair(std::move(*trial), axesOpened(from, technique)));
    }
}

void TuneSearch::tryNumber(const Option& axis) {
    const double factor = axis.kind == Option::Kind::Real ? 3 : 2;
    if (axis.isEffort || !climb(axis, factor)) {
        climb(axis, 1 / factor);
    }
}

/// Scales a number for as long as that pays, and returns whether that was the way to go.
bool TuneSearch::climb(const Option& axis, double factor) {
    const bool continuous = axis.kind == Option::Kind::Real;
    // A tolerance may have to grow more than one step before the saving shows.
    int patience = continuous && factor > 1 ? 1 : 0;
    bool gained = false;
    Technique from = leader_.technique;
    while (const std::optional<Technique> next = scaledNumber(from, axis, factor, renderer_)) {
        const Outcome outcome = challenge(attempt(next));
        if (outcome == Outcome::TooWrong && continuous) {
            challenge(nearestToLimit(from, axis, factor));
            return true;
        }
        if (outcome == Outcome::TooWrong && axis.isEffort) {
            challenge(attempt(scaledNumber(from, axis, std::sqrt(factor), renderer_)));
        }
        if (outcome != Outcome::Faster && (outcome != Outcome::NoFaster || patience-- == 0)) {
            break;
        }
        gained = gained || outcome == Outcome::Faster;
        from = *next;
    }
    return gained;
}

/// Bisects between `from`, which looks right, and a number `factor` times as large, which does not.
std::optional<Trial> TuneSearch::nearestToLimit(Technique from, const Option& axis, double factor) {
    constexpr int kBisections = 3;
    std::optional<Trial> nearest;
    for (int bisection = 0; bisection < kBisections; ++bisection) {
        factor = std::sqrt(factor);
        std::optional<Trial> trial = attempt(scaledNumber(from, axis, factor, renderer_));
        if (trial && trial->looksRight()) {
            from = trial->technique;
            nearest = std::move(trial);
        }
    }
    return nearest;
}

/// A new rate or model often looks wrong only at the defaults of its own options. This moves those downhill
/// in error, in ever smaller steps, until it looks right.
Trial TuneSearch::repair(Trial trial, const std::vector<const Option*>& axes) {
    if (trial.excess > kHopelessError) {
        return trial;
    }
    const Stopwatch repairing(options_.now);
    const auto improve = [&](const std::optional<Technique>& technique) {
        if (trial.looksRight() || repairing.seconds() > kRepairShare * options_.budgetSeconds) {
            return false;
        }
        trial.pipeline.reset();  // So that the evaluator may retune it.
        std::optional<Trial> next = attempt(technique);
        if (!next || !looksBetter(*next, trial)) {
            return false;
        }
        trial = std::move(*next);
        return true;
    };
    for (const double factor : {2.0, 2.0, 1.4, 1.4, 1.15, 1.15, 1.05, 1.05}) {
        for (const Option* axis : axes) {
            for (const Technique& technique : otherChoices(trial.technique, *axis, renderer_)) {
                improve(technique);
            }
            if (isNumber(*axis) &&
                (axis->isEffort || !improve(scaledNumber(trial.technique, *axis, 1 / factor, renderer_)))) {
                improve(scaledNumber(trial.technique, *axis, factor, renderer_));
            }
        }
    }
    return trial;
}

/// Without an environment its options do nothing, and more sampling than the reference has is only slower.
bool TuneSearch::mayGainByEnvironment(const Technique& technique) const {
    const Technique& reference = evaluator_.reference().technique;
    if (!frames_.front().environment.map) {
        return technique.environment == reference.environment &&
               technique.environmentSamples == reference.environmentSamples;
    }
    return (technique.environment != EnvironmentLight::Sampled ||
            reference.environment == EnvironmentLight::Sampled) &&
           technique.environmentSamples <= reference.environmentSamples;
}

/// The scene's counts show which options would change nothing in it, or only add work.
bool TuneSearch::mayGainByLights(const Technique& technique) const {
    const Technique& reference = evaluator_.reference().technique;
    const Frame& frame = frames_.front();
    const auto changes = [&](auto Technique::*option) { return technique.*option != reference.*option; };
    const auto anySurface = [&](bool (*holds)(const SurfaceFeatures&)) {
        return std::ranges::any_of(frame.draws, [&](const Draw& draw) {
            return holds(surfaceFeatures(frame, draw, technique, *technique.model));
        });
    };
    const bool changesDriverChoice =
        changes(&Technique::loops) || changes(&Technique::constants) || changes(&Technique::prepass);
    if (changesDriverChoice && frame.lights.empty() && !frame.environment.map) {
        return false;
    }
    if (changes(&Technique::bake) && technique.bake != Bake::Off &&
        std::ranges::all_of(frame.lights, &PlacedLight::moves)) {
        return false;
    }
    const bool needsBumps = changes(&Technique::bump) || changes(&Technique::selfShadow);
    if (needsBumps && !hasBumps(frame)) {
        return false;
    }
    if (changes(&Technique::gather) && technique.gather != Gather::Off &&
        !anySurface([](const SurfaceFeatures& s) { return s.gathers; })) {
        return false;
    }
    if (changes(&Technique::share) && technique.share != Share::Off &&
        !anySurface([](const SurfaceFeatures& s) { return s.shares; })) {
        return false;
    }
    const bool turnsAdaptive =
        changes(&Technique::rate) && technique.rate == Rate::Adaptive && !frame.draws.empty();
    return !turnsAdaptive || anySurface([](const SurfaceFeatures& s) { return s.adaptive; });
}

/// Nothing for a technique that was seen before or is refused, or when there is no time.
std::optional<Trial> TuneSearch::attempt(const std::optional<Technique>& technique) {
    if (!technique || !mayGainByEnvironment(*technique) || !mayGainByLights(*technique) ||
        !seen_.insert(toString(*technique)).second ||
        (options_.exportable && whyRefused(*technique, RendererKind::Gl))) {
        return std::nullopt;
    }
    if (secondsLeft() < evaluationSeconds_) {
        tally_.exhausted = false;
        return std::nullopt;
    }
    return evaluate(*technique);
}

std::optional<Trial> TuneSearch::evaluate(const Technique& technique) {
    report(toString(technique));
    const Stopwatch evaluating(options_.now);
    std::optional<Trial> trial = evaluator_.tryEvaluating(technique, tally_);
    if (trial) {
        evaluationSeconds_ = (evaluationSeconds_ + evaluating.seconds()) / 2;
        knownMs_[toString(technique)] =
            trial->looksRight() ? trial->roughMs : std::numeric_limits<double>::infinity();
    }
    return trial;
}

TuneSearch::Outcome TuneSearch::challenge(std::optional<Trial> trial) {
    if (!trial) {
        return Outcome::Skipped;
    }
    if (!trial->looksRight()) {
        return Outcome::TooWrong;
    }
    const double rough = roughGain(*trial);
    const std::optional<double> gain = provenGain(*trial, rough);
    trial->speedup = leader_.speedup * gain.value_or(std::min(rough, 1 / kClearGain));
    if (gain) {
        addToFront(*trial);
        leader_ = std::move(*trial);
        return Outcome::Faster;
    }
    // It may still be on the front, by having clearly less error.
    constexpr double kClearlyLess = 0.7;
    const auto asGood = [&](const Trial& other) {
        return kClearlyLess * other.error.flipCovered <= trial->error.flipCovered &&
               other.speedup > kPlainlySlower * trial->speedup;
    };
    if (trial->speedup > kWorthKeeping && std::none_of(front_.begin(), front_.end(), asGood)) {
        addToFront(*trial);
    }
    return Outcome::NoFaster;
}

/// From one pair of frames: the machine's speed may have changed since the leader was judged.
double TuneSearch::roughGain(const Trial& trial) const {
    const double leaderMs = evaluator_.drawMs(leader_, frames_.front());
    return leaderMs / evaluator_.drawMs(trial, frames_.front());
}

/// The speed-up over the leader, if it is significant. Close calls get more frames.
std::optional<double> TuneSearch::provenGain(const Trial& trial, double rough) {
    constexpr int kFirstRounds = 4;
    constexpr int kSecondRounds = 8;
    // A single frame can be interrupted, so the frames of the views must agree.
    const auto [least, most] = std::minmax({rough, leader_.roughMs / trial.roughMs});
    if (least > kPlainlyFaster && !trial.pipeline->queuesFrames()) {
        return rough;
    }
    if (most < kPlainlySlower || secondsLeft() <= 0) {
        return std::nullopt;
    }
    const Estimate first = duel(leader_, trial, kFirstRounds, secondsLeft());
    if (verdictOf(first) == Verdict::Faster) {
        return first.value;
    }
    if (first.value < std::sqrt(kClearGain) || secondsLeft() <= 0) {
        return std::nullopt;
    }
    const Estimate second = duel(leader_, trial, kSecondRounds, secondsLeft());
    const bool clearTwice = std::min(first.value, second.value) > kClearGain;
    return verdictOf(second) == Verdict::Faster || clearTwice ? std::optional(second.value) : std::nullopt;
}

/// The speed-up of `trial` over `base`. There is none between two CPU-bound frames, whatever their times.
Estimate TuneSearch::duel(const Trial& base, const Trial& trial, int rounds, double mostSeconds) {
    // Quick frames are the noisiest, and can afford many rounds.
    const double roundSeconds =
        std::max((base.roughMs + trial.roughMs) / 1000, options_.budgetSeconds / 1000);
    const std::string activity = toString(trial.technique);
    const std::vector<Contender> contenders{drawing(*base.pipeline, frames_),
                                            drawing(*trial.pipeline, frames_)};
    const PairedOptions options{.budgetSeconds = std::min((rounds + 2) * roundSeconds, mostSeconds),
                                .seed = ++duels_,
                                .progress =
                                    [&](double /*share*/, std::string_view /*activity*/) {
                                        report(activity);
                                        return true;
                                    },
                                .now = options_.now};
    const std::vector<Timing> timings = timePaired(contenders, options).timings;
    return timings.front().cpuBound && timings.back().cpuBound ? Estimate() : timings.back().speedup;
}

void TuneSearch::addToFront(const Trial& trial) {
    const auto dominates = [](const Trial& first, const Trial& second) {
        return first.error.flipCovered <= second.error.flipCovered && first.speedup >= second.speedup;
    };
    if (std::any_of(front_.begin(), front_.end(),
                    [&](const Trial& other) { return dominates(other, trial); })) {
        return;
    }
    std::erase_if(front_, [&](const Trial& other) { return dominates(trial, other); });
    front_.insert(std::upper_bound(front_.begin(), front_.end(), trial, hasLessError), trial);
    if (front_.size() <= kMostFinalists) {
        return;
    }
    // Keep both ends, and drop the one that adds least speed to its more faithful neighbour.
    const auto added = [&](std::size_t index) { return front_[index].speedup / front_[index - 1].speedup; };
    std::size_t weakest = 1;
    for (std::size_t index = 2; index + 1 < front_.size(); ++index) {
        weakest = added(index) < added(weakest) ? index : weakest;
    }
    front_.erase(front_.begin() + static_cast<std::ptrdiff_t>(weakest));
}

/// What stripping and confirming should take: a trial and a duel for each option, and six frames with their
/// references.
double TuneSearch::secondsToFinish(const Trial& trial) const {
    const auto differs = [&](const Option& axis) {
        return axis.get(trial.technique) != axis.get(evaluator_.reference().technique);
    };
    const auto options =
        static_cast<double>(std::count_if(tuningAxes().begin(), tuningAxes().end(), differs));
    const double trialSeconds = evaluationSeconds_ + 8 * trial.roughMs / 1000;
    return options * trialSeconds + 6 * (trial.roughMs + evaluator_.reference().roughMs) / 1000;
}

double TuneSearch::finishingSeconds() const {
    return std::min(secondsToFinish(leader_), 0.3 * options_.budgetSeconds);
}

double TuneSearch::secondsLeft() const {
    const double roundSeconds = (evaluator_.reference().roughMs + leader_.roughMs) / 1000;
    const double reserve =
        std::max(kConfirmingShare * options_.budgetSeconds, kConfirmingRounds * roundSeconds);
    return options_.budgetSeconds - reserve - finishingSeconds() - spent_.seconds();
}

void TuneSearch::report(std::string_view activity) const {
    reportProgress(options_.progress, spent_.seconds() / options_.budgetSeconds, activity);
}

}  // namespace shadelab
