#include "rewrite/stage/graph.hpp"

#include <algorithm>
#include <utility>

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

class Compaction {
public:
    Compaction(const Graph& from, const Replacements& replacements)
        : from_(from), replacements_(replacements), copies_(from.size(), kNoId) {}

    Graph run(Graph into) {
        std::vector<bool> isLive(from_.size());
        Ids open = mapped(from_.outputs, [&](Id output) { return replaced(output, kNoId); });
        const Ids outputs = open;
        while (!open.empty()) {
            const Id id = open.back();
            open.pop_back();
            if (!isLive[id]) {
                isLive[id] = true;
                for (const Id operand : from_[id].operands) {
                    open.push_back(replaced(operand, id));
                }
            }
        }
        for (Id id = 0; id < from_.size(); ++id) {
            if (isLive[id] && !from_[id].isLeaf()) {
                vectors_[keyOf(id)].push_back(id);
            }
        }
        into_ = std::move(into);
        for (Id id = 0; id < from_.size(); ++id) {
            if (isLive[id]) {
                copyVector(id);
            }
        }
        into_.outputs = mapped(outputs, [&](Id output) { return copies_[output]; });
        return std::move(into_);
    }

private:
    [[nodiscard]] std::pair<std::uint32_t, Op> keyOf(Id id) const {
        return {from_[id].expression, from_[id].op};
    }

    [[nodiscard]] Id replaced(Id operand, Id user) const {
        const auto found = replacements_.find(operand);
        return found == replacements_.end() || found->second == user ? operand : found->second;
    }

    void copyOperands(Id id) {
        for (const Id operand : from_[id].operands) {
            copyVector(replaced(operand, id));
        }
    }

    // A component that its own vector needs finds the list taken, and so goes alone.
    void copyVector(Id id) {
        if (copies_[id] != kNoId) {
            return;
        }
        Ids components = from_[id].isLeaf() ? Ids() : std::exchange(vectors_[keyOf(id)], {});
        components.push_back(id);
        for (const Id component : components) {
            copyOperands(component);
        }
        for (const Id component : components) {
            if (copies_[component] == kNoId) {
                Node node = from_[component];
                node.operands =
                    mapped(node.operands, [&](Id operand) { return copies_[replaced(operand, component)]; });
                copies_[component] = into_.add(std::move(node));
            }
        }
    }

    const Graph& from_;
    const Replacements& replacements_;
    Graph into_;
    Ids copies_;
    std::map<std::pair<std::uint32_t, Op>, Ids> vectors_;
};

}  // namespace

Id Graph::add(Node node) {
    std::size_t hash =
        (static_cast<std::size_t>(node.op) * 3 + static_cast<std::size_t>(node.type)) * 257 + node.immediate;
    for (const Id operand : node.operands) {
        hash = hash * 1'000'003 + operand;
    }
    for (auto [known, end] = byHash_.equal_range(hash); known != end; ++known) {
        const Node& other = nodes_[known->second];
        if (other.op == node.op && other.type == node.type && other.immediate == node.immediate &&
            other.operands == node.operands) {
            return known->second;
        }
    }
    byHash_.emplace(hash, size());
    nodes_.push_back(std::move(node));
    return size() - 1;
}

Id Graph::emit(Op op, Ids operands, std::uint32_t expression, std::uint32_t immediate) {
    const Node& last = nodes_[operands.back()];
    const bool isSum = op == Op::Add || op == Op::Subtract;
    if (last.op == Op::Constant && (isSum || op == Op::Multiply || op == Op::Divide) &&
        last.number() == (isSum ? 0.0F : 1.0F)) {
        return operands.front();
    }
    return add({op, std::move(operands), immediate, ValueType::Float, expression});
}

std::uint32_t Graph::newExpressions(std::uint32_t count) {
    return std::exchange(expressions_, expressions_ + count);
}

void Graph::rename(Id id, scalar::ValueName name) {
    nodes_[id].name = std::move(name);
}

Graph Graph::compacted(const Replacements& replacements) const {
    Graph empty;
    empty.expressions_ = expressions_;
    return Compaction(*this, replacements).run(std::move(empty));
}

std::vector<Variation> variationsOf(const Graph& graph) {
    std::vector<Variation> variations(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        const auto isFixed = [&](std::size_t place) {
            return variations[node.operands[place]] == Variation::None;
        };
        Variation highest = Variation::None;
        for (const Id operand : node.operands) {
            highest = std::max(highest, variations[operand]);
        }
        const bool staysLinear = node.op == Op::Add || node.op == Op::Subtract || node.op == Op::Negate ||
                                 node.op == Op::Interpolated ||
                                 (node.op == Op::Multiply && (isFixed(0) || isFixed(1))) ||
                                 (node.op == Op::Divide && isFixed(1)) ||
                                 ((node.op == Op::Select || node.op == Op::Merge) && isFixed(0));
        variations[id] = node.op == Op::Input
                             ? (node.immediate < kFragCoord ? Variation::Linear : Variation::Any)
                         : node.op == Op::Lookup                     ? Variation::Any
                         : staysLinear || highest == Variation::None ? highest
                                                                     : Variation::Any;
    }
    return variations;
}

std::vector<bool> reachedFrom(const Graph& graph, const Ids& roots, const std::vector<bool>& isEnd) {
    std::vector<bool> isReached(graph.size());
    for (const Id root : roots) {
        isReached[root] = true;
    }
    for (Id id = graph.size(); id-- > 0;) {
        if (isReached[id] && (id >= isEnd.size() || !isEnd[id])) {
            for (const Id operand : graph[id].operands) {
                isReached[operand] = true;
            }
        }
    }
    return isReached;
}

std::vector<bool> fragmentNodesOf(const Graph& graph) {
    std::vector<bool> isVarying(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        isVarying[id] = graph[id].op == Op::Interpolated;
    }
    return reachedFrom(graph, graph.outputs, isVarying);
}

}  // namespace shadelab::stage
