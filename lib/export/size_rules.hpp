#pragma once

#include "report/json.hpp"
#include "shadergen/frame_plan.hpp"

// A plan's size rules, as frame.json and the guide give them.
namespace shadelab {

/// It names its input if `targets` is not empty.
Json lengthRuleJson(const AxisRule& rule, std::span<const PlannedTarget> targets);

/// The components of the pass's uniforms that follow a size.
Json sizedUniformsJson(const FramePlan& plan, const PlannedPass& pass);

/// A section of Markdown with a formula for each of those and each target.
std::string sizesGuide(const FramePlan& plan);

}  // namespace shadelab
