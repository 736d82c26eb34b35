#pragma once

#include "report/json.hpp"
#include "shadergen/frame_plan.hpp"

// The values that an exported plan's programs may take in one frame.
namespace shadelab {

/// The plan's surface for a draw, under the model that lights it in this frame.
std::size_t surfaceOfDraw(const FramePlan& plan, const Frame& frame, std::size_t draw);

std::vector<PassUniform> uniformsOfDraw(const FramePlan& plan, const Frame& frame, std::size_t draw);

/// Those of a user's whole shader that are the same in every pass. Empty for any other technique.
std::vector<PassUniform> uniformsOfShader(const FramePlan& plan, const Frame& frame, double seconds);

Json floatsJson(std::span<const float> values);

}  // namespace shadelab
