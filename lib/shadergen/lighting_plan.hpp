#pragma once

#include "shadergen/frame_plan.hpp"

namespace shadelab {

/// The passes of the lab's own lighting, or of a debug view, into the plan's first target. With `isUnbounded`
/// they are for a post-process, and light is not clamped at 1.
FramePlan planLighting(const Frame& frame, const Technique& technique, const PlanOptions& options,
                       bool isUnbounded);

/// The same plan before it has any passes.
FramePlan planSurfaces(const Frame& frame, const Technique& technique, const PlanOptions& options);

}  // namespace shadelab
