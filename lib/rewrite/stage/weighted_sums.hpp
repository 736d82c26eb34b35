#pragma once

#include <functional>

#include "rewrite/stage/graph.hpp"

namespace shadelab::stage {

/// A value times a constant and some factors.
struct Term {
    Id value = 0;
    double constant = 1;
    Ids factors;
};
using Terms = std::vector<Term>;

/// The largest sums of several floats that `isValue` accepts, by the node that each adds up to.
std::map<Id, Terms> weightedSumsOf(const Graph& graph, const std::function<bool(Id)>& isValue);

}  // namespace shadelab::stage
