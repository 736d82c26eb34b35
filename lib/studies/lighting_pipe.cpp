#include "studies/lighting_pipe.hpp"

#include <algorithm>
#include <deque>
#include <optional>

namespace shadelab::studies {
namespace {

/// The pixels between two samples that have entered the pipe.
struct SampleGap {
    std::size_t left;
    std::size_t right;
    std::int64_t readyAt;  ///< When both are lit.
};

class PipeSchedule {
public:
    PipeSchedule(const LightingPipe& pipe, std::span<const PixelKind> pixels) : pipe_(pipe), pixels_(pixels) {
        skipToFixed();
    }

    [[nodiscard]] bool finished() const { return nextFixed_ == pixels_.size() && waiting_.empty(); }

    /// The sample that enters at this clock, if any can.
    std::optional<std::size_t> enter(std::int64_t clock) {
        const std::int64_t litAt = clock + pipe_.latency;
        if (!waiting_.empty() && waiting_.front().readyAt <= clock) {
            const SampleGap gap = waiting_.front();
            waiting_.pop_front();
            const std::size_t middle = adaptiveSampleIn(gap).value_or(gap.left);
            await({gap.left, middle, litAt});
            await({middle, gap.right, litAt});
            return middle;
        }
        if (nextFixed_ == pixels_.size() || (!pipe_.looksAhead && !waiting_.empty())) {
            return std::nullopt;
        }
        const std::size_t fixed = nextFixed_++;
        await({lastFixed_.value_or(fixed), fixed, litAt});
        lastFixed_ = fixed;
        skipToFixed();
        return fixed;
    }

private:
    void skipToFixed() {
        while (nextFixed_ < pixels_.size() && pixels_[nextFixed_] != PixelKind::Fixed) {
            ++nextFixed_;
        }
    }

    /// The one that binary subdivision placed first, which is the nearest to the middle.
    [[nodiscard]] std::optional<std::size_t> adaptiveSampleIn(const SampleGap& gap) const {
        for (std::size_t low = (gap.left + gap.right) / 2; low > gap.left; --low) {
            for (const std::size_t pixel : {low, gap.left + gap.right - low}) {
                if (pixels_[pixel] == PixelKind::Adaptive) {
                    return pixel;
                }
            }
        }
        return std::nullopt;
    }

    void await(const SampleGap& gap) {
        if (adaptiveSampleIn(gap)) {
            waiting_.push_back(gap);
        }
    }

    LightingPipe pipe_;
    std::span<const PixelKind> pixels_;
    std::size_t nextFixed_ = 0;
    std::optional<std::size_t> lastFixed_;
    std::deque<SampleGap> waiting_;  ///< The latency is constant, so the oldest is ready first.
};

}  // namespace

PipeRun simulate(const LightingPipe& pipe, std::span<const PixelKind> pixels) {
    PipeSchedule schedule(pipe, pixels);
    PipeRun run;
    std::int64_t chances = 0;
    for (; !schedule.finished(); ++chances) {
        if (const std::optional<std::size_t> pixel = schedule.enter(chances * pipe.interval)) {
            run.order.push_back(*pixel);
        }
    }
    if (chances > 0) {
        run.clocks = (chances - 1) * pipe.interval + pipe.latency;
        run.utilisation = static_cast<double>(run.order.size()) / static_cast<double>(chances);
        run.pixelsPerClock = static_cast<double>(pixels.size()) / static_cast<double>(run.clocks);
    }
    return run;
}

std::vector<PixelKind> pixelKindsOf(const Image& samples) {
    std::vector<PixelKind> kinds;
    for (const Rgba8& pixel : samples.pixels) {
        if (pixel.a > 0) {
            const bool grey = pixel.r == pixel.g && pixel.g == pixel.b;
            const bool magenta = pixel.g < std::min(pixel.r, pixel.b);
            kinds.push_back(grey      ? PixelKind::Interpolated
                            : magenta ? PixelKind::Adaptive
                                      : PixelKind::Fixed);
        }
    }
    return kinds;
}

}  // namespace shadelab::studies
