#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "render/renderer.hpp"

namespace shadelab::viewer {

/// The recent frame times of one pipeline.
class FrameTimes {
public:
    static constexpr std::size_t kKept = 90;
    /// The frames that the median is taken over.
    static constexpr std::size_t kRecent = 15;

    /// With no clock, frames are fenced and timed by the wall.
    explicit FrameTimes(std::unique_ptr<FrameClock> clock = nullptr) : clock_(std::move(clock)) {}

    /// Draws a frame. With a clock of the device nothing waits, and the time arrives through collect().
    void time(Pipeline& pipeline, const Frame& frame);
    /// Takes the times that are ready, and returns how many have come since the last call.
    std::size_t collect();
    [[nodiscard]] bool waiting() const { return unread_ > 0; }

    /// In milliseconds, the oldest first.
    [[nodiscard]] const std::vector<double>& history() const { return history_; }
    [[nodiscard]] std::span<const double> recent() const;
    [[nodiscard]] std::optional<double> recentMedian() const;
    /// Leaves the frames so far out of the median, as soon as there is a newer one.
    void outdate() { current_ = 0; }

private:
    void record(double milliseconds);

    std::unique_ptr<FrameClock> clock_;
    std::vector<double> history_;
    std::size_t unread_ = 0;
    std::size_t fresh_ = 0;
    std::size_t current_ = 0;
};

}  // namespace shadelab::viewer
