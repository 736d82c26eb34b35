// What to store on a grid is a minimum cut between the work that is saved and the taps that are added. A tap
// carries four channels and may overlap with arithmetic, which a cut cannot express, so it is taken at a few
// prices for a load. How many bits a value needs is learned by rounding it in a simulation, and a value
// that needs more than was assumed is priced anew.
#include <set>

#include "core/ranges.hpp"
#include "rewrite/stage/cut.hpp"
#include "rewrite/stage/move.hpp"
#include "rewrite/stage/split.hpp"

namespace shadelab::stage {
namespace {

class GridMove {
public:
    GridMove(std::shared_ptr<const PassToMove> from, const Grid& grid, TargetFormat format)
        : from_(std::move(from)),
          task_(from_->task),
          graph_(from_->graph()),
          onGrid_{
              from_->plan,     from_->pass,
              from_->geometry, grid,
              format,          valuesOnGrid(task_.setup, from_->plan[from_->pass], from_->geometry, grid)},
          flags_(from_->flags),
          savings_(from_->costs) {
        const SizeRule& own = from_->plan[from_->pass].size;
        const auto area = static_cast<double>(task_.setup.sizeOf(own, 0).area());
        share_ =
            grid.isStill
                ? 0
                : static_cast<double>(task_.setup.sizeOf(grid.sizeFor(task_.setup, own), 0).area()) / area;
        for (const GridValue& value : onGrid_.values) {
            uses_[value.shape] += value.isComputable ? 1 : 0;
        }
        const std::vector<bool> isInPhase = reachedFrom(graph_, phaseNodes());
        double saved = 0;
        for (Id id = 0; id < graph_.size(); ++id) {
            GridValue& value = onGrid_.values[id];
            value.isStorable = value.isStorable && !isInPhase[id] && !scalesSharedValue(id);
            savings_[id] *=
                value.isComputable && !value.isRoot ? std::max(1 - share_ / uses_[value.shape], 0.0) : 0;
            saved += savings_[id];
        }
        mayPay_ = saved * area > task_.prices.pass + task_.prices.tap * area;
    }

    [[nodiscard]] bool mayPay() const { return mayPay_; }

    /// `loadPrice` is a factor on the usual one.
    [[nodiscard]] Ids cutAt(double loadPrice) const {
        const Prices& prices = task_.prices;
        std::vector<double> loading(graph_.size(), kCannotLoad);
        for (Id id = 0; id < graph_.size(); ++id) {
            if (const int bits = bitsFor(id); bits > 0) {
                constexpr double kFlagDecoding = 3;
                // Each argument of a table has a tap of its own.
                const double bitsPerTap = hasAxis(GridAxis::Kind::Value) ? 8 : 28;
                const double tap = onGrid_.grid.isFiltered ? prices.filteredTap : prices.tap;
                const double storing = (tap + (usesFloats() ? prices.floatTap : 0) +
                                        (prices.pixel + (usesFloats() ? prices.floatPixel : 0)) * share_ /
                                            uses_.at(onGrid_.values[id].shape)) *
                                       bits / bitsPerTap;
                loading[id] = loadPrice * storing + (bits == 1 ? kFlagDecoding : bits / 8.0);
            }
        }
        return cheapestCut(graph_, neededAnyway(), savings_, loading);
    }

    /// With 8 bits for each value that has not been tried yet.
    [[nodiscard]] std::optional<double> leastCostOf(const Ids& cut) const {
        const std::optional<Plan> plan = cut.empty() || partsAnEdge(cut)
                                             ? std::nullopt
                                             : splitPass(task_.setup, onGrid_, storedFor(cut), {});
        return plan ? std::optional(planCost(task_.setup, *plan, task_.prices)) : std::nullopt;
    }

    std::optional<Plan> workOut(double loadPrice) {
        constexpr int kMostRounds = 5;
        for (int round = 0; round < kMostRounds; ++round) {
            const Ids cut = cutAt(loadPrice);
            if (!leastCostOf(cut)) {
                return std::nullopt;
            }
            if (usesFloats() || fitEncodings(cut) || (round + 1 == kMostRounds && fitEncodings(cut))) {
                if (std::optional<Plan> plan = checkedSplit(cut); plan || !hasAxis(GridAxis::Kind::Value)) {
                    return plan;
                }
                // The steps are too coarse for these values, but may do for those that they are made from.
                for (const Id id : cut) {
                    fits_[onGrid_.values[id].shape].encoding.reset();
                }
            }
        }
        return std::nullopt;
    }

private:
    using Kind = ValueEncoding::Kind;

    struct Fit {
        std::optional<ValueEncoding> encoding;  ///< Nothing if none keeps the picture.
        Range seen;
        double error = 0;
    };

    [[nodiscard]] bool usesFloats() const { return onGrid_.format != TargetFormat::Rgba8; }

    [[nodiscard]] bool hasAxis(GridAxis::Kind kind) const { return onGrid_.grid.hasAxis(kind); }
    [[nodiscard]] bool hasSteps() const {
        return hasAxis(GridAxis::Kind::Phase) || hasAxis(GridAxis::Kind::Value);
    }

    /// 0 if it cannot be stored.
    [[nodiscard]] int bitsFor(Id id) const {
        const GridValue& value = onGrid_.values[id];
        if (!value.isStorable || flags_[id]) {
            // A table would move the place where a flag changes.
            return value.isStorable && !hasSteps() ? 1 : 0;
        }
        if (const auto fit = fits_.find(value.shape); fit != fits_.end()) {
            const std::optional<ValueEncoding>& encoding = fit->second.encoding;
            return encoding ? encoding->bits() : 0;
        }
        return graph_[id].type == ValueType::Float && (!value.isUnbounded || usesFloats()) ? 8 : 0;
    }

    /// A constant factor is not worth a channel of its own.
    [[nodiscard]] bool scalesSharedValue(Id id) const {
        const Node& node = graph_[id];
        return node.op == Op::Multiply && graph_[node.operands.back()].op == Op::Constant &&
               onGrid_.values[node.operands.front()].isStorable &&
               uses_.at(onGrid_.values[node.operands.front()].shape) > uses_.at(onGrid_.values[id].shape);
    }

    /// Those by which a table is read.
    [[nodiscard]] Ids phaseNodes() const {
        Ids nodes;
        for (const GridAxis& axis : onGrid_.grid.axes) {
            if (axis.kind == GridAxis::Kind::Phase) {
                nodes.push_back(from_->geometry.phases[axis.phase].aliases.front().node);
            }
        }
        return nodes;
    }

    /// The outputs, and what says where to read the added pass.
    [[nodiscard]] Ids neededAnyway() const {
        Ids needed = phaseNodes();
        needed.insert(needed.end(), graph_.outputs.begin(), graph_.outputs.end());
        for (Id id = 0; id < graph_.size(); ++id) {
            if (onGrid_.values[id].isRoot && onGrid_.values[id].anchors.front()) {
                needed.push_back(id);
            }
        }
        return needed;
    }

    /// Whether both passes would round the same coordinate of a pixel. Where a pixel's centre is on the edge
    /// between two texels, they could then take different sides, and a whole line would be wrong.
    [[nodiscard]] bool partsAnEdge(const Ids& cut) const {
        if (!hasAxis(GridAxis::Kind::Pixel)) {
            return false;
        }
        std::vector<bool> isLoaded(graph_.size());
        for (const Id id : cut) {
            isLoaded[id] = true;
        }
        const std::vector<bool> isKept = reachedFrom(graph_, graph_.outputs, isLoaded);
        const std::vector<bool> isMoved = reachedFrom(graph_, cut);
        std::set<Lattice> kept;
        std::set<Lattice> moved;
        const auto note = [&](Id id, Lattice lattice, bool isOfPixel) {
            if (isKept[id] && !isLoaded[id]) {
                kept.insert(lattice);
            }
            if (isMoved[id] && isOfPixel) {
                moved.insert(lattice);
            }
        };
        for (const auto& [id, lattice] : from_->geometry.roundings) {
            note(id, lattice, onGrid_.values[id].isComputable);
        }
        for (const auto& [id, places] : from_->geometry.taps) {
            for (std::size_t axis = 0; axis < 2; ++axis) {
                if (const std::optional<Lattice> lattice = places[axis].lattice) {
                    note(id, *lattice, onGrid_.values[graph_[id].operands[axis]].isComputable);
                }
            }
        }
        return std::ranges::any_of(moved, [&](Lattice lattice) { return kept.contains(lattice); });
    }

    [[nodiscard]] std::size_t shapeOf(const StoredValue& value) const {
        return onGrid_.values[value.nodes.front()].shape;
    }

    [[nodiscard]] std::vector<StoredValue> storedFor(const Ids& cut) const {
        std::vector<StoredValue> stored;
        std::map<std::size_t, std::size_t> places;
        for (const Id id : cut) {
            const std::size_t shape = onGrid_.values[id].shape;
            if (places.try_emplace(shape, stored.size()).second) {
                const auto fit = fits_.find(shape);
                stored.push_back({{},
                                  flags_[id] ? ValueEncoding{Kind::Flag, flags_[id].value_or(Range())}
                                  : fit != fits_.end()
                                      ? fit->second.encoding.value_or(ValueEncoding())
                                      : ValueEncoding{usesFloats() ? Kind::Float : Kind::Linear}});
            }
            stored[places[shape]].nodes.push_back(id);
        }
        return stored;
    }

    [[nodiscard]] Colors colorsWithRounding(std::span<const StoredValue> stored) const {
        std::vector<const ValueEncoding*> encodings(graph_.size());
        for (const StoredValue& value : stored) {
            for (const Id id : value.nodes) {
                encodings[id] = value.encoding.kind == Kind::Flag ? nullptr : &value.encoding;
            }
        }
        return simulate(task_.setup, from_->plan, kFittingBatches,
                        {from_->pass, [&](Id id, Lanes& lanes) {
                             for (std::size_t lane = 0; encodings[id] != nullptr && lane < kLanes; ++lane) {
                                 lanes[lane] = std::bit_cast<std::uint32_t>(
                                     encodings[id]->afterStoring(std::bit_cast<float>(lanes[lane])));
                             }
                         }});
    }

    /// Takes the kind if it does better than any so far.
    void tryKind(StoredValue value, Kind kind) {
        Fit& fit = fits_[shapeOf(value)];
        value.encoding = encodingFor(kind, fit.seen);
        if (!std::isfinite(value.encoding.range.high - value.encoding.range.low) ||
            (kind == Kind::Squared &&
             (value.encoding.range.low < 0 || (onGrid_.grid.isFiltered && !hasSteps()))) ||
            (kind == Kind::Wide && onGrid_.grid.isFiltered)) {
            return;
        }
        const double error = errorBetween(task_.setup, unrounded_, colorsWithRounding({&value, 1}));
        if (error <= task_.tolerance && (!fit.encoding || error < fit.error)) {
            fit.encoding = value.encoding;
            fit.error = error;
        }
    }

    /// False if some value needs more bits than the cut took it to.
    bool fitEncodings(const Ids& cut) {
        constexpr double kNegligible = 0.3;
        if (unrounded_.empty()) {
            unrounded_ = simulate(task_.setup, from_->plan, kFittingBatches);
        }
        bool isAsPriced = true;
        for (const StoredValue& value : storedFor(cut)) {
            if (value.encoding.kind == Kind::Flag || fits_.contains(shapeOf(value))) {
                continue;
            }
            Fit& fit = fits_[shapeOf(value)] = {.seen = {0, 0}};
            for (Id id = 0; id < graph_.size(); ++id) {
                if (onGrid_.values[id].isComputable && onGrid_.values[id].shape == shapeOf(value)) {
                    fit.seen.include(from_->geometry.ranges[id]);
                }
            }
            tryKind(value, Kind::Linear);
            if (!fit.encoding || fit.error > kNegligible * task_.tolerance) {
                tryKind(value, Kind::Squared);
            }
            if (!fit.encoding) {
                tryKind(value, Kind::Wide);
                isAsPriced = false;
            }
        }
        return isAsPriced && widenWorst(cut);
    }

    /// Errors that pass singly may not pass together. False if they did not.
    bool widenWorst(const Ids& cut) {
        constexpr double kRoomForChecking = 0.92;
        for (bool isFirst = true;; isFirst = false) {
            std::vector<StoredValue> stored = storedFor(cut);
            std::erase_if(stored, [](const StoredValue& value) { return value.encoding.kind == Kind::Flag; });
            if (stored.empty() || errorBetween(task_.setup, task_.fitting, colorsWithRounding(stored)) <=
                                      kRoomForChecking * task_.tolerance) {
                return isFirst;
            }
            const StoredValue& worst = *std::ranges::max_element(
                stored, {}, [&](const StoredValue& value) { return fits_[shapeOf(value)].error; });
            Fit& fit = fits_[shapeOf(worst)];
            fit.encoding.reset();
            if (worst.encoding.kind != Kind::Wide) {
                tryKind(worst, Kind::Wide);
            }
            if (!fit.encoding) {
                return false;
            }
        }
    }

    [[nodiscard]] std::optional<Plan> withShortcut(const Ids& cut, Layout layout) const {
        Ids flags;
        std::ranges::copy_if(cut, std::back_inserter(flags), [&](Id id) { return flags_[id].has_value(); });
        Plan plan = from_->plan;
        const std::optional<Shortcut> shortcut =
            task_.prices.skipsBranches && !flags.empty() && hasAxis(GridAxis::Kind::Texel)
                ? addShortcut(*from_, flags, plan[from_->pass].graph)
                : std::nullopt;
        if (!shortcut) {
            return std::nullopt;
        }
        const Id test = shortcut->test;
        plan[from_->pass].usualShare = shortcut->usualShare;
        const Geometry geometry = geometryOf(task_.setup, plan, from_->pass);
        const PassOnGrid onGrid{
            plan,           from_->pass,
            geometry,       onGrid_.grid,
            onGrid_.format, valuesOnGrid(task_.setup, plan[from_->pass], geometry, onGrid_.grid)};
        std::vector<StoredValue> stored = storedFor(cut);
        if (std::ranges::count(cut, test) == 0 && onGrid.values[test].isStorable) {
            stored.insert(stored.begin(), {{test}, {Kind::Flag}});
        }
        std::optional<Plan> split = splitPass(task_.setup, onGrid, stored, layout);
        return split && task_.holds(*split) ? split : std::nullopt;
    }

    [[nodiscard]] std::optional<Plan> checkedSplit(const Ids& cut) const {
        std::optional<Plan> best;
        const auto costOf = [&](const Plan& plan) { return planCost(task_.setup, plan, task_.prices); };
        // Three channels are tried too, since a host may clear the fourth to 1.
        for (const Layout layout : {Layout(), {Margin::None, 3}, {Margin::Plain}, {Margin::Clamped}}) {
            std::optional<Plan> plan = layout == Layout() || hasAxis(GridAxis::Kind::Texel)
                                           ? splitPass(task_.setup, onGrid_, storedFor(cut), layout)
                                           : std::nullopt;
            if (plan && (!best || costOf(*plan) < costOf(*best)) && task_.holds(*plan)) {
                best = withShortcut(cut, layout).value_or(std::move(*plan));
            }
        }
        return best;
    }

    std::shared_ptr<const PassToMove> from_;
    Task& task_;
    const Graph& graph_;
    PassOnGrid onGrid_;
    const std::vector<std::optional<Range>>& flags_;
    std::vector<double> savings_;      ///< Of each node, if the pass no longer computes it.
    double share_ = 1;                 ///< The grid's size, to that of the pass.
    std::map<std::size_t, int> uses_;  ///< How many nodes have each shape.
    bool mayPay_ = false;
    Colors unrounded_;
    std::map<std::size_t, Fit> fits_;  ///< By shape.
};

}  // namespace

void proposeGrid(const std::shared_ptr<const PassToMove>& from, const Grid& grid, Proposals& proposals) {
    const Setup& setup = from->task.setup;
    if (!setup.knowsRanges && (grid.hasAxis(GridAxis::Kind::Phase) || grid.hasAxis(GridAxis::Kind::Value))) {
        return;
    }
    if (from->task.keepsRows && grid.axes[1].kind == GridAxis::Kind::Pixel) {
        return;
    }
    for (const TargetFormat format : setup.formats) {
        // Where there are half floats, the host does not promise to filter whole ones.
        if (grid.isFiltered && format == TargetFormat::Rgba32f &&
            std::ranges::count(setup.formats, TargetFormat::Rgba16f) > 0) {
            continue;
        }
        const auto move = std::make_shared<GridMove>(from, grid, format);
        if (!move->mayPay()) {
            return;
        }
        Ids before;
        for (const double loadPrice : {0.3, 1.0, 2.0, 5.0}) {
            Ids cut = move->cutAt(loadPrice);
            if (const std::optional<double> cost = cut != before ? move->leastCostOf(cut) : std::nullopt) {
                proposals.push_back({*cost, [move, loadPrice] { return move->workOut(loadPrice); }});
            }
            before = std::move(cut);
        }
    }
}

}  // namespace shadelab::stage
