#pragma once

#include <span>
#include <vector>

#include "measure/timing/bench.hpp"

// What bench and tune share.
namespace shadelab {

/// Two seconds of the scene's animation, made beforehand so that no timed span pays for it.
std::vector<Frame> animationFrames(const Scene& scene, double startSeconds, bool feedsBack = false);

/// Draws the same one of `frames` as every other such contender in a round. It refers to both arguments.
Contender drawing(Pipeline& pipeline, std::span<const Frame> frames);

RunConditions conditionsOf(const std::string& sceneName, const Renderer& renderer, const Pipeline& pipeline,
                           const Frame& frame, double startSeconds, const PairedRun& run);

}  // namespace shadelab
