#pragma once

#include <array>
#include <cstddef>

namespace shadelab {

/// Moves Technique::threshold to hold a frame time, as Bonello et al. propose: up when frames are late, and
/// down, for a better picture, when there is time to spare.
class FrameBudget {
public:
    static constexpr float kMinThreshold = 0.002F;
    static constexpr float kMaxThreshold = 1;

    /// Takes the time of a frame drawn with `threshold`, and gives the threshold for the next.
    float update(float threshold, double frameMs, double targetMs);

private:
    std::array<double, 3> recentMs_{};
    std::size_t frames_ = 0;
};

}  // namespace shadelab
