#include "rewrite/stage/weighted_sums.hpp"

#include <algorithm>

namespace shadelab::stage {
namespace {

/// Empty unless the node is linear in the terms of its operands.
Terms termsOf(const Graph& graph, const Node& node, const std::vector<Terms>& known) {
    const Ids& operands = node.operands;
    const auto isSum = [&](Id operand) { return !known[operand].empty(); };
    Terms sum;
    const auto add = [&](Id value, double constant, Id factor = kNoId) {
        for (Term term : known[value]) {
            const bool isConstant = factor != kNoId && graph[factor].op == Op::Constant;
            term.constant *= isConstant ? constant * graph[factor].number() : constant;
            if (factor != kNoId && !isConstant) {
                term.factors.push_back(factor);
            }
            sum.push_back(std::move(term));
        }
    };
    if ((node.op == Op::Add || node.op == Op::Subtract) && std::ranges::all_of(operands, isSum)) {
        add(operands[0], 1);
        add(operands[1], node.op == Op::Add ? 1 : -1);
    } else if (node.op == Op::Divide && graph[operands[1]].op == Op::Constant) {
        add(operands[0], 1 / double{graph[operands[1]].number()});
    } else if (node.op == Op::Multiply || node.op == Op::Dot) {
        for (std::size_t at = 0, count = operands.size() / 2; at < count; ++at) {
            const bool isFirst = isSum(operands[at]);
            if (isFirst == isSum(operands[at + count])) {
                return {};
            }
            add(operands[isFirst ? at : at + count], 1, operands[isFirst ? at + count : at]);
        }
    }
    return sum;
}

}  // namespace

std::map<Id, Terms> weightedSumsOf(const Graph& graph, const std::function<bool(Id)>& isValue) {
    // Each partial sum has its own list, so the work grows with the square of this.
    constexpr std::size_t kMostTerms = 700;
    std::vector<Terms> terms(graph.size());
    Ids ends = graph.outputs;
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        terms[id] = termsOf(graph, node, terms);
        if (terms[id].empty() || terms[id].size() > kMostTerms) {
            terms[id] =
                node.type == ValueType::Float && node.op != Op::Lookup && isValue(id) ? Terms{{id}} : Terms();
            ends.insert(ends.end(), node.operands.begin(), node.operands.end());
        }
    }
    std::map<Id, Terms> sums;
    for (const Id end : ends) {
        if (terms[end].size() > 1) {
            sums.try_emplace(end, terms[end]);
        }
    }
    return sums;
}

}  // namespace shadelab::stage
