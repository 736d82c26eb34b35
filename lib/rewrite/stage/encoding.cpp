#include "rewrite/stage/encoding.hpp"

#include <set>

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

using EncodingKind = ValueEncoding::Kind;
/// Empty if there are many.
using PossibleValues = std::set<std::uint32_t>;

constexpr float kLevels = 255;

PossibleValues possibleValuesOf(const Node& node, const std::vector<PossibleValues>& known) {
    constexpr std::size_t kMostValues = 4;
    const auto operand = [&](std::size_t place) -> const PossibleValues& {
        return known[node.operands[place % node.operands.size()]];
    };
    if (node.op == Op::Constant) {
        return {node.immediate};
    }
    if (node.type == ValueType::Bool || node.op == Op::Step) {
        return {0, node.op == Op::Step ? std::bit_cast<std::uint32_t>(1.0F) : 1};
    }
    if (node.op < Op::Select) {
        return {};
    }
    PossibleValues values;
    for (const std::uint32_t a : operand(0)) {
        for (const std::uint32_t b : operand(1)) {
            for (const std::uint32_t c : operand(2)) {
                const std::uint32_t bits = operationOf(node.op).fold(a, b, c);
                values.insert(bits == std::bit_cast<std::uint32_t>(-0.0F) ? 0 : bits);
            }
        }
    }
    return values.size() <= kMostValues ? values : PossibleValues();
}

/// Up to two digits, so that the written code is short.
float roundedUp(float value) {
    const float unit = std::pow(10.0F, std::floor(std::log10(value)) - 1);
    return std::ceil(value / unit) * unit;
}

}  // namespace

float ValueEncoding::afterStoring(float value) const {
    const float span = range.high - range.low;
    const float share = value > range.low ? std::min((value - range.low) / span, 1.0F) : 0;
    const float steps = kind == Kind::Wide ? kLevels * kLevels : kLevels;
    const float stored = std::round(steps * (kind == Kind::Squared ? std::sqrt(share) : share)) / steps;
    return range.low + span * stored * (kind == Kind::Squared ? stored : 1);
}

ValueEncoding encodingFor(EncodingKind kind, Range seen) {
    constexpr float kRounding = 1e-4F;
    const float room = kind == EncodingKind::Wide ? 2 : 1.08F;
    const bool isSigned = seen.low < -kRounding * seen.high;
    // A colour that fills this range is stored exactly.
    if (!isSigned && seen.high <= 1 + kRounding && seen.high > 0.7F) {
        return {kind, {0, 1}};
    }
    const float low = isSigned ? room * seen.low : 0;
    const float step = roundedUp(std::max(room * std::max(seen.high, 0.0F) - low, 1e-20F) / (kLevels - 1));
    // Zero is on a step, since an error shows most in black.
    const float snapped = step * std::floor(low / step);
    return {kind, {snapped, snapped + kLevels * step}};
}

std::vector<std::optional<Range>> flagsOf(const Graph& graph) {
    std::vector<PossibleValues> known(graph.size());
    std::vector<std::optional<Range>> flags(graph.size());
    for (Id id = 0; id < graph.size(); ++id) {
        known[id] = possibleValuesOf(graph[id], known);
        if (known[id].size() == 2 && graph[id].type == ValueType::Float) {
            const std::vector<float> ends =
                mapped(known[id], [](std::uint32_t bits) { return std::bit_cast<float>(bits); });
            flags[id] =
                std::isfinite(ends[0] + ends[1]) ? std::optional(Range{ends[0], ends[1]}) : std::nullopt;
        } else if (graph[id].type == ValueType::Bool) {
            flags[id] = Range();
        }
    }
    return flags;
}

Ids encode(Graph& graph, Id value, const ValueEncoding& encoding, std::uint32_t expression) {
    if (graph[value].type == ValueType::Bool) {
        return {graph.emit(Op::Select, {value, graph.number(1), graph.number(0)}, expression)};
    }
    const auto [low, high] = encoding.range;
    const Id share = graph.emit(
        Op::Divide,
        {graph.emit(Op::Subtract, {value, graph.number(low)}, expression), graph.number(high - low)},
        expression + 1);
    if (encoding.kind != EncodingKind::Squared && encoding.kind != EncodingKind::Wide) {
        return {share};
    }
    const Id held = graph.emit(Op::Saturate, {share}, expression + 2);
    if (encoding.kind == EncodingKind::Squared) {
        return {graph.emit(Op::Sqrt, {held}, expression + 3)};
    }
    const Id levels = graph.emit(Op::Multiply, {held, graph.number(kLevels)}, expression + 3);
    const Id coarse = graph.emit(Op::Floor, {levels}, expression + 4);
    return {graph.emit(Op::Divide, {coarse, graph.number(kLevels)}, expression + 5),
            graph.emit(Op::Subtract, {levels, coarse}, expression + 5)};
}

Id packFlags(Graph& graph, const Ids& flags) {
    Id sum = kNoId;
    for (std::size_t first = 0; first < flags.size(); first += 4) {
        const std::size_t end = std::min(first + 4, flags.size());
        Ids operands(flags.begin() + static_cast<std::ptrdiff_t>(first),
                     flags.begin() + static_cast<std::ptrdiff_t>(end));
        for (std::size_t bit = first; bit < end; ++bit) {
            operands.push_back(graph.number(static_cast<float>(1 << bit)));
        }
        const Id part = graph.emit(end - first == 1 ? Op::Multiply : Op::Dot, std::move(operands),
                                   graph.newExpressions());
        sum = sum == kNoId ? part : graph.emit(Op::Add, {sum, part}, graph.newExpressions());
    }
    return graph.emit(Op::Divide, {sum, graph.number(kLevels)}, graph.newExpressions());
}

Id decode(Graph& graph, const Ids& channels, int bit, const ValueEncoding& encoding, ValueType type,
          std::uint32_t expression) {
    const auto [low, high] = encoding.range;
    Id share = channels.front();
    if (encoding.kind == EncodingKind::Flag) {
        // Half a level is added, so that a texel which is read a little short still has its bit.
        const float period = static_cast<float>(2 << bit);
        const Id scaled = graph.emit(Op::Multiply, {share, graph.number(kLevels / period)}, expression);
        const Id phase = graph.emit(
            Op::Fract, {graph.emit(Op::Add, {scaled, graph.number(0.5F / period)}, expression + 1)},
            expression + 2);
        share = graph.add({type == ValueType::Bool ? Op::LessOrEqual : Op::Step,
                           {graph.number(0.5F), phase},
                           0,
                           type,
                           expression + 3});
        if (type == ValueType::Bool) {
            return share;
        }
    } else if (encoding.kind == EncodingKind::Squared) {
        share = graph.emit(Op::Multiply, {share, share}, expression);
    } else if (encoding.kind == EncodingKind::Wide) {
        share = graph.emit(
            Op::Add, {share, graph.emit(Op::Divide, {channels.back(), graph.number(kLevels)}, expression)},
            expression + 1);
    }
    return graph.emit(
        Op::Add,
        {graph.emit(Op::Multiply, {share, graph.number(high - low)}, expression + 4), graph.number(low)},
        expression + 5);
}

}  // namespace shadelab::stage
