#include "rewrite/stage/graph.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/ranges.hpp"
#include "language/scalar/algebra.hpp"

namespace shadelab::stage {
namespace {

/// Adds one node. Whatever that simplifies to has its type and its name.
class Simplifier final : public scalar::Algebra {
public:
    Simplifier(Graph& graph, Node node)
        : Algebra(scalar::Form::AsWritten), graph_(graph), node_(std::move(node)) {}

    Id run() {
        const Ids operands = node_.operands;
        if (node_.op == Op::Dot) {
            const auto middle = operands.begin() + std::ssize(operands) / 2;
            return dot({operands.begin(), middle}, {middle, operands.end()});
        }
        if (node_.op == Op::Interpolated && bitsOf(operands.front())) {
            return operands.front();
        }
        if (const std::optional<std::uint32_t> index =
                node_.op == Op::Element ? bitsOf(operands.front()) : std::nullopt) {
            return operands[1 + std::min<std::size_t>(*index, operands.size() - 2)];
        }
        return emit(node_.op, operands, node_.immediate);
    }

    Id constant(std::uint32_t bits) override {
        // GLSL has no literal for these.
        constexpr float kLargest = 1e38F;
        const auto value = std::bit_cast<float>(bits);
        return node_.type == ValueType::Float
                   ? graph_.number(std::isnan(value) || value == 0 ? 0
                                                                   : std::clamp(value, -kLargest, kLargest))
                   : graph_.add({Op::Constant, {}, bits, node_.type});
    }

    Id emit(Op op, Ids operands, std::uint32_t immediate) override {
        if (op == Op::Constant) {
            return constant(immediate);
        }
        if (const Id simpler = simplify(op, operands); simpler != kNoId) {
            return simpler;
        }
        Node node = node_;
        node.op = op;
        node.operands = std::move(operands);
        node.immediate = immediate;
        return graph_.add(std::move(node));
    }

private:
    [[nodiscard]] View at(Id value) const override {
        return {graph_[value].op, graph_[value].operands, graph_[value].immediate};
    }

    Graph& graph_;
    Node node_;
};

class Compaction {
public:
    Compaction(const Graph& from, const Replacements& replacements)
        : from_(from), replacements_(replacements), copies_(from.size(), kNoId), depths_(from.size()) {}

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
    static constexpr int kMostReentries = 200;

    [[nodiscard]] std::pair<std::uint32_t, Op> keyOf(Id id) const {
        return {from_[id].expression, from_[id].op};
    }

    [[nodiscard]] Id replaced(Id operand, Id user) const {
        const auto found = replacements_.find(operand);
        return found == replacements_.end() || found->second == user ? operand : found->second;
    }

    void copyOperands(Id id) {
        // A node is entered again only by way of another vector, which is then taken.
        if (++depths_[id] > kMostReentries) {
            throw InputError("one of its values would come to depend on itself");
        }
        for (const Id operand : from_[id].operands) {
            copyVector(replaced(operand, id));
        }
        --depths_[id];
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
                copies_[component] = into_.addSimplified(std::move(node));
            }
        }
    }

    const Graph& from_;
    const Replacements& replacements_;
    Graph into_;
    Ids copies_;
    std::vector<int> depths_;  ///< How often each node is on the stack.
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

Id Graph::addSimplified(Node node) {
    return Simplifier(*this, std::move(node)).run();
}

Id Graph::emit(Op op, Ids operands, std::uint32_t expression, std::uint32_t immediate) {
    return addSimplified({op, std::move(operands), immediate, ValueType::Float, expression});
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
    Graph compact = Compaction(*this, replacements).run(empty);
    // Folding may have left values that nothing uses.
    const std::vector<bool> isLive = reachedFrom(compact, compact.outputs);
    return std::count(isLive.begin(), isLive.end(), false) == 0 ? compact : compact.compacted();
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

std::set<std::size_t> texturesSampledBy(const Graph& graph) {
    std::set<std::size_t> textures;
    for (Id id = 0; id < graph.size(); ++id) {
        if (graph[id].op == Op::Lookup) {
            textures.insert(graph[id].immediate);
        }
    }
    return textures;
}

std::vector<bool> fragmentNodesOf(const Graph& graph) {
    std::vector<bool> isVarying(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        isVarying[id] = graph[id].op == Op::Interpolated;
    }
    return reachedFrom(graph, graph.outputs, isVarying);
}

}  // namespace shadelab::stage
