#include "rewrite/stage/branches.hpp"

#include <algorithm>

namespace shadelab::stage {
namespace {

/// Each run of merges that have one condition, and of which none needs another.
std::map<Id, Branch> joinsOf(const Graph& graph, const std::vector<bool>& isComputed) {
    std::map<Id, Branch> joins;
    Id first = kNoId;
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        if (!isComputed[id]) {
            continue;
        }
        const auto isEarlier = [&](Id operand) { return operand < first || !isComputed[operand]; };
        const bool goesOn = first != kNoId && node.op == Op::Merge &&
                            node.operands.front() == graph[first].operands.front() &&
                            std::ranges::all_of(node.operands, isEarlier);
        first = goesOn ? first : node.op == Op::Merge ? id : kNoId;
        if (first != kNoId) {
            joins[first].merges.push_back(id);
        }
    }
    return joins;
}

Branches placeNodes(const Graph& graph, const std::vector<bool>& isComputed, const Ids& roots,
                    const std::vector<bool>& isPinned, std::map<Id, Branch> joins) {
    constexpr std::size_t kUnused = ~std::size_t{0};
    Branches placed{.blockOf = std::vector(graph.size(), kUnused), .byFirstMerge = std::move(joins)};
    const auto use = [&](Id id, std::size_t block) {
        std::size_t& own = placed.blockOf[id];
        for (own = own == kUnused ? block : own; own != block;) {
            std::size_t& deeper = placed.blocks[own].depth > placed.blocks[block].depth ? own : block;
            deeper = placed.blocks[deeper].parent;
        }
    };
    for (const Id root : roots) {
        use(root, 0);
    }
    auto join = placed.byFirstMerge.rbegin();
    for (Id id = graph.size(); id-- > 0;) {
        if (join != placed.byFirstMerge.rend() && id == join->second.merges.back()) {
            Branch& branch = join++->second;
            for (const Id merge : branch.merges) {
                use(id, placed.blockOf[merge]);
            }
            const std::size_t outer = placed.blockOf[id];
            branch.whenTrue = placed.blocks.size();
            placed.blocks.insert(placed.blocks.end(), 2, {outer, placed.blocks[outer].depth + 1});
            for (const Id merge : branch.merges) {
                placed.blockOf[merge] = outer;
                for (std::size_t place = 0; place < 3; ++place) {
                    use(graph[merge].operands[place], place == 0 ? outer : branch.whenTrue + place - 1);
                }
            }
            id = branch.merges.front();
        } else if (isComputed[id]) {
            placed.blockOf[id] = isPinned[id] ? 0 : placed.blockOf[id];
            for (const Id operand : graph[id].operands) {
                use(operand, placed.blockOf[id]);
            }
        }
    }
    return placed;
}

}  // namespace

Branches branchesOf(const Graph& graph, const std::vector<bool>& isComputed, const Ids& roots,
                    const std::vector<bool>& isPinned) {
    // A branch round less work than this costs more than it saves.
    constexpr int kLeastOperations = 10;
    Branches all = placeNodes(graph, isComputed, roots, isPinned, joinsOf(graph, isComputed));
    std::vector<int> operations(all.blocks.size());
    for (Id id = 0; id < graph.size(); ++id) {
        if (isComputed[id]) {
            operations[all.blockOf[id]] += graph[id].op == Op::Lookup ? kLeastOperations / 2 : 1;
        }
    }
    for (std::size_t block = operations.size(); --block > 0;) {
        operations[all.blocks[block].parent] += operations[block];
    }
    std::erase_if(all.byFirstMerge, [&](const auto& item) {
        return operations[item.second.whenTrue] + operations[item.second.whenTrue + 1] < kLeastOperations;
    });
    return placeNodes(graph, isComputed, roots, isPinned, std::move(all.byFirstMerge));
}

}  // namespace shadelab::stage
