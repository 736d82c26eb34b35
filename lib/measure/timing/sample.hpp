#pragma once

#include <functional>
#include <optional>

#include "core/stopwatch.hpp"
#include "render/frame_clock.hpp"

namespace shadelab {

/// Something to time.
struct Contender {
    /// Starts one frame's work. Every contender is given the same round numbers, from 0.
    std::function<void(int round)> run;
    /// Waits for all that was started; not needed if `run` returns only when it is done.
    std::function<void()> finish = [] {};
    /// Whether the run goes on until this one's interval is tight.
    bool mustSettle = true;
    /// Hands a frame to the device.
    std::function<void()> flush = [] {};
    /// Whether the device works through flushed frames while the processor goes on.
    bool queuesFrames = false;
    /// It has run before, and is so slow that it needs neither a warm-up nor repeats.
    bool isWarm = false;
};

/// A span that a device's clock timed, from an idle device to an idle device.
struct ClockedSpan {
    std::optional<double> clockMs;  ///< Nothing without a clock, or if it gave no reading.
    double wallMs = 0;
    double idleMs = 0;  ///< The most of that for which the device may have had nothing to do.
    int frames = 1;
};

/// The times of one frame, as a mean over some in a row.
struct Sample {
    double submitMs = 0;  ///< The processor's, without its waits for the device.
    double frameMs = 0;   ///< By wall time, at the rate that frames were finished.
    double spentMs = 0;   ///< What taking the whole sample cost.
    ClockedSpan span;
};

struct SamplePlan {
    int round = 0;
    int repeats = 1;
    FrameClock* clock = nullptr;
    bool finishesEachFrame = false;  ///< For a device that skips frames which nothing waits for.
};

Sample takeSample(const Contender& contender, const SamplePlan& plan, const WallTime& now);

}  // namespace shadelab
