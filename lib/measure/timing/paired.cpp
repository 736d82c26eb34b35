// Contenders are timed in shuffled rounds, so that a change in the machine's speed affects all alike. Each
// round gives one ratio for each contender, and the run stops once the ratios' intervals are tight.
#include "measure/timing/paired.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace shadelab {
namespace {

constexpr int kFewestRounds = 3;
/// With fewer, a tight interval is too often luck.
constexpr int kFewestRoundsToSettle = 24;
/// Quicker frames are repeated within a sample, so that fences and the clock's resolution do not matter.
constexpr double kShortestSampleMs = 4;
constexpr double kShortestFrameMs = 1e-6;
constexpr double kWarmUpShare = 0.05;
constexpr double kLongestWarmUpMs = 300;
/// The trusted clock is dropped once it has been this far from wall time this many times more than not.
constexpr double kDriftTolerance = 0.15;
constexpr int kMostStrays = 3;

struct WallTimes {
    double submitMs = 0;  ///< Until the processor has handed all the work over.
    double fencedMs = 0;  ///< Until it is done.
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
          samples_(contenders.size()),
          strays_(contenders.size()) {
        std::iota(order_.begin(), order_.end(), 0);
    }

    PairedRun run(std::span<const std::unique_ptr<FrameClock>> clocks) {
        warmUp();
        clock_ = chooseClock(
            clocks, [&] { start(0, 0); }, contenders_.front().finish, options_.now);
        PairedRun run;
        int nextLook = kFewestRoundsToSettle;
        while (!run.settled && (rounds() < kFewestRounds || anotherRoundFits())) {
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
        return run;
    }

private:
    [[nodiscard]] int rounds() const { return static_cast<int>(samples_.front().size()); }

    [[nodiscard]] bool anotherRoundFits() const {
        return spent_.milliseconds() + roundsMs_ / rounds() <= 1000 * options_.budgetSeconds;
    }

    void report(std::string_view activity) const {
        const double budget = options_.budgetSeconds;
        reportProgress(options_.progress, budget > 0 ? spent_.seconds() / budget : 1, activity);
    }

    void start(std::size_t index, int round) const {
        for (int repeat = 0; repeat < repeats_[index]; ++repeat) {
            contenders_[index].run(round);
        }
    }

    [[nodiscard]] WallTimes runSpan(std::size_t index, int round, FrameClock* clock = nullptr) const {
        const Stopwatch wall(options_.now);
        if (clock) {
            clock->begin();
        }
        start(index, round);
        const double submitMs = wall.milliseconds();
        if (clock) {
            clock->end();
        }
        contenders_[index].finish();
        return {submitMs, wall.milliseconds()};
    }

    /// Fills caches and lets the device reach its working speed, while finding how often to repeat.
    void warmUp() {
        constexpr int kMostRepeats = 1 << 20;
        const double warmUpMs = std::min(kLongestWarmUpMs, kWarmUpShare * 1000 * options_.budgetSeconds);
        int round = 0;
        do {
            for (std::size_t index = 0; index < contenders_.size(); ++index) {
                report("warming up");
                while (runSpan(index, round).fencedMs < kShortestSampleMs && repeats_[index] < kMostRepeats) {
                    repeats_[index] *= 2;
                }
            }
            ++round;
        } while (spent_.milliseconds() < (round == 1 ? 2 * warmUpMs : warmUpMs));  // The first pass is cold.
        evenOutRepeats();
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
        std::vector<WallTimes> walls(contenders_.size());
        for (const std::size_t index : order_) {
            walls[index] = runSpan(index, round, clock_.clock);
        }
        for (const std::size_t index : order_) {
            const std::optional<double> spanMs =
                clock_.clock ? readClock(index, walls[index]) : walls[index].fencedMs;
            if (!spanMs) {
                samples_.assign(samples_.size(), {});
                roundsMs_ = 0;
                return;
            }
            samples_[index].push_back(std::max(*spanMs / repeats_[index], kShortestFrameMs));
            roundsMs_ += walls[index].fencedMs;
        }
    }

    /// Nothing if the clock has strayed and is now dropped. A clock can be right for a technique of many
    /// passes and wrong for one of a single pass, so each contender keeps its own count.
    std::optional<double> readClock(std::size_t index, const WallTimes& wall) {
        // Processor and device work side by side, so a frame lasts as long as the slower of them.
        const double spanMs = std::max(wall.submitMs, clock_.clock->take(true).value_or(0));
        const std::optional<std::string> why = whyClockDisagrees(spanMs, wall.fencedMs, kDriftTolerance);
        strays_[index] = std::max(0, strays_[index] + (why ? 1 : -1));
        if (!why || strays_[index] < kMostStrays) {
            return spanMs;
        }
        clock_.clock = nullptr;
        clock_.report.distrust(*why);
        return std::nullopt;
    }

    /// Looks at widths alone: stopping on a verdict would bias it.
    [[nodiscard]] bool allTight() const {
        const auto tight = [&](const Estimate& estimate) { return estimate.spread() < options_.precision; };
        bool compared = false;
        for (std::size_t index = 1; index < contenders_.size(); ++index) {
            if (contenders_[index].mustSettle) {
                compared = true;
                if (!tight(pairedSpeedup(samples_.front(), samples_[index]))) {
                    return false;
                }
            }
        }
        return compared || tight(medianTime(samples_.front()));
    }

    [[nodiscard]] Timing timingOf(std::size_t index) const {
        Timing timing;
        timing.samplesMs = samples_[index];
        timing.frames = std::int64_t{rounds()} * repeats_[index];
        timing.medianMs = medianTime(timing.samplesMs);
        timing.p95Ms = quantile(timing.samplesMs, 0.95);
        if (index > 0) {
            timing.speedup = pairedSpeedup(samples_.front(), timing.samplesMs);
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
    std::vector<std::vector<double>> samples_;
    std::vector<int> strays_;
    ClockChoice clock_;
    double roundsMs_ = 0;
};

}  // namespace

PairedRun timePaired(std::span<const Contender> contenders, const PairedOptions& options,
                     std::span<const std::unique_ptr<FrameClock>> clocks) {
    return contenders.empty() ? PairedRun() : PairedHarness(contenders, options).run(clocks);
}

}  // namespace shadelab
