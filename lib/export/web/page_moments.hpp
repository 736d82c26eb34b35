#pragma once

#include "export/web/page_store.hpp"
#include "shadergen/frame_plan.hpp"

// What changes with time, as web/player/format.js describes it.
namespace shadelab {

/// The place of each frame's Moment in the store. The later ones hold only the uniforms that have changed.
Json momentsJson(const FramePlan& plan, std::span<const Frame> frames, PageStore& store);

/// The meaning of each uniform of a whole shader that follows the clock, the size or the mouse.
Json suppliedJson(const FramePlan& plan, const Frame& frame);

/// For each of its other uniforms, its name in the programs.
Json parametersJson(const FramePlan& plan);

}  // namespace shadelab
