#include "rewrite/stage/split.hpp"

#include "rewrite/stage/split_parts.hpp"

namespace shadelab::stage {
namespace {

/// Each value goes where it adds the fewest taps.
std::vector<Packing> packValues(const std::vector<GridValue>& values, const std::vector<StoredValue>& stored,
                                int channels) {
    std::vector<Packing> packings;
    for (const StoredValue& value : stored) {
        std::set<Anchors> taps;
        for (const Id node : value.nodes) {
            taps.insert(values[node].anchors);
        }
        const auto addedTaps = [&](const Packing& packing) {
            const auto added =
                std::ranges::count_if(taps, [&](const Anchors& tap) { return !packing.taps.contains(tap); });
            return packing.channels + packing.channelsFor(value.encoding.bits()) > channels
                       ? std::ssize(taps) + 1
                       : added;
        };
        packings.emplace_back();
        Packing& best = *std::ranges::min_element(packings, {}, addedTaps);
        best.add(value);
        best.taps.merge(taps);
        if (packings.back().fields.empty()) {
            packings.pop_back();
        }
    }
    return packings;
}

int marginTexelsFor(const std::vector<GridValue>& values, const std::vector<StoredValue>& stored) {
    int texels = 0;
    for (const StoredValue& value : stored) {
        const GridValue& first = values[value.nodes.front()];
        for (std::size_t axis = 0; axis < 2; ++axis) {
            const Footprint footprint = first.footprints[axis].value_or(Footprint());
            const int anchor = first.anchors[axis].value_or(std::pair(0, 0)).second;
            texels = std::max({texels, 1 + anchor - footprint.lowest, 1 + footprint.highest - anchor});
        }
    }
    return texels;
}

void describe(const Graph& original, const Packing& packing, Pass& added) {
    for (const Packing::Field& field : packing.fields) {
        const Node& node = original[field.value->nodes.front()];
        added.line = added.line == 0 ? node.line : added.line;
        if (!node.name.text.empty() && std::ranges::count(added.stored, node.name.text) == 0) {
            added.stored.push_back(node.name.text);
        }
    }
}

/// Without a margin, what is outside the added pass has to stand for what is outside the input.
Channel samplingFor(const Split& split, const Packing& packing) {
    const PassOnGrid& from = split.from;
    Channel sampling{.kind = Channel::Kind::Buffer,
                     .filter = from.grid.isFiltered ? Channel::Filter::Linear : Channel::Filter::Nearest,
                     .wrap = Wrap::Clamp};
    const Anchors& anchors = *packing.taps.begin();
    if (const std::size_t axis = anchors[0] ? 0 : 1;
        from.grid.hasAxis(GridAxis::Kind::Texel) && split.margin == Margin::None) {
        const Channel& input =
            split.setup.textures[from.plan[from.pass].graph[split.tapNear(anchors[axis], axis)].immediate]
                .channel;
        sampling.wrap = input.wrap;
        sampling.hasBorder = input.hasBorder;
    }
    return sampling;
}

}  // namespace

Id Split::tapNear(const Anchor& anchor, std::size_t axis) const {
    const auto [family, offset] = anchor.value_or(std::pair(0, 0));
    return std::ranges::min_element(from.geometry.taps, {},
                                    [&, family = family, offset = offset](const auto& tap) {
                                        const TapPlace& place = tap.second[axis];
                                        return std::pair(place.family != family,
                                                         std::abs(place.offset - offset));
                                    })
        ->first;
}

Id Split::interpolated(Graph& graph, Id value, std::uint32_t expression, const char* name) const {
    if (!setup.hasVertexStage) {
        return value;
    }
    const Id varying = graph.emit(Op::Interpolated, {value}, expression);
    graph.rename(varying, {name});
    return varying;
}

Id Split::stepsOf(Graph& graph, std::size_t axis, Uniform::Role role, std::size_t target,
                  std::uint32_t expression) const {
    return (size.*kAxisRules[axis]).source == AxisRule::Source::Absolute
               ? graph.number(static_cast<float>(from.grid.axes[axis].steps))
               : graph.emit(Op::Subtract, {setup.sizeLeaf(graph, role, axis, target), graph.number(1)},
                            expression);
}

std::optional<Plan> splitPass(Setup& setup, const PassOnGrid& from, const std::vector<StoredValue>& stored,
                              Layout layout) {
    // A host scales a size and cannot add to it, so the margin is whole only for an input of this many
    // texels.
    constexpr double kSmallestInput = 64;
    const Pass& original = from.plan[from.pass];
    const int marginTexels = layout.margin == Margin::None ? 0 : marginTexelsFor(from.values, stored);
    const Split split{setup, from, layout.margin, marginTexels,
                      from.grid.sizeFor(setup, original.size, 2 * marginTexels / kSmallestInput)};
    std::vector<Packing> packings = packValues(from.values, stored, layout.channels);
    Plan added;
    for (Packing& packing : packings) {
        packing.target = setup.addTarget(split.size, from.format, samplingFor(split, packing));
        Graph graph = storingGraph(split, packing, added);
        added.push_back({std::move(graph), split.size, packing.target, from.grid.stem, from.grid.purpose});
        added.back().isStill = from.grid.isStill;
        describe(original.graph, packing, added.back());
    }
    Plan plan = from.plan;
    plan[from.pass].graph = loadingGraph(split, packings);
    plan.insert(plan.begin() + static_cast<std::ptrdiff_t>(from.pass), std::make_move_iterator(added.begin()),
                std::make_move_iterator(added.end()));
    dropUnreadPasses(setup, plan);
    return orderPasses(setup, plan) ? std::optional(std::move(plan)) : std::nullopt;
}

}  // namespace shadelab::stage
