#pragma once

#include "shadergen/frame_plan.hpp"

// What an exported plan asks of a device, beyond what its dialect of GLSL promises.
namespace shadelab {

std::vector<std::string> neededExtensions(const FramePlan& plan);

/// One sentence for each limit that the plan takes past its guaranteed minimum.
std::vector<std::string> exceededMinimums(const FramePlan& plan);

}  // namespace shadelab
