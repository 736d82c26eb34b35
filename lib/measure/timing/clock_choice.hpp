#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/timing/sample.hpp"

namespace shadelab {

/// How one of a device's clocks fared against fenced wall time.
struct ClockCheck {
    std::string name;
    bool trusted = false;
    std::string reason;  ///< "read 0.77 ms for 25.1 ms of wall time"
};

/// Which clock is trusted, and why.
struct ClockReport {
    std::string name = "fenced wall time";  ///< The fall-back, unless a clock of the device passed.
    std::string reason = "the device has no clock of its own";
    std::vector<ClockCheck> checks;  ///< In the order tried; trying stops at the first that passes.
    bool repeatsScale = true;  ///< Twice the frames took twice as long. If not, each frame was waited for.

    /// Falls back to fenced wall time, because the trusted clock failed later.
    void distrust(const std::string& why);
};

struct ClockChoice {
    FrameClock* clock = nullptr;  ///< Null for fenced wall time.
    ClockReport report;
};

/// Tries each clock on samples of the contender, which should last some milliseconds.
ClockChoice chooseClock(std::span<const std::unique_ptr<FrameClock>> clocks, const Contender& contender,
                        SamplePlan plan = {}, const WallTime& now = steadyMilliseconds);

/// Why the reading is not within `tolerance`, a share, of wall time; nothing if it is. The device may have
/// been idle for `idleMs` of that time.
std::optional<std::string> whyClockDisagrees(std::optional<double> clockMs, double wallMs, double tolerance,
                                             double idleMs = 0);

}  // namespace shadelab
