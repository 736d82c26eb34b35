#include "rewrite/stage/prices.hpp"

#include <set>

namespace shadelab::stage {
namespace {

double priceOf(Work work, const Prices& prices) {
    // Most multiplications and additions are fused in pairs.
    constexpr double kArithmetic = 0.7;
    constexpr double kModifier = 0.3;
    switch (work) {
        case Work::None:
            return 0;
        case Work::Arithmetic:
            return kArithmetic;
        case Work::Modifier:
            return kModifier;
        case Work::Reciprocal:
            return prices.reciprocal;
        case Work::SquareRoot:
            return prices.squareRoot;
        case Work::Exponential:
        case Work::Logarithm:
            return prices.exponential;
        case Work::Sine:
            return prices.sine;
        default:
            return 1;
    }
}

/// From 0 for 8 bits a channel to 1 for 32.
double widthOf(TargetFormat format) {
    return std::max(bytesPerTexel(format) - 4, 0) / 12.0;
}

}  // namespace

const Prices& pricesFor(StageFor device) {
    // Rounded from data/gpus/steam-deck.json, from powervr-ge8300.json, and from a calibration of llvmpipe.
    static const std::array<Prices, 3> rows = {{
        {.reciprocal = 3.5,
         .squareRoot = 4,
         .exponential = 4,
         .sine = 4.5,
         .tap = 16,
         .filteredTap = 16,
         .floatTap = 16,
         .varying = 0.3,
         .pixel = 25,
         .floatPixel = 120,
         .pass = 5e6,
         .overlap = 0.85,
         .skipsBranches = true},
        {.reciprocal = 9,
         .squareRoot = 9,
         .exponential = 2.5,
         .sine = 4,
         .tap = 4.5,
         .filteredTap = 4.5,
         .floatTap = 2,
         .varying = 0.3,
         .pixel = 20,
         .floatPixel = 20,
         .pass = 1e6,
         .overlap = 0,
         .hoistsUniforms = true,
         .skipsBranches = true},
        {.reciprocal = 4,
         .squareRoot = 12,
         .exponential = 13,
         .sine = 22,
         .tap = 24,
         .filteredTap = 80,
         .floatTap = 10,
         .varying = 4,
         .pixel = 50,
         .floatPixel = 100,
         .pass = 6e6,
         .overlap = 0},
    }};
    return rows.at(static_cast<std::size_t>(device));
}

std::vector<double> nodeCosts(const Setup& setup, const Graph& graph, const Prices& prices,
                              bool chargesUniforms) {
    const std::vector<Variation> variations = variationsOf(graph);
    const std::vector<bool> isOfFragments = fragmentNodesOf(graph);
    std::vector<double> costs(graph.size());
    std::set<Id> divisors;
    // What a function costs beyond this is in a unit that is no quicker for half floats.
    constexpr double kMostHalvedOperations = 2;
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        const auto isFree = [&](Id value) {
            return graph[value].op == Op::Constant ||
                   (variations[value] == Variation::None &&
                    (prices.hoistsUniforms || (!chargesUniforms && setup.hasVertexStage)));
        };
        if (!isOfFragments[id] || isFree(id) || node.isLeaf() || node.op == Op::Texel) {
            continue;
        }
        if (node.op == Op::Lookup) {
            const Texture& texture = setup.textures[node.immediate];
            costs[id] =
                (texture.channel.filter == Channel::Filter::Nearest ? prices.tap : prices.filteredTap) +
                prices.floatTap * widthOf(texture.format);
        } else if (node.op == Op::Divide) {
            const Id divisor = node.operands.back();
            costs[id] = priceOf(Work::Arithmetic, prices) +
                        (!isFree(divisor) && divisors.insert(divisor).second ? prices.reciprocal : 0);
        } else {
            costs[id] = node.op == Op::Interpolated ? prices.varying
                        : node.op == Op::Element    ? prices.tap / 4
                        : node.op == Op::Dot
                            ? static_cast<double>(node.operands.size()) / 2
                            : operationOf(node.op).amount * priceOf(operationOf(node.op).work, prices);
        }
        if (node.op == Op::ToHalf) {
            // A tap or a varying can be fetched as a half float.
            costs[id] = graph[node.operands.front()].op <= Op::Interpolated ? 0 : costs[id];
        } else if (node.isHalf) {
            costs[id] -= (1 - kHalfFloatPrice) * std::min(costs[id], kMostHalvedOperations);
        }
    }
    return costs;
}

double passCost(const Setup& setup, const Pass& pass, const Prices& prices, bool chargesUniforms) {
    if (pass.isStill) {
        return 0;
    }
    const std::vector<double> costs = nodeCosts(setup, pass.graph, prices, chargesUniforms);
    double taps = 0;
    double arithmetic = 0;
    for (Id id = 0; id < costs.size(); ++id) {
        (pass.graph[id].op == Op::Lookup ? taps : arithmetic) += costs[id];
    }
    const double width = pass.stem.empty() ? 0 : widthOf(setup.textures[pass.target].format);
    const double perPixel =
        pass.usualShare * (taps + arithmetic - prices.overlap * std::min(taps, arithmetic)) + prices.pixel +
        width * prices.floatPixel;
    return prices.pass + perPixel * static_cast<double>(setup.sizeOf(pass.size, 0).area());
}

double planCost(const Setup& setup, const Plan& plan, const Prices& prices, bool chargesUniforms) {
    double cost = 0;
    for (const Pass& pass : plan) {
        cost += passCost(setup, pass, prices, chargesUniforms);
    }
    return cost;
}

}  // namespace shadelab::stage
