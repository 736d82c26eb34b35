#include "rewrite/stage/split.hpp"

#include <set>

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

using Anchors = std::array<Anchor, 2>;

/// The bits of one texture, of which flags fill one channel at a time.
struct Packing {
    struct Field {
        const StoredValue* value = nullptr;
        int channel = 0;
        int bit = 0;
    };

    std::vector<Field> fields;
    std::set<Anchors> taps;
    int channels = 0;
    int flagChannel = 0;
    int flags = 8;

    [[nodiscard]] int channelsFor(int bits) const { return bits == 1 && flags < 8 ? 0 : (bits + 7) / 8; }

    void add(const StoredValue& value) {
        const int bits = value.encoding.bits();
        const int first = std::exchange(channels, channels + channelsFor(bits));
        if (bits == 1 && flags == 8) {
            flagChannel = first;
            flags = 0;
        }
        fields.push_back(bits == 1 ? Field{&value, flagChannel, flags++} : Field{&value, first});
    }
};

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

/// Gives the operations for the components of one vector the same numbers.
class ExpressionNumbers {
public:
    std::uint32_t of(Graph& graph, std::size_t key) {
        const auto [known, isNew] = first_.try_emplace(key);
        return isNew ? known->second = graph.newExpressions(kEncodingSteps) : known->second;
    }

private:
    std::map<std::size_t, std::uint32_t> first_;
};

class Splitter {
public:
    Splitter(Setup& setup, const PassOnGrid& from, const std::vector<StoredValue>& stored, Margin margin)
        : setup_(setup),
          from_(from),
          pass_(from.plan[from.pass]),
          packings_(packValues(from.values, stored, margin == Margin::NoneWithoutAlpha ? 3 : 4)),
          margin_(margin == Margin::NoneWithoutAlpha ? Margin::None : margin),
          reader_(pass_.graph) {
        for (const StoredValue& value : margin_ == Margin::None ? std::span<const StoredValue>() : stored) {
            const GridValue& first = from.values[value.nodes.front()];
            for (std::size_t axis = 0; axis < 2; ++axis) {
                const Footprint footprint = first.footprints[axis].value_or(Footprint());
                const int anchor = first.anchors[axis].value_or(std::pair(0, 0)).second;
                marginTexels_ =
                    std::max({marginTexels_, 1 + anchor - footprint.lowest, 1 + footprint.highest - anchor});
            }
        }
    }

    std::optional<Plan> run() && {
        // A host scales a size and cannot add to it, so the margin is whole only for an input of this many
        // texels.
        constexpr double kSmallestInput = 64;
        size_ = from_.grid.sizeFor(setup_, pass_.size, 2 * marginTexels_ / kSmallestInput);
        Plan plan = from_.plan;
        for (const Packing& packing : packings_) {
            const std::size_t target = setup_.addTarget(size_, from_.format, samplingFor(packing));
            Graph graph = writeProducer(packing, target);
            added_.push_back({std::move(graph), size_, target, from_.grid.stem, from_.grid.purpose});
            added_.back().isStill = from_.grid.isStill;
            describe(packing, added_.back());
            readFields(packing, target);
        }
        for (const Id part : coordinateParts_) {
            loads_.erase(part);
        }
        plan[from_.pass].graph = reader_.compacted(loads_);
        plan.insert(plan.begin() + static_cast<std::ptrdiff_t>(from_.pass),
                    std::make_move_iterator(added_.begin()), std::make_move_iterator(added_.end()));
        dropUnreadPasses(setup_, plan);
        return orderPasses(setup_, plan) ? std::optional(std::move(plan)) : std::nullopt;
    }

private:
    using Role = Uniform::Role;

    void describe(const Packing& packing, Pass& added) const {
        for (const Packing::Field& field : packing.fields) {
            const Node& node = pass_.graph[field.value->nodes.front()];
            added.line = added.line == 0 ? node.line : added.line;
            if (!node.name.text.empty() && std::ranges::count(added.stored, node.name.text) == 0) {
                added.stored.push_back(node.name.text);
            }
        }
    }

    /// Without a margin, what is outside the added pass has to stand for what is outside the input.
    [[nodiscard]] Channel samplingFor(const Packing& packing) const {
        Channel sampling{.kind = Channel::Kind::Buffer,
                         .filter = from_.grid.isFiltered ? Channel::Filter::Linear : Channel::Filter::Nearest,
                         .wrap = Wrap::Clamp};
        const Anchors& anchors = *packing.taps.begin();
        if (const std::size_t axis = anchors[0] ? 0 : 1;
            from_.grid.hasAxis(GridAxis::Kind::Texel) && margin_ == Margin::None) {
            const Channel& input =
                setup_.textures[pass_.graph[tapNear(anchors[axis], axis)].immediate].channel;
            sampling.wrap = input.wrap;
            sampling.hasBorder = input.hasBorder;
        }
        return sampling;
    }

    /// The author's tap of that family which is nearest to the anchor.
    [[nodiscard]] Id tapNear(const Anchor& anchor, std::size_t axis) const {
        const auto [family, offset] = anchor.value_or(std::pair(0, 0));
        return std::ranges::min_element(from_.geometry.taps, {},
                                        [&, family = family, offset = offset](const auto& tap) {
                                            const TapPlace& place = tap.second[axis];
                                            return std::pair(place.family != family,
                                                             std::abs(place.offset - offset));
                                        })
            ->first;
    }

    Id interpolated(Graph& graph, Id value, std::uint32_t expression, const char* name) const {
        if (!setup_.hasVertexStage) {
            return value;
        }
        const Id varying = graph.emit(Op::Interpolated, {value}, expression);
        graph.rename(varying, {name});
        return varying;
    }

    /// In the added pass's own pixels.
    Id ownPosition(Graph& graph, std::size_t axis, std::uint32_t expression) {
        if (!setup_.hasVertexStage) {
            return graph.add({Op::Input, {}, static_cast<std::uint32_t>(kFragCoord + axis)});
        }
        const Id corner = graph.add({Op::Input, {}, static_cast<std::uint32_t>(kCorner + axis)});
        return interpolated(
            graph,
            graph.emit(Op::Multiply, {corner, setup_.sizeLeaf(graph, Role::OutputSize, axis, ownTarget_)},
                       expression),
            expression, "position");
    }

    /// `role` says how this pass learns the size of the added one.
    Id stepsOf(Graph& graph, std::size_t axis, Role role, std::uint32_t expression) {
        return (size_.*kAxisRules[axis]).source == AxisRule::Source::Absolute
                   ? graph.number(static_cast<float>(from_.grid.axes[axis].steps))
                   : graph.emit(Op::Subtract,
                                {setup_.sizeLeaf(graph, role, axis, ownTarget_), graph.number(1)},
                                expression);
    }

    /// From 0 at the first texel of a table to 1 at its last.
    Id ownArgument(Graph& graph, std::size_t axis, std::uint32_t expression) {
        const Id entry = graph.emit(Op::Floor, {ownPosition(graph, axis, expression)}, expression);
        const Id argument =
            graph.emit(Op::Divide, {entry, stepsOf(graph, axis, Role::OutputSize, expression)}, expression);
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
        ExpressionNumbers numbers;
        for (std::size_t axis = 0; axis < 2; ++axis) {
            if (from_.grid.axes[axis].kind != GridAxis::Kind::Phase) {
                continue;
            }
            const Id phase = ownArgument(graph, axis, expression);
            for (const Phase::Alias& alias : from_.geometry.phases[from_.grid.axes[axis].phase].aliases) {
                const std::uint32_t own = numbers.of(graph, graph[alias.node].expression);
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
                                   anchors[place].value_or(std::pair(0, 0)).second - marginTexels_;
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

    Graph writeProducer(const Packing& packing, std::size_t target) {
        Graph graph = pass_.graph;
        ownTarget_ = target;
        const std::uint32_t positionExpression = graph.newExpressions();
        const Replacements replacements = standIns(graph, positionExpression);
        std::map<Anchors, Replacements> copies;
        ExpressionNumbers numbers;
        std::array<Ids, 4> flags;
        graph.outputs.assign(4, graph.number(0));
        for (const auto& [value, channel, bit] : packing.fields) {
            const Id node = value->nodes.front();
            const Id copy =
                copyAtOwnTexel(graph, node, copies[from_.values[node].anchors], positionExpression);
            const Ids encoded =
                encode(graph, copy, value->encoding, numbers.of(graph, graph[node].expression));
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

    /// The author may have the same value, which must then stay as it is.
    Id forCoordinate(Op op, Ids operands, std::uint32_t expression) {
        return coordinateParts_.emplace_back(reader_.emit(op, std::move(operands), expression));
    }

    /// It starts from the author's own coordinate, so that it picks the same texel where a pixel lies on an
    /// edge.
    Id texelCoordinate(const Anchor& anchor, std::size_t axis, std::size_t target, std::uint32_t expression) {
        const Id tap = tapNear(anchor, axis);
        const std::size_t input = reader_[tap].immediate;
        const Id side = setup_.sizeLeaf(reader_, Role::TextureSize, axis, target);
        Id coordinate = reader_[tap].operands[axis];
        const Id inputSide = setup_.sizeLeaf(reader_, Role::TextureSize, axis, input);
        const TapPlace& place = from_.geometry.taps.at(tap)[axis];
        const auto shift =
            static_cast<float>(anchor.value_or(std::pair(0, 0)).second - place.offset + marginTexels_);
        if (place.lattice && (shift != 0 || margin_ != Margin::None)) {
            const Id texel = forCoordinate(
                Op::Floor, {forCoordinate(Op::Multiply, {coordinate, inputSide}, expression + 1)},
                expression + 1);
            coordinate = forCoordinate(
                Op::Divide,
                {forCoordinate(Op::Add, {texel, reader_.number(shift + 0.5F)}, expression + 3), side},
                expression + 3);
        } else {
            // A padded texture's sides are powers of two, so this factor rounds nothing.
            if (setup_.padsTextures || margin_ != Margin::None) {
                const Id scale = forCoordinate(Op::Divide, {inputSide, side}, expression);
                reader_.rename(scale, {"toStored"});
                coordinate = forCoordinate(Op::Multiply, {coordinate, scale}, expression + 1);
            }
            coordinate = forCoordinate(
                Op::Add,
                {coordinate, forCoordinate(Op::Divide, {reader_.number(shift), side}, expression + 2)},
                expression + 3);
        }
        if (margin_ == Margin::Clamped) {
            const Id last = forCoordinate(
                Op::Subtract,
                {setup_.sizeLeaf(reader_, Role::PictureSize, axis, target), reader_.number(0.5F)},
                expression + 4);
            coordinate =
                forCoordinate(Op::Min, {coordinate, forCoordinate(Op::Divide, {last, side}, expression + 4)},
                              expression + 5);
        }
        return coordinate;
    }

    /// From 0 to 1.
    Id argumentOf(const Anchor& anchor, const GridAxis& along, std::uint32_t expression) {
        if (anchor) {
            const auto value = static_cast<Id>(anchor->first);
            const bool isBounded =
                reader_[value].op == Op::Texel &&
                setup_.textures[reader_[reader_[value].operands.front()].immediate].format <
                    TargetFormat::Rgba16f;
            return isBounded ? value : forCoordinate(Op::Saturate, {value}, expression);
        }
        const Phase::Alias& alias = from_.geometry.phases[along.phase].aliases.front();
        return forCoordinate(
            Op::Divide,
            {forCoordinate(Op::Subtract, {alias.node, reader_.number(alias.bias)}, expression),
             reader_.number(alias.scale)},
            expression + 1);
    }

    Id coordinateOf(const Anchor& anchor, std::size_t axis, std::size_t target, std::uint32_t expression) {
        const GridAxis& along = from_.grid.axes[axis];
        if (along.kind == GridAxis::Kind::Texel) {
            return texelCoordinate(anchor, axis, target, expression);
        }
        if (along.kind == GridAxis::Kind::None) {
            return reader_.number(0);
        }
        const Id side = setup_.sizeLeaf(reader_, Role::TextureSize, axis, target);
        if (along.kind == GridAxis::Kind::Pixel) {
            const Id corner = reader_.add({Op::Input, {}, static_cast<std::uint32_t>(kCorner + axis)});
            const Id extent = forCoordinate(
                Op::Divide, {setup_.sizeLeaf(reader_, Role::PictureSize, axis, target), side}, expression);
            return interpolated(
                reader_,
                setup_.padsTextures ? forCoordinate(Op::Multiply, {corner, extent}, expression + 1) : corner,
                expression, "inStored");
        }
        const Id entry = forCoordinate(Op::Multiply,
                                       {argumentOf(anchor, along, expression),
                                        stepsOf(reader_, axis, Role::PictureSize, expression + 2)},
                                       expression + 3);
        return forCoordinate(Op::Divide,
                             {forCoordinate(Op::Add, {entry, reader_.number(0.5F)}, expression + 4), side},
                             expression + 5);
    }

    void readFields(const Packing& packing, std::size_t target) {
        std::map<Anchors, Id> taps;
        for (const Anchors& anchors : packing.taps) {
            const std::uint32_t expression = reader_.newExpressions(kEncodingSteps);
            const Ids coordinates = {coordinateOf(anchors[0], 0, target, expression),
                                     coordinateOf(anchors[1], 1, target, expression)};
            taps[anchors] =
                reader_.emit(Op::Lookup, coordinates, expression, static_cast<std::uint32_t>(target));
        }
        for (const auto& [value, first, bit] : packing.fields) {
            for (const Id node : value->nodes) {
                const Id tap = taps.at(from_.values[node].anchors);
                Ids channels;
                for (int channel = first; channel < first + (value->encoding.bits() + 7) / 8; ++channel) {
                    channels.push_back(reader_.emit(Op::Texel, {tap}, reader_[tap].expression, channel));
                    reader_.rename(channels.back(), {"stored"});
                }
                loads_[node] = decode(reader_, channels, bit, value->encoding, reader_[node].type,
                                      decodings_.of(reader_, reader_[node].expression));
                reader_.rename(loads_[node], reader_[node].name);
            }
        }
    }

    Setup& setup_;
    const PassOnGrid& from_;
    const Pass& pass_;
    std::vector<Packing> packings_;
    Margin margin_;
    int marginTexels_ = 0;
    SizeRule size_;  ///< Of the added passes.
    Plan added_;
    std::size_t ownTarget_ = 0;  ///< That of the added pass at hand.
    Graph reader_;
    Replacements loads_;
    Ids coordinateParts_;
    ExpressionNumbers decodings_;
};

}  // namespace

std::optional<Plan> splitPass(Setup& setup, const PassOnGrid& from, const std::vector<StoredValue>& stored,
                              Margin margin) {
    return Splitter(setup, from, stored, margin).run();
}

}  // namespace shadelab::stage
