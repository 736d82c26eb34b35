#pragma once

#include "core/interruption.hpp"
#include "core/progress.hpp"
#include "core/stopwatch.hpp"

namespace shadelab {

/// The time that a run of the tuner has. Nothing else in the tuner reads a clock.
class Budget {
public:
    Budget(double seconds, const WallTime& clock, Progress progress = {})
        : total(seconds), now(clock), spent_(clock), progress_(std::move(progress)) {}

    const double total;
    const WallTime now;   ///< For timing frames.
    double reserved = 0;  ///< For what comes after the search.

    /// An interruption spends the whole budget at once, so that every deadline has passed.
    [[nodiscard]] double spent() const { return elapsed() + (isInterrupted() ? total : 0); }
    /// The time that has really passed.
    [[nodiscard]] double elapsed() const { return spent_.seconds(); }
    [[nodiscard]] static bool isInterrupted() { return interruptionRequested; }
    [[nodiscard]] double left() const { return total - reserved - spent(); }

    /// Throws Cancelled.
    void report(std::string_view activity) const { reportProgress(progress_, spent() / total, activity); }
    /// Reports one activity for a part of the run that has its own idea of progress.
    [[nodiscard]] Progress reporting(std::string activity) const {
        return [this, activity = std::move(activity)](double /*share*/, std::string_view /*part*/) {
            report(activity);
            return true;
        };
    }

private:
    Stopwatch spent_;
    Progress progress_;
};

}  // namespace shadelab
