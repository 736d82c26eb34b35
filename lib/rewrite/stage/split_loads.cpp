// The taps by which a pass that is split reads the added ones.
#include "rewrite/stage/split_parts.hpp"

namespace shadelab::stage {
namespace {

class LoadWriter {
public:
    explicit LoadWriter(const Split& split)
        : split_(split), setup_(split.setup), from_(split.from), reader_(from_.plan[from_.pass].graph) {}

    Graph write(const std::vector<Packing>& packings) && {
        for (const Packing& packing : packings) {
            readFields(packing, packing.target);
        }
        for (const Id part : coordinateParts_) {
            loads_.erase(part);
        }
        return reader_.compacted(loads_);
    }

private:
    using Role = Uniform::Role;

    /// The author may have the same value, which must then stay as it is.
    Id forCoordinate(Op op, Ids operands, std::uint32_t expression) {
        return coordinateParts_.emplace_back(reader_.emit(op, std::move(operands), expression));
    }

    /// It starts from the author's own coordinate, so that it picks the same texel where a pixel lies on an
    /// edge.
    Id texelCoordinate(const Anchor& anchor, std::size_t axis, std::size_t target, std::uint32_t expression) {
        const Id tap = split_.tapNear(anchor, axis);
        const std::size_t input = reader_[tap].immediate;
        const Id side = setup_.sizeLeaf(reader_, Role::TextureSize, axis, target);
        Id coordinate = reader_[tap].operands[axis];
        const Id inputSide = setup_.sizeLeaf(reader_, Role::TextureSize, axis, input);
        const TapPlace& place = from_.geometry.taps.at(tap)[axis];
        const auto shift =
            static_cast<float>(anchor.value_or(std::pair(0, 0)).second - place.offset + split_.marginTexels);
        if (place.lattice && (shift != 0 || split_.margin != Margin::None)) {
            const Id texel = forCoordinate(
                Op::Floor, {forCoordinate(Op::Multiply, {coordinate, inputSide}, expression + 1)},
                expression + 1);
            coordinate = forCoordinate(
                Op::Divide,
                {forCoordinate(Op::Add, {texel, reader_.number(shift + 0.5F)}, expression + 3), side},
                expression + 3);
        } else {
            // A padded texture's sides are powers of two, so this factor rounds nothing.
            if (setup_.padsTextures || split_.margin != Margin::None) {
                const Id scale = forCoordinate(Op::Divide, {inputSide, side}, expression);
                reader_.rename(scale, {"toStored"});
                coordinate = forCoordinate(Op::Multiply, {coordinate, scale}, expression + 1);
            }
            coordinate = forCoordinate(
                Op::Add,
                {coordinate, forCoordinate(Op::Divide, {reader_.number(shift), side}, expression + 2)},
                expression + 3);
        }
        if (split_.margin == Margin::Clamped) {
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
            const Id corner = reader_.input(kCorner, axis);
            const Id extent = forCoordinate(
                Op::Divide, {setup_.sizeLeaf(reader_, Role::PictureSize, axis, target), side}, expression);
            return split_.interpolated(
                reader_,
                setup_.padsTextures ? forCoordinate(Op::Multiply, {corner, extent}, expression + 1) : corner,
                expression, "inStored");
        }
        const Id entry =
            forCoordinate(Op::Multiply,
                          {argumentOf(anchor, along, expression),
                           split_.stepsOf(reader_, axis, Role::PictureSize, target, expression + 2)},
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
                                      decodings_.of(reader_, reader_[node].expression, kEncodingSteps));
                reader_.rename(loads_[node], reader_[node].name);
            }
        }
    }

    const Split& split_;
    Setup& setup_;
    const PassOnGrid& from_;
    Graph reader_;
    Replacements loads_;
    Ids coordinateParts_;
    ExpressionNumbers<std::uint32_t> decodings_;
};

}  // namespace

Graph loadingGraph(const Split& split, const std::vector<Packing>& packings) {
    return LoadWriter(split).write(packings);
}

}  // namespace shadelab::stage
