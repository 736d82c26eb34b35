#include "measure/timing/clock_choice.hpp"

#include <fmt/core.h>

#include <cmath>

namespace shadelab {
namespace {

ClockCheck checkClock(FrameClock& clock, const Contender& contender, const SamplePlan& plan,
                      const WallTime& now) {
    constexpr int kTrials = 3;
    constexpr double kLongTrialMs = 250;
    constexpr double kTolerance = 0.1;
    // An interruption between the two readings can spoil a trial of a sound clock.
    int retries = 1;
    std::string reason;
    for (int passed = 0; passed < kTrials;) {
        const auto [clockMs, wallMs, idleMs, frames] = takeSample(contender, plan, now).span;
        if (const auto why = whyClockDisagrees(clockMs, wallMs, kTolerance, idleMs)) {
            if (retries-- == 0 || whyClockDisagrees(clockMs, wallMs, 0.75, idleMs)) {
                return {clock.name(), false, *why};
            }
        } else {
            reason = fmt::format("read {:.2f} ms for {:.2f} ms of wall time", clockMs.value_or(0), wallMs);
            // Frames so slow cannot be spared, and the clock is checked again in every round.
            passed += wallMs > kLongTrialMs ? kTrials : 1;
        }
    }
    return {clock.name(), true, reason};
}

}  // namespace

void ClockReport::distrust(const std::string& why) {
    checks.back() = {name, false, "passed its check, but later " + why};
    reason = name + ' ' + checks.back().reason;
    name = ClockReport().name;
}

std::optional<std::string> whyClockDisagrees(std::optional<double> clockMs, double wallMs, double tolerance,
                                             double idleMs) {
    if (!clockMs) {
        return "gave no reading";
    }
    if (*clockMs > 0 && *clockMs >= (1 - tolerance) * wallMs - idleMs &&
        *clockMs <= (1 + tolerance) * wallMs) {
        return std::nullopt;
    }
    const char* fault = *clockMs < wallMs ? "under-reported" : "over-reported";
    if (*clockMs == 0) {
        fault = "stood still";
    } else if (!(*clockMs > 0 && *clockMs < 100 * wallMs)) {
        fault = "gave an absurd value";
    }
    return fmt::format("{}: {:.4g} ms for {:.4g} ms of wall time", fault, *clockMs, wallMs);
}

ClockChoice chooseClock(std::span<const std::unique_ptr<FrameClock>> clocks, const Contender& contender,
                        SamplePlan plan, const WallTime& now) {
    ClockChoice choice;
    for (const std::unique_ptr<FrameClock>& clock : clocks) {
        if (clock->stalls() && contender.queuesFrames) {
            continue;
        }
        plan.clock = clock.get();
        const ClockCheck check = checkClock(*clock, contender, plan, now);
        choice.report.checks.push_back(check);
        if (check.trusted) {
            choice.clock = clock.get();
            choice.report.name = check.name;
            choice.report.reason = check.reason;
            break;
        }
        choice.report.reason = "no clock of the device agreed with wall time";
    }
    return choice;
}

}  // namespace shadelab
