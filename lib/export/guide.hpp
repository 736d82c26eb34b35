#pragma once

#include "report/json.hpp"
#include "shadergen/frame_plan.hpp"

// The two descriptions of a FramePlan that export writes.
namespace shadelab {

const char* wrapName(Wrap wrap);

/// The images that the passes read, each once.
std::vector<const Channel*> channelImagesOf(const FramePlan& plan);
/// The file that export writes a channel's image to.
std::string channelFileName(const FramePlan& plan, const Channel& channel);

/// Its name and its files.
Json programJson(const PlannedProgram& program);
/// frame.json: the targets, programs, state and order of the passes.
Json frameJson(const FramePlan& plan);

/// inputs.md: the same for a reader, with the inputs of each program. `textures` are the look-up files.
std::string exportGuide(const FramePlan& plan, const std::vector<std::string>& textures);

}  // namespace shadelab
