#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "measure/progress.hpp"
#include "measure/timing/clock_choice.hpp"
#include "measure/timing/statistics.hpp"

namespace shadelab {

/// Something to time.
struct Contender {
    /// Starts one frame's work. Every contender is given the same round numbers, from 0.
    std::function<void(int round)> run;
    /// Waits for all that was started; not needed if `run` returns only when it is done.
    std::function<void()> finish = [] {};
    /// Whether the run goes on until this one's interval is tight.
    bool mustSettle = true;
};

struct PairedOptions {
    /// For warm-up, clock checks and rounds together. Three rounds are run however small it is.
    double budgetSeconds = 10;
    /// Stop once every interval reaches no further than this share from its speed-up; 0 spends the budget.
    double precision = 0.015;
    std::uint32_t seed = 1;  ///< Of the order within each round.
    Progress progress;
    WallTime now = steadyMilliseconds;
};

struct Timing {
    std::int64_t frames = 0;
    Estimate medianMs;
    double p95Ms = 0;
    Estimate speedup;  ///< Over the first contender.
    Verdict verdict = Verdict::Reference;
    std::vector<double> samplesMs;  ///< The time of a frame in each round.

    [[nodiscard]] double fps() const { return 1000 / medianMs.value; }
};

struct PairedRun {
    std::vector<Timing> timings;  ///< One for each contender.
    ClockReport clock;
    int rounds = 0;
    double seconds = 0;    ///< Wall time spent in those rounds.
    bool settled = false;  ///< The intervals became tight before the budget ran out.
};

/// Warms the contenders up, then times them in shuffled, interleaved rounds against the first. It uses the
/// first of `clocks` that agrees with fenced wall time, or else fenced wall time. Throws Cancelled.
PairedRun timePaired(std::span<const Contender> contenders, const PairedOptions& options = {},
                     std::span<const std::unique_ptr<FrameClock>> clocks = {});

}  // namespace shadelab
