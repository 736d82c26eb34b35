#pragma once

#include <memory>
#include <vector>

#include "render/frame_clock.hpp"

namespace shadelab {

/// OpenGL's timers, the least intrusive first. Their context must be current for as long as they live.
std::vector<std::unique_ptr<FrameClock>> createGlClocks();

}  // namespace shadelab
