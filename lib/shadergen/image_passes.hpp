#pragma once

#include "shadergen/frame_plan.hpp"
#include "shadergen/shader_wrapper.hpp"

namespace shadelab {

/// A tab of an image shader, and the pass that would run it at every pixel, without its program.
struct TabPass {
    const PassCode& code;
    std::string name;  ///< For its programs and targets.
    PlannedPass pass;
    bool inMosaic = false;
};

/// Adds the passes, and the targets between them, that fill the tab's target at this rate.
void addTabPasses(FramePlan& plan, const TabPass& tab, Rate rate);

/// Fills the picture with one colour, which is the least that a frame can cost.
void addFlatPass(FramePlan& plan);

}  // namespace shadelab
