#include "rewrite/stage/grid.hpp"

#include "core/ranges.hpp"

namespace shadelab::stage {
namespace {

using AxisKind = GridAxis::Kind;

class GridAnalysis {
public:
    GridAnalysis(const Setup& setup, const Pass& pass, const Geometry& geometry, const Grid& grid)
        : setup_(setup),
          pass_(pass),
          graph_(pass.graph),
          geometry_(geometry),
          grid_(grid),
          values_(graph_.size()),
          structures_(graph_.size()) {}

    std::vector<GridValue> run() && {
        for (const GridAxis& axis : grid_.axes) {
            for (const Phase::Alias& alias : axis.kind == AxisKind::Phase
                                                 ? geometry_.phases[axis.phase].aliases
                                                 : std::vector<Phase::Alias>()) {
                values_[alias.node].isRoot = true;
            }
        }
        const std::vector<Variation> variations = variationsOf(graph_);
        for (Id id = 0; id < graph_.size(); ++id) {
            GridValue& value = values_[id];
            value.isComputable =
                value.isRoot || (graph_[id].isLeaf() ? isAvailable(graph_[id]) : gatherOperands(id));
            if (isArgument(id) && (!value.isComputable || graph_[id].op == Op::Saturate)) {
                value = {.isComputable = true, .isRoot = true, .footprints = {Footprint{id}}};
            }
            if (!value.isComputable) {
                continue;
            }
            // A tap is no cheaper for being stored.
            const bool isOneTexel =
                grid_.axes[0].kind == AxisKind::None && grid_.axes[1].kind == AxisKind::None;
            value.isStorable = (variations[id] == Variation::Any || isOneTexel) && !value.isRoot &&
                               graph_[id].op > Op::Interpolated;
            for (std::size_t axis = 0; axis < 2; ++axis) {
                value.isStorable = value.isStorable &&
                                   (value.footprints[axis] || (grid_.axes[axis].kind != AxisKind::Texel &&
                                                               grid_.axes[axis].kind != AxisKind::Value));
            }
            findShape(id);
        }
        return std::move(values_);
    }

private:
    using Key = std::vector<std::int64_t>;

    /// Whether a table could be indexed by it.
    [[nodiscard]] bool isArgument(Id id) const {
        constexpr float kRounding = 1e-4F;
        const Range range = geometry_.ranges[id];
        return grid_.hasAxis(AxisKind::Value) && geometry_.readsTexture[id] &&
               graph_[id].type == ValueType::Float && graph_[id].op != Op::Lookup && range.low > -kRounding &&
               range.high < 1 + kRounding;
    }

    [[nodiscard]] bool isAvailable(const Node& leaf) const {
        if (leaf.op == Op::Input) {
            return setup_.followsGrid(leaf) && grid_.axes[leaf.immediate % 2].kind == AxisKind::Pixel;
        }
        if (leaf.op != Op::Uniform || setup_.uniforms[leaf.immediate].role != Uniform::Role::OutputSize) {
            return leaf.op != Op::Uniform || !grid_.isStill;
        }
        // The screen's size is known only after a pass of that size, and that of the input is then lost.
        const std::size_t axis = setup_.uniforms[leaf.immediate].component;
        const SizeRule size = grid_.sizeFor(setup_, pass_.size);
        return grid_.axes[axis].kind == AxisKind::Pixel ||
               (pass_.size.*kAxisRules[axis]).source != AxisRule::Source::Output || !setup_.chainsSizes ||
               (size.width.source != AxisRule::Source::Input &&
                size.height.source != AxisRule::Source::Input);
    }

    static bool widen(std::optional<Footprint>& whole, const std::optional<Footprint>& part) {
        if (whole && part) {
            whole->lowest = std::min(whole->lowest, part->lowest);
            whole->highest = std::max(whole->highest, part->highest);
            return whole->family == part->family;
        }
        whole = whole ? whole : part;
        return true;
    }

    /// The one texel that a tap reads, if the grid has those along this axis.
    [[nodiscard]] std::optional<Footprint> footprintOfTap(Id tap, std::size_t axis) const {
        const TapPlace& place = geometry_.taps.at(tap)[axis];
        const auto side = kSides[axis];
        const bool fitsGrid = grid_.axes[axis].kind == AxisKind::Texel &&
                              std::ranges::equal(setup_.textures[graph_[tap].immediate].picture,
                                                 setup_.textures[setup_.source].picture, {}, side, side);
        const bool isFiltered =
            setup_.textures[graph_[tap].immediate].channel.filter == Channel::Filter::Linear;
        return fitsGrid && place.family && (grid_.isFiltered ? isFiltered : !place.blends)
                   ? std::optional(Footprint{*place.family, place.offset, place.offset})
                   : std::nullopt;
    }

    /// Only what is linear in the texels gives the same before a filter as after it.
    [[nodiscard]] bool commutesWithFilter(const Node& node) const {
        const auto isOfTexels = [&](std::size_t place) {
            return values_[node.operands[place]].hasFootprint();
        };
        const std::size_t count = node.operands.size();
        for (std::size_t place = 0; place < count; ++place) {
            const bool isLinear = node.op == Op::Texel || node.op == Op::Add || node.op == Op::Subtract ||
                                  node.op == Op::Negate ||
                                  ((node.op == Op::Multiply || node.op == Op::Dot) &&
                                   !isOfTexels((place + count / 2) % count)) ||
                                  (node.op == Op::Divide && place == 0);
            if (isOfTexels(place) && !isLinear) {
                return false;
            }
        }
        return true;
    }

    bool gatherOperands(Id id) {
        const Node& node = graph_[id];
        GridValue& value = values_[id];
        if (node.op == Op::Lookup) {
            const Texture& texture = setup_.textures[node.immediate];
            value.isUnbounded = !texture.ranges;
            // The level of a mipmap depends on the neighbouring pixels, which only a still pass has the same.
            if (grid_.isStill
                    ? !texture.channel.image
                    : texture.channel.filter == Channel::Filter::Mipmap || grid_.hasAxis(AxisKind::Value)) {
                return false;
            }
        }
        for (std::size_t place = 0; place < node.operands.size(); ++place) {
            const GridValue& operand = values_[node.operands[place]];
            if (operand.isComputable) {
                value.isUnbounded = value.isUnbounded || operand.isUnbounded;
                if (!widen(value.footprints[0], operand.footprints[0]) ||
                    !widen(value.footprints[1], operand.footprints[1])) {
                    return false;
                }
            } else if (node.op != Op::Lookup || !footprintOfTap(id, place) ||
                       !widen(value.footprints[place], footprintOfTap(id, place))) {
                return false;
            }
        }
        return !grid_.isFiltered || !grid_.hasAxis(AxisKind::Texel) || commutesWithFilter(node);
    }

    std::size_t numberOf(const Key& key) { return numbers_.try_emplace(key, numbers_.size()).first->second; }

    // The structure of a value leaves out where its texels are, and keeps how far they are from each other.
    void findShape(Id id) {
        const Node& node = graph_[id];
        GridValue& value = values_[id];
        const auto distance = [&](std::size_t axis, const std::optional<Footprint>& part) {
            return part ? part->lowest - value.footprints[axis].value_or(*part).lowest : -1;
        };
        Key key = {id};
        if (value.isRoot && value.footprints[0]) {
            key = {};
        } else if (value.hasFootprint()) {
            key = {static_cast<std::int64_t>(node.op), node.immediate};
            for (std::size_t place = 0; place < node.operands.size(); ++place) {
                const GridValue& operand = values_[node.operands[place]];
                if (operand.isComputable) {
                    key.insert(key.end(),
                               {structures_[node.operands[place]], distance(0, operand.footprints[0]),
                                distance(1, operand.footprints[1])});
                } else {
                    key.insert(key.end(), {-1, distance(place, footprintOfTap(id, place)), -1});
                }
            }
        }
        structures_[id] = static_cast<std::int64_t>(numberOf(key));

        // A value of several texels is anchored under the pixel, since that is never outside the picture.
        key = {-1, structures_[id]};
        for (std::size_t axis = 0; axis < 2; ++axis) {
            if (const std::optional<Footprint>& footprint = value.footprints[axis]) {
                const int offset = footprint->lowest == footprint->highest
                                       ? footprint->lowest
                                       : geometry_.homes[footprint->family];
                value.anchors[axis] = {footprint->family, offset};
                key.push_back(footprint->lowest - offset);
            }
        }
        value.shape = numberOf(key);
    }

    const Setup& setup_;
    const Pass& pass_;
    const Graph& graph_;
    const Geometry& geometry_;
    const Grid& grid_;
    std::vector<GridValue> values_;
    std::vector<std::int64_t> structures_;
    std::map<Key, std::size_t> numbers_;
};

}  // namespace

SizeRule Grid::sizeFor(const Setup& setup, const SizeRule& ofPass, double margin) const {
    SizeRule size = ofPass;
    for (std::size_t index = 0; index < 2; ++index) {
        const GridAxis& axis = axes[index];
        AxisRule& rule = size.*kAxisRules[index];
        if (axis.kind == AxisKind::Pixel) {
            continue;
        }
        // A pass whose size follows the input's can come only after others that do.
        const bool followsInput =
            axis.kind == AxisKind::Texel || (setup.chainsSizes && rule.source == AxisRule::Source::Input);
        rule = followsInput ? AxisRule{AxisRule::Source::Input, 0, 1 + margin, AxisRule::Rounding::Down}
                            : AxisRule{AxisRule::Source::Absolute, 0, 1.0 + axis.steps};
    }
    return size;
}

std::vector<GridValue> valuesOnGrid(const Setup& setup, const Pass& pass, const Geometry& geometry,
                                    const Grid& grid) {
    return GridAnalysis(setup, pass, geometry, grid).run();
}

}  // namespace shadelab::stage
