#pragma once

#include "rewrite/stage/grid.hpp"

namespace shadelab::stage {

/// The graph with its weighted sums of taps added up line by line, so that each line's sum is a value of the
/// grid. `values` are those on a grid with texels along `axis`, and `samples` are those of sampleValues().
/// Nothing if it has no such sum.
std::optional<Graph> withRowSums(const Graph& graph, const std::vector<GridValue>& values,
                                 const std::vector<Lanes>& samples, std::size_t axis);

}  // namespace shadelab::stage
