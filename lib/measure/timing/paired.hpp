#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/progress.hpp"
#include "measure/timing/clock_choice.hpp"
#include "measure/timing/statistics.hpp"

namespace shadelab {

struct PairedOptions {
    /// For warm-up, clock checks and rounds together.
    double budgetSeconds = 10;
    /// Stop once every interval reaches no further than this share from its speed-up; 0 spends the budget.
    double precision = 0.015;
    std::uint32_t seed = 1;  ///< Of the order within each round.
    Progress progress;
    WallTime now = steadyMilliseconds;
    int fewestRounds = 3;  ///< These are run however small the budget is.
};

/// From this many rounds on, one interrupted frame cannot hide a gain.
constexpr int kFewestRoundsToProve = 5;

struct Timing {
    std::int64_t frames = 0;
    Estimate medianMs;
    double p95Ms = 0;
    Estimate speedup;  ///< Over the first contender.
    Verdict verdict = Verdict::Reference;
    std::vector<double> samplesMs;  ///< The time of a frame in each round.

    double cpuMs = 0;               ///< The median time to submit a frame.
    std::optional<Estimate> gpuMs;  ///< The median of the device's own time, if one of its clocks is trusted.
    bool cpuBound = false;          ///< Submitting limits the frame rate, so the time says little of shading.
    /// Only an estimate says what limits the frame, such as "arithmetic". It has no frames and no intervals.
    std::string limitedBy;

    [[nodiscard]] bool isEstimated() const { return !limitedBy.empty(); }
    [[nodiscard]] double fps() const { return 1000 / medianMs.value; }
};

struct PairedRun {
    std::vector<Timing> timings;  ///< One for each contender.
    ClockReport clock;
    int rounds = 0;
    double seconds = 0;        ///< Wall time spent in those rounds.
    bool settled = false;      ///< The intervals became tight before the budget ran out.
    bool interrupted = false;  ///< `interruptionRequested` was set, so it may have ended early.
};

/// Warms the contenders up, then times them in shuffled, interleaved rounds against the first. It uses the
/// first of `clocks` that agrees with fenced wall time, or else fenced wall time. Throws Cancelled.
PairedRun timePaired(std::span<const Contender> contenders, const PairedOptions& options = {},
                     std::span<const std::unique_ptr<FrameClock>> clocks = {});

}  // namespace shadelab
