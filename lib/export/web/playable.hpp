#pragma once

#include "export/web/page_store.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab {

/// Puts a plan in GLSL ES into the store with all that it draws in these frames, which is the Playable of
/// web/player/format.js, and returns its place. What needs the CPU in each frame is right only in
/// the first. Throws InputError.
std::size_t addPlayable(std::span<const Frame> frames, const Technique& technique, PlanOptions options,
                        PageStore& store);

}  // namespace shadelab
