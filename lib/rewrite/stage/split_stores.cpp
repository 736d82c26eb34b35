// The added passes of a split.
#include "core/ranges.hpp"
#include "rewrite/stage/split_parts.hpp"

namespace shadelab::stage {
namespace {

class StoreWriter {
public:
    StoreWriter(const Split& split, std::size_t target, Plan& added)
        : split_(split),
          setup_(split.setup),
          from_(split.from),
          pass_(from_.plan[from_.pass]),
          ownTarget_(target),
          added_(added) {}

    Graph write(const Packing& packing) {
        Graph graph = pass_.graph;
        const std::uint32_t positionExpression = graph.newExpressions();
        const Replacements replacements = standIns(graph, positionExpression);
        std::map<Anchors, Replacements> copies;
        ExpressionNumbers<std::uint32_t> numbers;
        std::array<Ids, 4> flags;
        graph.outputs.assign(4, graph.number(0));
        for (const auto& [value, channel, bit] : packing.fields) {
            const Id node = value->nodes.front();
            const Id copy =
                copyAtOwnTexel(graph, node, copies[from_.values[node].anchors], positionExpression);
            const Ids encoded = encode(graph, copy, value->encoding,
                                       numbers.of(graph, graph[node].expression, kEncodingSteps));
            if (value->encoding.bits() == 1) {
                flags.at(channel).push_back(encoded.front());
            } else {
                std::ranges::copy(encoded, graph.outputs.begin() + channel);
            }
        }
        for (std::size_t channel = 0; channel < 4; ++channel) {
            graph.outputs[channel] =
                flags[channel].empty() ? graph.outputs[channel] : packFlags(graph, flags[channel]);
        }
        return graph.compacted(replacements);
    }

private:
    using Role = Uniform::Role;

    /// In the added pass's own pixels.
    Id ownPosition(Graph& graph, std::size_t axis, std::uint32_t expression) {
        if (!setup_.hasVertexStage) {
            return graph.input(kFragCoord, axis);
        }
        const Id corner = graph.input(kCorner, axis);
        return split_.interpolated(
            graph,
            graph.emit(Op::Multiply, {corner, setup_.sizeLeaf(graph, Role::OutputSize, axis, ownTarget_)},
                       expression),
            expression, "position");
    }

    /// From 0 at the first texel of a table to 1 at its last.
    Id ownArgument(Graph& graph, std::size_t axis, std::uint32_t expression) {
        const Id entry = graph.emit(Op::Floor, {ownPosition(graph, axis, expression)}, expression);
        const Id argument = graph.emit(
            Op::Divide, {entry, split_.stepsOf(graph, axis, Role::OutputSize, ownTarget_, expression)},
            expression);
        graph.rename(argument, {"argument", true});
        return argument;
    }

    /// A side of the pass that is split, as an added pass can learn it.
    Id sideOfReader(Graph& graph, std::size_t axis) {
        const AxisRule& rule = pass_.size.*kAxisRules[axis];
        if (rule.source != AxisRule::Source::Output) {
            const Id from = rule.source == AxisRule::Source::Input
                                ? setup_.sizeLeaf(graph, Role::PictureSize, axis, setup_.source)
                                : graph.number(1);
            const Id exact = graph.emit(Op::Multiply, {from, graph.number(static_cast<float>(rule.scale))},
                                        graph.newExpressions());
            return graph.emit(rule.rounding == AxisRule::Rounding::Nearest ? Op::Round : Op::Floor, {exact},
                              graph.newExpressions());
        }
        if (const Texture& source = setup_.textures[setup_.source];
            source.picture == setup_.screen && rule.scale == 1 && !source.names.sampler.empty()) {
            return setup_.sizeLeaf(graph, Role::PictureSize, axis, setup_.source);
        }
        SizeRule line = SizeRule::absolute({1, 1});
        line.*kAxisRules[axis] = rule;
        const auto isLine = [&](const Pass& pass) { return pass.size == line; };
        const auto end = from_.plan.begin() + static_cast<std::ptrdiff_t>(from_.pass);
        if (const auto known = std::find_if(from_.plan.begin(), end, isLine); known != end) {
            return setup_.sizeLeaf(graph, Role::PictureSize, axis, known->target);
        }
        if (std::ranges::none_of(added_, isLine)) {
            Graph nothing;
            nothing.outputs.assign(4, nothing.number(0));
            added_.push_back({nothing, line,
                              setup_.addTarget(line, TargetFormat::Rgba8,
                                               {.filter = Channel::Filter::Nearest, .wrap = Wrap::Clamp}),
                              axis == 0 ? "Width" : "Height"});
        }
        return setup_.sizeLeaf(graph, Role::PictureSize, axis, std::ranges::find_if(added_, isLine)->target);
    }

    /// What stands in an added pass for the size of the pass that is split, and for its phases.
    Replacements standIns(Graph& graph, std::uint32_t expression) {
        Replacements replacements;
        for (Id id = 0; id < pass_.graph.size(); ++id) {
            const Uniform* uniform =
                graph[id].op == Op::Uniform ? &setup_.uniforms[graph[id].immediate] : nullptr;
            if (uniform != nullptr && uniform->role == Role::OutputSize && from_.values[id].isComputable &&
                from_.grid.axes[uniform->component].kind != GridAxis::Kind::Pixel) {
                replacements[id] = sideOfReader(graph, uniform->component);
            }
        }
        ExpressionNumbers<std::uint32_t> numbers;
        for (std::size_t axis = 0; axis < 2; ++axis) {
            if (from_.grid.axes[axis].kind != GridAxis::Kind::Phase) {
                continue;
            }
            const Id phase = ownArgument(graph, axis, expression);
            for (const Phase::Alias& alias : from_.geometry.phases[from_.grid.axes[axis].phase].aliases) {
                const std::uint32_t own = numbers.of(graph, graph[alias.node].expression, kEncodingSteps);
                const Id value =
                    graph.emit(Op::Add,
                               {graph.emit(Op::Multiply, {phase, graph.number(alias.scale)}, own),
                                graph.number(alias.bias)},
                               own + 1);
                graph.rename(value, value == phase ? graph[phase].name : graph[alias.node].name);
                replacements[alias.node] = value;
            }
        }
        return replacements;
    }

    /// Copies a value with its taps moved, so that its anchor is the added pass's own texel.
    Id copyAtOwnTexel(Graph& graph, Id root, Replacements& copies, std::uint32_t positionExpression) {
        const Anchors& anchors = from_.values[root].anchors;
        const auto isAnchored = [&](Id id) { return from_.values[id].hasFootprint(); };
        const std::vector<bool> isNeeded =
            reachedFrom(pass_.graph, {root}, mapped(from_.values, &GridValue::isRoot));
        for (Id id = 0; id <= root; ++id) {
            if (!isNeeded[id] || !from_.values[id].isComputable || !isAnchored(id) || copies.contains(id)) {
                continue;
            }
            if (from_.values[id].isRoot) {
                copies[id] = ownArgument(graph, 0, positionExpression);
                continue;
            }
            Node node = graph[id];
            const std::uint32_t expression = graph.newExpressions();
            for (std::size_t place = 0; place < node.operands.size(); ++place) {
                Id& operand = node.operands[place];
                if (from_.values[operand].isComputable) {
                    operand = isAnchored(operand) ? copies.at(operand) : operand;
                    continue;
                }
                const int offset = from_.geometry.taps.at(id)[place].offset -
                                   anchors[place].value_or(std::pair(0, 0)).second - split_.marginTexels;
                const Id texel = graph.emit(
                    Op::Add,
                    {ownPosition(graph, place, positionExpression), graph.number(static_cast<float>(offset))},
                    expression);
                operand = graph.emit(
                    Op::Divide, {texel, setup_.sizeLeaf(graph, Role::TextureSize, place, node.immediate)},
                    expression);
            }
            copies[id] = graph.add(std::move(node));
        }
        return isAnchored(root) ? copies.at(root) : root;
    }

    const Split& split_;
    Setup& setup_;
    const PassOnGrid& from_;
    const Pass& pass_;
    std::size_t ownTarget_;
    Plan& added_;
};

}  // namespace

Graph storingGraph(const Split& split, const Packing& packing, Plan& added) {
    return StoreWriter(split, packing.target, added).write(packing);
}

}  // namespace shadelab::stage
