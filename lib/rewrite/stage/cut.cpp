// The choice is a minimum cut. Each value has two vertices, "is needed" and "is computed", and the source's
// side holds those that are true. Cutting the edge between the two pays for a load, and cutting that from the
// second to the sink pays for the computation. The flow is found by Dinic's algorithm.
#include "rewrite/stage/cut.hpp"

#include <algorithm>
#include <cmath>

namespace shadelab::stage {
namespace {

class FlowNetwork {
public:
    static constexpr std::int64_t kUnlimited = std::int64_t{1} << 50;

    explicit FlowNetwork(std::size_t vertices) : edgesOf_(vertices) {}

    void connect(std::size_t from, std::size_t to, std::int64_t capacity) {
        edgesOf_[from].push_back(edges_.size());
        edges_.push_back({to, capacity});
        edgesOf_[to].push_back(edges_.size());
        edges_.push_back({from, 0});
    }

    /// Afterwards, isOnSourceSide() gives the cut.
    void saturate(std::size_t source, std::size_t sink) {
        for (findLevels(source); isOnSourceSide(sink); findLevels(source)) {
            nextEdges_.assign(edgesOf_.size(), 0);
            push(source, sink, kUnlimited);
        }
    }

    [[nodiscard]] bool isOnSourceSide(std::size_t vertex) const { return levels_[vertex] > 0; }

private:
    struct Edge {
        std::size_t to = 0;
        std::int64_t room = 0;
    };

    void findLevels(std::size_t source) {
        levels_.assign(edgesOf_.size(), 0);
        levels_[source] = 1;
        std::vector<std::size_t> queue = {source};
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const std::size_t vertex = queue[next];
            for (const std::size_t index : edgesOf_[vertex]) {
                if (const Edge& edge = edges_[index]; edge.room > 0 && levels_[edge.to] == 0) {
                    levels_[edge.to] = levels_[vertex] + 1;
                    queue.push_back(edge.to);
                }
            }
        }
    }

    std::int64_t push(std::size_t vertex, std::size_t sink, std::int64_t offered) {
        if (vertex == sink) {
            return offered;
        }
        std::int64_t left = offered;
        for (std::size_t& next = nextEdges_[vertex]; next < edgesOf_[vertex].size(); ++next) {
            const std::size_t index = edgesOf_[vertex][next];
            if (Edge& edge = edges_[index]; edge.room > 0 && levels_[edge.to] == levels_[vertex] + 1) {
                const std::int64_t taken = push(edge.to, sink, std::min(left, edge.room));
                edge.room -= taken;
                edges_[index ^ 1].room += taken;
                if (left -= taken; left == 0) {
                    break;
                }
            }
        }
        return offered - left;
    }

    std::vector<Edge> edges_;  ///< Each is followed by its reverse.
    std::vector<std::vector<std::size_t>> edgesOf_;
    std::vector<int> levels_;
    std::vector<std::size_t> nextEdges_;
};

}  // namespace

Ids cheapestCut(const Graph& graph, const Ids& needed, const std::vector<double>& computing,
                const std::vector<double>& loading) {
    constexpr double kStepsPerUnit = 64;
    const auto isNeeded = [](Id id) { return 2 * std::size_t{id}; };
    const auto isComputed = [](Id id) { return 2 * std::size_t{id} + 1; };
    const std::size_t source = isNeeded(graph.size());
    const std::size_t sink = source + 1;
    FlowNetwork network(sink + 1);
    // What is surely computed has no say in the cut, and would only make the paths long.
    std::vector<bool> mayBeLoaded(graph.size());
    std::transform(loading.begin(), loading.end(), mayBeLoaded.begin(),
                   [](double price) { return price != kCannotLoad; });
    const std::vector<bool> isSurelyNeeded = reachedFrom(graph, needed, mayBeLoaded);
    for (Id id = 0; id < graph.size(); ++id) {
        if (isSurelyNeeded[id]) {
            network.connect(source, isNeeded(id), FlowNetwork::kUnlimited);
        }
        if (isSurelyNeeded[id] && !mayBeLoaded[id]) {
            continue;
        }
        network.connect(
            isNeeded(id), isComputed(id),
            mayBeLoaded[id] ? 1 + std::llround(kStepsPerUnit * loading[id]) : FlowNetwork::kUnlimited);
        network.connect(isComputed(id), sink, std::llround(kStepsPerUnit * computing[id]));
        for (const Id operand : graph[id].operands) {
            network.connect(isComputed(id), isNeeded(operand), FlowNetwork::kUnlimited);
        }
    }
    network.saturate(source, sink);

    std::vector<bool> isLoaded(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        isLoaded[id] = mayBeLoaded[id] && !network.isOnSourceSide(isComputed(id));
    }
    const std::vector<bool> isUsed = reachedFrom(graph, needed, isLoaded);
    Ids loaded;
    for (Id id = 0; id < graph.size(); ++id) {
        if (isLoaded[id] && isUsed[id]) {
            loaded.push_back(id);
        }
    }
    return loaded;
}

}  // namespace shadelab::stage
