#pragma once

#include <functional>

#include "gl/resources.hpp"

// Refuses a user's shader before it can hang the device, or keep the user waiting for too long.
namespace shadelab::gl {

/// The seconds that a frame may take.
double frameTimeLimit(const Resources& resources, const RenderSettings& settings);

/// Tries the passes on a few pixels. Throws InputError if a whole frame would take longer than the limit.
void refuseSlowFrames(const FramePlan& plan, double frameLimit,
                      const std::function<void(const PlannedPass&)>& run);

/// Runs the frames from `first` to the one before `wanted`. Throws InputError if they are too many or too
/// slow.
void runEarlierFrames(int first, int wanted, double frameLimit, const Progress& progress,
                      const std::function<void(int)>& run);

}  // namespace shadelab::gl
