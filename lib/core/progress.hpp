#pragma once

#include <functional>
#include <string_view>

namespace shadelab {

/// Called between frames, never while a clock runs, with the share of the work done, from 0 to 1.
/// Returning false cancels.
using Progress = std::function<bool(double share, std::string_view activity)>;

/// Thrown out of a measurement whose Progress returned false.
struct Cancelled {};

inline void reportProgress(const Progress& progress, double share, std::string_view activity) {
    if (progress && !progress(share < 1 ? share : 1, activity)) {
        throw Cancelled();
    }
}

}  // namespace shadelab
