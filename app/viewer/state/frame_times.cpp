#include "app/viewer/state/frame_times.hpp"

#include <algorithm>
#include <utility>

#include "core/stopwatch.hpp"
#include "measure/timing/statistics.hpp"

namespace shadelab::viewer {

void FrameTimes::time(Pipeline& pipeline, const Frame& frame) {
    if (!clock_) {
        pipeline.finish();
        const Stopwatch wall;
        pipeline.draw(frame);
        pipeline.finish();
        record(wall.milliseconds());
        return;
    }
    clock_->begin();
    try {
        pipeline.draw(frame);
    } catch (...) {
        // A query left open would spoil every later one.
        clock_->end();
        ++unread_;
        throw;
    }
    clock_->end();
    ++unread_;
}

std::size_t FrameTimes::collect() {
    for (; unread_ > 0; --unread_) {
        const std::optional<double> milliseconds = clock_->take(false);
        if (!milliseconds) {
            break;
        }
        record(*milliseconds);
    }
    return std::exchange(fresh_, 0);
}

void FrameTimes::record(double milliseconds) {
    if (history_.size() == kKept) {
        history_.erase(history_.begin());
    }
    history_.push_back(milliseconds);
    ++fresh_;
    ++current_;
}

std::span<const double> FrameTimes::recent() const {
    return std::span(history_).last(std::min({history_.size(), kRecent, current_ > 0 ? current_ : kRecent}));
}

std::optional<double> FrameTimes::recentMedian() const {
    return history_.empty() ? std::nullopt : std::optional(median(recent()));
}

}  // namespace shadelab::viewer
