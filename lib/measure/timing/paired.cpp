// Contenders are timed in shuffled rounds, so that a change in the machine's speed affects all alike. Each
// round gives one ratio for each contender, and the run stops once the ratios' intervals are tight.
#include "measure/timing/paired.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>

#include "core/interruption.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

/// With fewer, a tight interval is too often luck.
constexpr int kFewestRoundsToSettle = 24;
/// Quicker frames are repeated within a sample, so that fences and the clock's resolution do not matter.
constexpr double kShortestSampleMs = 4;
constexpr double kShortestQueuedSampleMs = 20;
constexpr double kShortestFrameMs = 1e-6;
constexpr double kWarmUpShare = 0.05;
constexpr double kLongestWarmUpMs = 300;
/// The trusted clock is dropped once it has been this far from wall time this many times more than not.
constexpr double kDriftTolerance = 0.15;
constexpr int kMostStrays = 3;

/// A frame is CPU-bound when submitting it takes this share of its time.
constexpr double kCpuBoundShare = 0.85;

/// One contender's times for a frame, in each round.
struct TimeSeries {
    std::vector<double> frame;
    std::vector<double> submit;
    std::vector<double> device;
};

class PairedHarness {
public:
    PairedHarness(std::span<const Contender> contenders, const PairedOptions& options)
        : contenders_(contenders),
          options_(options),
          spent_(options.now),
          random_(options.seed),
          order_(contenders.size()),
          repeats_(contenders.size(), 1),
          series_(contenders.size()),
          strays_(contenders.size()) {
        std::iota(order_.begin(), order_.end(), 0);
    }

    PairedRun run(std::span<const std::unique_ptr<FrameClock>> clocks) {
        warmUp();
        finishesEachFrame_ = !repeatsScale();
        if (finishesEachFrame_) {
            warn(
                "twice as many frames did not take twice as long, so the device may skip frames; waiting for "
                "each one");
        }
        clock_ = chooseClock(clocks, contenders_.front(), planFor(0, 0), options_.now);
        clock_.report.repeatsScale = !finishesEachFrame_;
        PairedRun run;
        int nextLook = kFewestRoundsToSettle;
        while (!run.settled &&
               (rounds() < options_.fewestRounds || (anotherRoundFits() && !mayStopEarly()))) {
            report("timing");
            runRound();
            if (rounds() >= nextLook) {
                run.settled = allTight();
                nextLook += nextLook / 4;
            }
        }
        for (std::size_t index = 0; index < contenders_.size(); ++index) {
            run.timings.push_back(timingOf(index));
        }
        run.clock = clock_.report;
        run.rounds = rounds();
        run.seconds = roundsMs_ / 1000;
        run.interrupted = interruptionRequested;
        return run;
    }

private:
    [[nodiscard]] int rounds() const { return static_cast<int>(series_.front().frame.size()); }

    [[nodiscard]] bool anotherRoundFits() const {
        return spent_.milliseconds() + roundsMs_ / rounds() <= 1000 * options_.budgetSeconds;
    }

    /// After an interruption, a few more rounds are worth the wait: with none, no gain could be proved.
    [[nodiscard]] bool mayStopEarly() const {
        constexpr double kLongestWaitMs = 2000;
        return interruptionRequested && rounds() >= kFewestRoundsToProve &&
               (rounds() >= kFewestRoundsToSettle || roundsMs_ >= kLongestWaitMs);
    }

    void report(std::string_view activity) const {
        const double budget = options_.budgetSeconds;
        reportProgress(options_.progress, budget > 0 ? spent_.seconds() / budget : 1, activity);
    }

    [[nodiscard]] SamplePlan planFor(std::size_t index, int round) const {
        return {round, repeats_[index], clock_.clock, finishesEachFrame_};
    }

    [[nodiscard]] Sample sampleOf(std::size_t index, int round) const {
        return takeSample(contenders_[index], planFor(index, round), options_.now);
    }

    [[nodiscard]] bool needsMoreRepeats(std::size_t index, const Sample& sample) const {
        constexpr int kMostRepeats = 1 << 20;
        constexpr int kFramesInFlight = 4;
        const int repeats = repeats_[index];
        if (!contenders_[index].queuesFrames) {
            return repeats < kMostRepeats && sample.spentMs < kShortestSampleMs;
        }
        // One frame alone will do only if it hardly matters that its submission overlaps nothing.
        const bool needsOverlap = repeats < kFramesInFlight && sample.span.idleMs > 0.01 * sample.frameMs;
        return repeats < kMostRepeats && (needsOverlap || repeats * sample.frameMs < kShortestQueuedSampleMs);
    }

    /// Runs each contender once, and finds how often to repeat it. Returns the sum of their frame times.
    double warmUpRound(int round) {
        double sumMs = 0;
        for (std::size_t index = 0; index < contenders_.size(); ++index) {
            report("warming up");
            if (contenders_[index].isWarm) {
                continue;
            }
            Sample sample = sampleOf(index, round);
            for (; needsMoreRepeats(index, sample); sample = sampleOf(index, round)) {
                repeats_[index] *= 2;
            }
            sumMs += sample.frameMs;
        }
        return sumMs;
    }

    /// Fills caches, and goes on for as long as a GPU that is raising its clock keeps getting faster.
    void warmUp() {
        constexpr double kSettled = 0.98;
        constexpr double kLongestShare = 0.3;
        const double budgetMs = 1000 * options_.budgetSeconds;
        const double windowMs = std::min(kLongestWarmUpMs, kWarmUpShare * budgetMs) / 2;
        int round = 0;
        double previousMs = std::numeric_limits<double>::infinity();
        for (bool falling = !std::ranges::all_of(contenders_, &Contender::isWarm); falling;) {
            const Stopwatch window(options_.now);
            std::vector<double> times;
            do {
                times.push_back(warmUpRound(round++));
            } while (window.milliseconds() < windowMs);
            const bool anotherFits = !interruptionRequested &&
                                     spent_.milliseconds() + window.milliseconds() < kLongestShare * budgetMs;
            // Frames so slow that one round fills several windows have warmed the device already.
            falling =
                anotherFits && window.milliseconds() < 8 * windowMs && median(times) < kSettled * previousMs;
            previousMs = median(times);
        }
        if (!contenders_.front().queuesFrames) {
            evenOutRepeats();
        }
    }

    /// A tiling GPU may shade only the last of several frames. Noise can fail one trial, but hardly three.
    [[nodiscard]] bool repeatsScale() const {
        constexpr double kLeastGrowth = 1.4;
        if (!contenders_.front().queuesFrames) {
            return true;
        }
        SamplePlan doubled = planFor(0, 0);
        doubled.repeats *= 2;
        for (int trial = 0; trial < 3; ++trial) {
            const double onceMs = sampleOf(0, 0).frameMs;
            if (2 * takeSample(contenders_.front(), doubled, options_.now).frameMs > kLeastGrowth * onceMs) {
                return true;
            }
        }
        return false;
    }

    /// Repeated frames overlap a little and share one fence, so contenders of like speed must repeat alike.
    void evenOutRepeats() {
        constexpr int kLikeSpeed = 4;
        const int reference = repeats_.front();
        for (int& repeats : repeats_) {
            if (repeats <= reference * kLikeSpeed && reference <= repeats * kLikeSpeed) {
                repeats = reference;
            }
        }
    }

    void runRound() {
        const int round = rounds();
        std::shuffle(order_.begin(), order_.end(), random_);
        for (const std::size_t index : order_) {
            const Sample sample = sampleOf(index, round);
            if (clock_.clock && dropsClock(index, sample)) {
                series_.assign(series_.size(), {});
                roundsMs_ = 0;
                return;
            }
            // A clock of a queuing device timed one frame alone, which says nothing of the processor's share.
            const double deviceMs = sample.span.clockMs.value_or(0) / sample.span.frames;
            const bool byClock = clock_.clock && !contenders_[index].queuesFrames;
            const double frameMs =
                std::max(byClock ? std::max(sample.submitMs, deviceMs) : sample.frameMs, kShortestFrameMs);
            TimeSeries& series = series_[index];
            series.frame.push_back(frameMs);
            series.submit.push_back(sample.submitMs);
            series.device.push_back(std::clamp(deviceMs, kShortestFrameMs, frameMs));
            roundsMs_ += sample.spentMs;
        }
    }

    /// A clock can be right for a technique of many passes and wrong for one of a single pass, so each
    /// contender keeps its own count of readings that strayed.
    bool dropsClock(std::size_t index, const Sample& sample) {
        const ClockedSpan& span = sample.span;
        const double leastMs = contenders_[index].queuesFrames ? 0 : sample.submitMs * span.frames;
        const std::optional<std::string> why = whyClockDisagrees(std::max(leastMs, span.clockMs.value_or(0)),
                                                                 span.wallMs, kDriftTolerance, span.idleMs);
        strays_[index] = std::max(0, strays_[index] + (why ? 1 : -1));
        if (!why || strays_[index] < kMostStrays) {
            return false;
        }
        clock_.clock = nullptr;
        clock_.report.distrust(*why);
        return true;
    }

    /// Looks at widths alone: stopping on a verdict would bias it.
    [[nodiscard]] bool allTight() const {
        const auto tight = [&](const Estimate& estimate) { return estimate.spread() < options_.precision; };
        bool compared = false;
        for (std::size_t index = 1; index < contenders_.size(); ++index) {
            if (contenders_[index].mustSettle) {
                compared = true;
                if (!tight(pairedSpeedup(series_.front().frame, series_[index].frame))) {
                    return false;
                }
            }
        }
        return compared || tight(medianTime(series_.front().frame));
    }

    [[nodiscard]] Timing timingOf(std::size_t index) const {
        Timing timing;
        timing.samplesMs = series_[index].frame;
        timing.frames = std::int64_t{rounds()} * repeats_[index];
        timing.medianMs = medianTime(timing.samplesMs);
        timing.p95Ms = quantile(timing.samplesMs, 0.95);
        timing.cpuMs = median(series_[index].submit);
        if (clock_.clock) {
            timing.gpuMs = medianTime(series_[index].device);
        }
        timing.cpuBound =
            contenders_[index].queuesFrames && timing.cpuMs > kCpuBoundShare * timing.medianMs.value;
        if (index > 0) {
            timing.speedup = pairedSpeedup(series_.front().frame, timing.samplesMs);
            timing.verdict = verdictOf(timing.speedup);
        }
        return timing;
    }

    std::span<const Contender> contenders_;
    const PairedOptions& options_;
    Stopwatch spent_;
    std::mt19937 random_;
    std::vector<std::size_t> order_;
    std::vector<int> repeats_;
    std::vector<TimeSeries> series_;
    std::vector<int> strays_;
    ClockChoice clock_;
    bool finishesEachFrame_ = false;
    double roundsMs_ = 0;
};

}  // namespace

PairedRun timePaired(std::span<const Contender> contenders, const PairedOptions& options,
                     std::span<const std::unique_ptr<FrameClock>> clocks) {
    return contenders.empty() ? PairedRun() : PairedHarness(contenders, options).run(clocks);
}

}  // namespace shadelab
