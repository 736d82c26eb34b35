// Where a scaler finds no edge, all its blending comes to the texel itself, and most of a game's frame is
// like that. With the flags at the values that they have on a flat colour, the code is folded. If little is
// left, one stored flag chooses that in place of all the rest.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {
namespace {

/// The outputs with some values replaced, as further nodes of the same graph.
Ids outputsWith(Graph& graph, Replacements values) {
    const auto replaced = [&](Id id) { return values.contains(id) ? values.at(id) : id; };
    const std::uint32_t expressions = graph.newExpressions(0);
    graph.newExpressions(expressions);
    for (Id id = 0, end = graph.size(); id < end; ++id) {
        if (!values.contains(id) &&
            std::ranges::any_of(graph[id].operands, [&](Id operand) { return values.contains(operand); })) {
            Node node = graph[id];
            node.expression += expressions;
            std::ranges::transform(node.operands, node.operands.begin(), replaced);
            values[id] = graph.addSimplified(std::move(node));
        }
    }
    Ids outputs = graph.outputs;
    std::ranges::transform(outputs, outputs.begin(), replaced);
    return outputs;
}

/// That of the pass once it loads the flags, with some of them fixed.
double costWith(const PassToMove& from, Graph graph, const Ids& flags, const Replacements& fixed) {
    graph.outputs = outputsWith(graph, fixed);
    std::vector<bool> isLoaded(graph.size());
    for (const Id flag : flags) {
        isLoaded[flag] = true;
    }
    const std::vector<bool> isNeeded = reachedFrom(graph, graph.outputs, isLoaded);
    const std::vector<double> costs = nodeCosts(from.task.setup, graph, from.task.prices);
    double cost = 0;
    for (Id id = 0; id < graph.size(); ++id) {
        cost += isNeeded[id] && !isLoaded[id] ? costs[id] : 0;
    }
    return cost;
}

}  // namespace

std::optional<Shortcut> addShortcut(const PassToMove& from, const Ids& flags, Graph& graph) {
    constexpr double kMostLeft = 0.6;
    std::map<Id, std::map<std::uint32_t, int>> counts;
    simulate(from.task.setup, from.plan, kFlatBatch,
             {from.pass, [&](Id id, const Lanes& lanes) {
                  for (std::size_t lane = 0; lane < kLanes && std::ranges::binary_search(flags, id); ++lane) {
                      ++counts[id][lanes[lane]];
                  }
              }});
    Replacements fixed;
    for (const auto& [flag, ofValues] : counts) {
        const std::uint32_t usual =
            std::ranges::max_element(ofValues, {}, [](const auto& item) { return item.second; })->first;
        fixed[flag] = graph.addSimplified({Op::Constant, {}, usual, graph[flag].type});
    }
    const double least = costWith(from, graph, flags, fixed);
    const double whole = costWith(from, graph, flags, {});
    if (least > kMostLeft * whole) {
        return std::nullopt;
    }
    // The fewer flags are tested, the more often the test holds.
    Id test = graph.add({Op::Constant, {}, 1, ValueType::Bool});
    for (auto flag = flags.rbegin(); flag != flags.rend(); ++flag) {
        Replacements fewer = fixed;
        const Id value = fewer.extract(*flag).mapped();
        if (costWith(from, graph, flags, fewer) <= least) {
            fixed = std::move(fewer);
            continue;
        }
        const Id holds =
            graph[*flag].type == ValueType::Float
                ? graph.add({Op::Equal, {*flag, value}, 0, ValueType::Bool, graph[*flag].expression})
            : graph[value].immediate == 0
                ? graph.addSimplified({Op::Not, {*flag}, 0, ValueType::Bool, graph[*flag].expression})
                : *flag;
        test = graph.addSimplified({Op::Both, {holds, test}, 0, ValueType::Bool, graph.newExpressions()});
    }
    const Ids plain = outputsWith(graph, fixed);
    const std::uint32_t expression = graph.newExpressions();
    graph.rename(test, {"isPlain", true});
    for (std::size_t channel = 0; channel < plain.size(); ++channel) {
        graph.outputs[channel] = graph.addSimplified({Op::Merge,
                                                      {test, plain[channel], graph.outputs[channel]},
                                                      0,
                                                      ValueType::Float,
                                                      expression,
                                                      {"color", true}});
    }
    // A wave takes the shortcut only if all its pixels do.
    constexpr double kShareOfEdges = 0.6;
    return Shortcut{test, (least + kShareOfEdges * (whole - least)) / (least + whole)};
}

}  // namespace shadelab::stage
