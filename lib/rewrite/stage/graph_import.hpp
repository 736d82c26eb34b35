#pragma once

#include <functional>

#include "language/stage_source.hpp"
#include "rewrite/stage/plan.hpp"

// Compiles one stage of the author's code into a graph. Every failure is an InputError, whose message says
// what in the code stands in the way.
namespace shadelab::stage {

/// What the names that a stage reads stand for.
struct StageInputs {
    /// An attribute or a varying, by the place of a scalar in it.
    std::function<Id(const ShaderVariable& variable, std::size_t scalar)> input;
    std::function<Id(const scalar::Leaf& leaf, ValueType type)> uniform;
    /// The place among Setup::textures.
    std::function<std::size_t(const std::string& sampler)> texture;
};

/// Returns the scalars of each output, and of a vertex stage's gl_Position.
std::map<std::string, Ids> importStage(const StageSource& stage, StageKind kind, const StageInputs& inputs,
                                       Setup& setup, Graph& graph);

}  // namespace shadelab::stage
