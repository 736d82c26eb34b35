#pragma once

#include <vector>

#include "scene/scene.hpp"

// The frames in which the tuner measures error.
namespace shadelab {

/// In seconds.
struct Moments {
    double start = 0;
    double apart = 1.7;
};

/// The scene's own view at `startSeconds`, then later moments from cameras swung about its target.
std::vector<Frame> tuningViews(const Scene& scene, Moments moments, int count);

/// Moments and cameras that are not among tuningViews(), whatever its count.
std::vector<Frame> unseenViews(const Scene& scene, Moments moments, int count);

/// The frames that follow the last of unseenViews(), 60 to a second, while the camera drifts.
std::vector<Frame> followingFrames(const Scene& scene, Moments moments, int unseenCount, int count);

}  // namespace shadelab
