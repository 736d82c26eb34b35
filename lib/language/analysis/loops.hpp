#pragma once

#include "language/analysis/dataflow.hpp"

namespace shadelab::glsl {

/// Mesa unrolls loops of up to this many iterations, and other compilers about as many.
constexpr int kMostUnrolledIterations = 32;

/// A loop that compares a counter, which moves by a constant step, with a bound that it does not change.
struct CountedLoop {
    const Variable* counter = nullptr;
    const Node* bound = nullptr;
    const Node* advance = nullptr;  ///< The i++ or i += 2.
    double step = 1;
    std::optional<double> iterations;  ///< If the bound is a constant. A start that is not counts as 0.
};

std::optional<CountedLoop> countedLoop(const Dataflow& code, const Node& loop);

/// The conditions of the ifs that end a loop early.
std::vector<const Node*> exitsOf(const Program& program, const Node& loop);

}  // namespace shadelab::glsl
