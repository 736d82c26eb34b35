#pragma once

#include "shadergen/frame_plan.hpp"
#include "shadergen/shader_wrapper.hpp"

namespace shadelab {

/// A pass of an effect, and the planned pass that would run it at every pixel, without its program.
struct PassToPlan {
    const PassCode& code;
    const Technique& technique;  ///< For the options of the rate.
    std::string title;           ///< For the help of its passes.
    std::string name;            ///< For its programs and targets.
    PlannedPass pass;
    WrapperSpec spec;
};

/// Adds the passes, and the targets between them, that fill its target at this rate.
void addPassesAtRate(FramePlan& plan, const PassToPlan& user, Rate rate);

/// Fills the picture with one colour, which is the least that a frame can cost.
void addFlatPass(FramePlan& plan);

}  // namespace shadelab
