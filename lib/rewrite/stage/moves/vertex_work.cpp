// What depends only on uniforms, or is linear across the picture, is computed at the four corners.
#include "rewrite/stage/cut.hpp"
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {
namespace {

/// Interpolation rounds otherwise than arithmetic does. That shows where a pixel lies on the edge of a texel.
std::vector<bool> feedsAnEdge(const Setup& setup, const Graph& graph) {
    Ids steps;
    for (Id id = 0; id < graph.size(); ++id) {
        const Node& node = graph[id];
        const bool isStep = node.type != ValueType::Float || (node.op >= Op::Sign && node.op <= Op::Fract) ||
                            node.op == Op::Mod || node.op == Op::Step ||
                            (node.op == Op::Lookup &&
                             setup.textures[node.immediate].channel.filter == Channel::Filter::Nearest);
        if (isStep) {
            steps.push_back(id);
        }
    }
    return reachedFrom(graph, steps);
}

/// Even a value that is the same at all corners may arrive a little off, which would turn a test of it.
std::vector<bool> feedsAUniformTest(const Graph& graph, const std::vector<Variation>& variations) {
    const std::vector<bool> isOfFragments = fragmentNodesOf(graph);
    Ids tests;
    for (Id id = 0; id < graph.size(); ++id) {
        if (isOfFragments[id] && graph[id].type != ValueType::Float && variations[id] == Variation::None) {
            tests.push_back(id);
        }
    }
    return reachedFrom(graph, tests);
}

std::size_t varyingsOf(const Graph& graph) {
    const std::vector<bool> isOfFragments = fragmentNodesOf(graph);
    std::size_t count = 0;
    for (Id id = 0; id < graph.size(); ++id) {
        count += isOfFragments[id] && graph[id].op == Op::Interpolated ? 1 : 0;
    }
    return count;
}

}  // namespace

Graph withVertexWork(const Setup& setup, const Pass& pass, const Prices& prices) {
    // OpenGL ES 2.0 promises eight vectors, and varyings of mixed sizes leave gaps in them.
    constexpr std::size_t kMostVaryings = 24;
    const Graph& graph = pass.graph;
    const std::vector<Variation> variations = variationsOf(graph);
    const std::vector<bool> isTested = feedsAUniformTest(graph, variations);
    const std::vector<Range> ranges = sampleRanges(setup, {pass}, 0);
    const std::vector<bool> isExact = feedsAnEdge(setup, graph);
    const std::vector<double> costs = nodeCosts(setup, graph, prices, true);
    for (const double scarcity : {1, 3, 10, 30}) {
        std::vector<double> loading(graph.size(), kCannotLoad);
        for (Id id = 0; id < graph.size(); ++id) {
            const Node& node = graph[id];
            const bool mayMove = variations[id] == Variation::None
                                     ? !isTested[id]
                                     : variations[id] == Variation::Linear && !isExact[id];
            // Interpolation makes NaN of an infinity, such as 1 / gamma at the end of its range.
            const bool isFinite = std::isfinite(ranges[id].high - ranges[id].low);
            if (mayMove && isFinite && !node.isLeaf() && node.type == ValueType::Float) {
                loading[id] =
                    node.op == Op::Interpolated ? kCannotLoad : scarcity * std::max(prices.varying, 1.0);
            }
        }
        Graph moved = graph;
        Replacements varyings;
        for (const Id id : cheapestCut(graph, graph.outputs, costs, loading)) {
            varyings[id] = moved.emit(Op::Interpolated, {id}, graph[id].expression);
            moved.rename(varyings[id], graph[id].name);
        }
        moved = moved.compacted(varyings);
        if (varyingsOf(moved) <= std::max(kMostVaryings, varyingsOf(graph))) {
            return moved;
        }
    }
    return graph;
}

}  // namespace shadelab::stage
