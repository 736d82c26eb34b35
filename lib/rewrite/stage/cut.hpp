#pragma once

#include <limits>

#include "rewrite/stage/graph.hpp"

namespace shadelab::stage {

/// The price of loading a value that cannot be stored.
constexpr double kCannotLoad = std::numeric_limits<double>::infinity();

/// The values to load and not compute, so that getting all of `needed` costs least. Each node has a price for
/// either. The result is in the graph's order.
Ids cheapestCut(const Graph& graph, const Ids& needed, const std::vector<double>& computing,
                const std::vector<double>& loading);

}  // namespace shadelab::stage
