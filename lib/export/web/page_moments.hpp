#pragma once

#include "export/web/page_store.hpp"
#include "shadergen/frame_plan.hpp"

// What changes with time, as web/player/format.js describes it.
namespace shadelab {

/// The place of each frame's Moment in the store. The later ones hold only the uniforms that have changed.
Json momentsJson(const FramePlan& plan, std::span<const Frame> frames, PageStore& store);

/// The components of a whole shader's uniforms that count seconds or frames.
Json clockJson(const FramePlan& plan, const Frame& frame);

}  // namespace shadelab
