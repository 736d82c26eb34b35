// A handheld computes mediump in half floats, which is quicker. The arithmetic of colours can bear that, but
// a coordinate or a test cannot, so only smooth work that leads straight to the output is lowered. GLSL ES
// computes at the highest precision of the operands, so each value that enters that work is first copied to a
// mediump variable. Desktop OpenGL ignores all of this, so only a simulation can judge it here.
#include <glm/gtc/packing.hpp>

#include "core/ranges.hpp"
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {
namespace {

using NodeSet = std::vector<bool>;

bool isSmooth(const Node& node) {
    using enum Op;
    constexpr std::array kSmooth = {Dot,    Select, Merge,    Add, Subtract,    Multiply,  Divide,
                                    Negate, Abs,    Saturate, Min, Max,         Clamp,     Mix,
                                    Sqrt,   Exp2,   Exp,      Pow, InverseSqrt, Smoothstep};
    return node.type == ValueType::Float && std::ranges::count(kSmooth, node.op) > 0;
}

/// Whether it is written in one statement with the node before it.
bool continuesStatement(const Graph& graph, Id id) {
    return id > 0 && id < graph.size() && !graph[id].isLeaf() && graph[id].op == graph[id - 1].op &&
           (graph[id].op == Op::Merge || graph[id].expression == graph[id - 1].expression);
}

/// GLSL ES promises magnitudes from 2^-14 to 2^14. Most devices keep smaller ones, and some flush them.
float roundedToHalf(float value, bool flushes) {
    constexpr float kLimit = 16384;
    return std::abs(value) > kLimit                  ? value * std::numeric_limits<float>::infinity()
           : flushes && std::abs(value) < 1 / kLimit ? 0
                                                     : glm::unpackHalf1x16(glm::packHalf1x16(value));
}

enum class Purpose {
    Writing,
    Simulating,  ///< Constants, and the steps of pow(), are nodes that can be rounded.
};

Graph lowered(const Graph& graph, const NodeSet& isHalf, Purpose purpose) {
    NodeSet feedsHalf(graph.size());
    NodeSet feedsFull(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        for (const Id operand : graph[id].operands) {
            (isHalf[id] ? feedsHalf : feedsFull)[operand] = true;
        }
    }
    Graph result;
    Ids copies(graph.size());
    Ids halves(graph.size());
    Ids entering;
    for (Id id = 0; id < graph.size(); ++id) {
        Node node = graph[id];
        node.isHalf = isHalf[id];
        node.operands =
            mapped(node.operands, [&](Id operand) { return (isHalf[id] ? halves : copies)[operand]; });
        if (node.isHalf && node.op == Op::Pow && purpose == Purpose::Simulating) {
            const Id logarithm = result.add({.op = Op::Log2, .operands = {node.operands[0]}, .isHalf = true});
            node.op = Op::Exp2;
            node.operands = {
                result.add({.op = Op::Multiply, .operands = {logarithm, node.operands[1]}, .isHalf = true})};
        }
        if (feedsHalf[id] && !isHalf[id] && node.type == ValueType::Float &&
            (node.op != Op::Constant || purpose == Purpose::Simulating)) {
            entering.push_back(id);
            // Where only the copy is used, that takes the author's name.
            node.name = feedsFull[id] || node.op == Op::Interpolated ? node.name : scalar::ValueName();
        }
        halves[id] = copies[id] = result.add(std::move(node));
        if (!continuesStatement(graph, id + 1)) {
            for (const Id full : std::exchange(entering, {})) {
                Node copy = graph[full];
                copy.op = Op::ToHalf;
                copy.operands = {copies[full]};
                copy.immediate = 0;
                copy.isHalf = true;
                copy.name = {copy.name.text.empty() && graph[full].op == Op::Texel ? "texel" : copy.name.text,
                             true};
                halves[full] = result.add(std::move(copy));
            }
        }
    }
    result.outputs = mapped(graph.outputs, [&](Id output) { return copies[output]; });
    return result;
}

class HalfFloatSearch {
public:
    HalfFloatSearch(const Setup& setup, const Plan& plan, std::size_t pass)
        : setup_(setup),
          plan_(plan),
          pass_(pass),
          graph_(plan[pass].graph),
          variations_(variationsOf(graph_)),
          users_(graph_.size()),
          isHalf_(graph_.size()),
          fitting_(simulate(setup, plan, kFittingBatches)) {
        for (Id id = 0; id < graph_.size(); ++id) {
            for (const Id operand : graph_[id].operands) {
                users_[operand].push_back(id);
            }
        }
    }

    std::optional<Graph> run() && {
        constexpr double kRoomForFitting = 0.85;
        constexpr int kMostTrials = 48;
        // It works back from the output, and halves each stretch of code that does not pass as a whole.
        std::vector<std::pair<Id, Id>> stretches = {{0, graph_.size()}};
        for (int trials = 0; !stretches.empty() && trials < kMostTrials;) {
            const auto [first, end] = stretches.back();
            stretches.pop_back();
            NodeSet wider = withStretch(first, end);
            if (wider == isHalf_) {
                continue;
            }
            ++trials;
            if (holds(wider, kFittingBatches, fitting_, kRoomForFitting)) {
                isHalf_ = std::move(wider);
                continue;
            }
            Id middle = first + (end - first) / 2;
            while (middle < end && (middle == first || continuesStatement(graph_, middle))) {
                ++middle;
            }
            if (middle < end) {
                stretches.insert(stretches.end(), {{first, middle}, {middle, end}});
            }
        }
        return std::ranges::count(isHalf_, true) > 0 &&
                       holds(isHalf_, kCheckingBatches, simulate(setup_, plan_, kCheckingBatches), 1)
                   ? std::optional(lowered(graph_, isHalf_, Purpose::Writing))
                   : std::nullopt;
    }

private:
    /// All users of a half float are lowered too, so none has to be widened again.
    [[nodiscard]] NodeSet withStretch(Id first, Id end) const {
        NodeSet isHalf = isHalf_;
        for (Id id = end; id-- > first;) {
            isHalf[id] = isSmooth(graph_[id]) && variations_[id] == Variation::Any &&
                         std::ranges::all_of(users_[id], [&](Id user) -> bool { return isHalf[user]; });
        }
        return isHalf;
    }

    [[nodiscard]] bool holds(const NodeSet& isHalf, Batches batches, const Colors& expected,
                             double share) const {
        constexpr double kLevels = 0.4;
        // Flushing may turn the darkest levels of linear light black, but must not lead to a division by
        // zero.
        constexpr double kLevelsIfFlushed = 2;
        Plan trial = plan_;
        const Graph& graph = trial[pass_].graph = lowered(graph_, isHalf, Purpose::Simulating);
        const auto errorIf = [&](bool flushes) {
            const auto round = [&](Id id, Lanes& lanes) {
                for (std::size_t lane = 0; graph[id].isHalf && lane < kLanes; ++lane) {
                    lanes[lane] = std::bit_cast<std::uint32_t>(
                        roundedToHalf(std::bit_cast<float>(lanes[lane]), flushes));
                }
            };
            return errorBetween(setup_, expected, simulate(setup_, trial, batches, {pass_, round}));
        };
        return errorIf(false) <= share * kLevels && errorIf(true) <= share * kLevelsIfFlushed;
    }

    const Setup& setup_;
    const Plan& plan_;
    std::size_t pass_;
    const Graph& graph_;
    std::vector<Variation> variations_;
    std::vector<Ids> users_;
    NodeSet isHalf_;
    Colors fitting_;
};

}  // namespace

void lowerToHalfFloats(const Setup& setup, const Prices& prices, Plan& plan) {
    constexpr double kLeastShare = 0.03;
    // A target of floats may hold data, whose error later passes could magnify without bound.
    if (!setup.isPicture && setup.format >= TargetFormat::Rgba16f) {
        return;
    }
    const Plan full = plan;
    const double leastSaving = kLeastShare * planCost(setup, full, prices);
    for (std::size_t index = 0; index < plan.size(); ++index) {
        const double before = passCost(setup, full[index], prices);
        std::optional<Graph> graph = before * (1 - kHalfFloatPrice) > leastSaving
                                         ? HalfFloatSearch(setup, full, index).run()
                                         : std::nullopt;
        if (graph) {
            Pass pass = full[index];
            pass.graph = std::move(*graph);
            if (const double saving = before - passCost(setup, pass, prices); saving > leastSaving) {
                pass.rewrites["Compute colours in half floats"] = saving;
                plan[index] = std::move(pass);
            }
        }
    }
}

}  // namespace shadelab::stage
