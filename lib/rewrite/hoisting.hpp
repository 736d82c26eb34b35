#pragma once

#include "rewrite/rewrite.hpp"

// What the edits that work values out once for each frame have in common.
namespace shadelab {

/// Whether expressions are the same throughout a frame, and can be computed outside their function. They may
/// also be made from the parameters in `given`.
bool canHoist(const glsl::Dataflow& code, const std::vector<const glsl::Node*>& expressions,
              const glsl::Variables& given = {});

/// The largest such expressions of a function that do any work.
std::vector<const glsl::Node*> uniformSubexpressions(const glsl::Dataflow& code,
                                                     const glsl::Function& function,
                                                     const glsl::Variables& given = {});

/// Whether it runs more than once for a pixel.
bool isWorthHoistingFrom(const CodeUnit& unit, const Counts& counts, const glsl::Node& node);

/// Whether a global can be declared before the node's function and set by the entry point, and the code of
/// that function up to the node means the same there, macros included.
bool hasPlaceToHoistTo(const CodeUnit& unit, const glsl::Node& node);

/// "angleOnce", for the value of a variable `angle`.
std::string newNameFor(const glsl::Node& value, glsl::Emitter& out);

/// The definition of a function that returns `value`, after the statements that `inputs` are made by.
std::string functionReturning(const glsl::Dataflow& code, const std::string& header, const glsl::Code& value,
                              const std::vector<const glsl::Node*>& inputs, const glsl::Emitter& out);

/// Declares a global before the occurrence's function, and has it set to `value` at the start of the shader.
/// `value` is written with the expressions of `inputs`.
void declareHoisted(const Occurrence& at, const glsl::Type& type, const std::string& name, glsl::Code value,
                    const std::vector<const glsl::Node*>& inputs, glsl::Emitter& out);

}  // namespace shadelab
