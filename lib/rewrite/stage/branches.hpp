#pragma once

#include "rewrite/stage/graph.hpp"

// A graph computes both sides of every condition. This finds the author's branches again, so that a GPU can
// still skip a side.
namespace shadelab::stage {

/// The whole of main(), which is the first, or one side of an if.
struct Block {
    std::size_t parent = 0;
    int depth = 0;
};

struct Branch {
    Ids merges;                ///< The values that it sets, which have one condition.
    std::size_t whenTrue = 0;  ///< The block for the other side is the next.
};

struct Branches {
    std::vector<Block> blocks{1};
    std::vector<std::size_t> blockOf;  ///< For each node, the innermost that holds all its uses.
    std::map<Id, Branch> byFirstMerge;
};

/// For the nodes that `isComputed` marks. Those that `isPinned` marks stay outside all branches.
Branches branchesOf(const Graph& graph, const std::vector<bool>& isComputed, const Ids& roots,
                    const std::vector<bool>& isPinned);

}  // namespace shadelab::stage
