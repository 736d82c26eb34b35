#pragma once

#include "gl/plan_runner.hpp"

namespace shadelab::gl {

/// Runs the frame that the runner has begun, and shows the inspector the passes that every frame has.
void inspectFrame(PlanRunner& runner, Resources& resources, const Frame& frame, FrameInspector& inspector);

}  // namespace shadelab::gl
