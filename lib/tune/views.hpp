#pragma once

#include <vector>

#include "scene/scene.hpp"
#include "tune/varied_inputs.hpp"

// The frames in which the tuner measures error.
namespace shadelab {

/// In seconds.
struct Moments {
    double start = 0;
    double apart = 1.7;
    bool mayGoBack = true;  ///< At no cost.
};

/// An image shader often shows quite different things as time goes on, but buffers that feed back must run
/// through every frame between two views.
Moments momentsFor(const Scene& scene, const Technique& technique, const TuneOptions& options);

/// The scene from one of many cameras that are swung about its target.
Frame swungFrame(const Scene& scene, double seconds, int view);

/// The scene's own view at `startSeconds`, then later moments from cameras swung about its target.
std::vector<Frame> tuningViews(const Scene& scene, Moments moments, int count,
                               const VariedInputs& inputs = {});

/// Moments and cameras that are not among tuningViews(), whatever its count.
std::vector<Frame> unseenViews(const Scene& scene, Moments moments, int count,
                               const VariedInputs& inputs = {});

/// The frames that follow the last of unseenViews(), 60 to a second, while the camera drifts.
std::vector<Frame> followingFrames(const Scene& scene, Moments moments, int unseenCount, int count,
                                   const VariedInputs& inputs = {});

/// The views in which edits are screened. They are cheap, so there are more, over a longer time.
std::vector<Frame> screeningViews(const Scene& scene, Moments moments, const VariedInputs& inputs);

}  // namespace shadelab
