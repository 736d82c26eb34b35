#include "culling/frame_budget.hpp"

#include <algorithm>
#include <cmath>

namespace shadelab {

float FrameBudget::update(float threshold, double frameMs, double targetMs) {
    // Frame time falls no faster than 1 / threshold, so this gain is stable with timings a few frames old.
    constexpr double kGain = 0.2;
    // Noise below this leaves the picture still.
    constexpr double kDeadBand = 0.03;
    constexpr double kLargestError = 1;

    if (!(frameMs > 0) || !(targetMs > 0)) {
        return threshold;
    }
    recentMs_[frames_++ % recentMs_.size()] = frameMs;
    if (frames_ < recentMs_.size()) {
        return threshold;
    }
    // The median ignores one slow frame, such as a shader's first.
    const auto [a, b, c] = recentMs_;
    const double typicalMs = std::clamp(c, std::min(a, b), std::max(a, b));
    const double error = std::clamp(std::log(typicalMs / targetMs), -kLargestError, kLargestError);
    const double factor = std::abs(error) < kDeadBand ? 1 : std::exp(kGain * error);
    return std::clamp(static_cast<float>(threshold * factor), kMinThreshold, kMaxThreshold);
}

}  // namespace shadelab
