// Shaders spell "the next texel" in dozens of ways, so coordinates are brought to a normal form: a sum of
// unknowns, such as the column or a floor(), with factors that hold for a whole frame. A factor is kept as
// its value in each case, so that TextureSize * (1.0 / TextureSize) is 1 without any algebra.
#include "rewrite/stage/geometry.hpp"

#include <valarray>

#include "core/ranges.hpp"
#include "rewrite/stage/simulation.hpp"

namespace shadelab::stage {
namespace {

using Factor = std::valarray<double>;
/// The first two are the pixel's column and row.
using Unknown = int;

constexpr double kFactorTolerance = 2e-6;  // Under the 1.00001 with which authors break ties.
constexpr double kTexelTolerance = 2e-4;
constexpr std::size_t kMostTerms = 6;

Factor filled(double value) {
    return Factor(value, kLanes);  // NOLINT(modernize-return-braced-init-list): braces would make a list
}

double largestOf(const Factor& factor) {
    // A NaN must fail every test.
    return std::isfinite(factor.sum()) ? std::abs(factor).max() : HUGE_VAL;
}

Factor rounded(const Factor& factor) {
    return factor.apply([](double value) { return std::round(value); });
}

/// Its value, if that is the same whole number in every case.
std::optional<int> fixedWholeNumber(const Factor& factor) {
    const double first = std::round(factor[0]);
    return largestOf(factor - first) < kTexelTolerance && std::abs(first) < 1e6
               ? std::optional(static_cast<int>(first))
               : std::nullopt;
}

struct Sum {
    Factor constant = filled(0);
    std::map<Unknown, Factor> terms;

    [[nodiscard]] Sum times(const Factor& factor) const { return Sum().plus(*this, factor); }

    [[nodiscard]] Sum plus(const Sum& other, const Factor& factor) const {
        Sum sum{constant + other.constant * factor, terms};
        for (const auto& [unknown, own] : other.terms) {
            Factor& total = sum.terms.try_emplace(unknown, filled(0)).first->second;
            const Factor added = own * factor;
            total += added;
            if (largestOf(total / (std::abs(added) + 1e-30)) < kFactorTolerance) {
                sum.terms.erase(unknown);
            }
        }
        return sum;
    }

    /// By how much it is always larger, if that is a whole number.
    [[nodiscard]] std::optional<int> wholeStepsFrom(const Sum& other) const {
        const auto unknownOf = [](const auto& term) { return term.first; };
        if (!std::ranges::equal(terms, other.terms, {}, unknownOf, unknownOf)) {
            return std::nullopt;
        }
        const Sum difference = plus(other, filled(-1));
        return difference.terms.empty() ? fixedWholeNumber(difference.constant) : std::nullopt;
    }
};

class GeometryFinder {
public:
    GeometryFinder(const Setup& setup, const Plan& plan, std::size_t pass)
        : setup_(setup), pass_(plan[pass]), graph_(pass_.graph), variations_(variationsOf(graph_)) {
        geometry_.samples = sampleValues(setup, plan, pass);
        geometry_.ranges = sampleRanges(setup, plan, pass);
    }

    Geometry find() && {
        std::vector<bool>& readsTexture = geometry_.readsTexture;
        readsTexture.resize(graph_.size());
        sums_.resize(graph_.size());
        for (Id id = 0; id < graph_.size(); ++id) {
            const Node& node = graph_[id];
            readsTexture[id] = node.op == Op::Lookup || std::ranges::any_of(node.operands, [&](Id operand) {
                                   return readsTexture[operand];
                               });
            if (node.op == Op::Lookup) {
                geometry_.taps[id] = {placeOf(node, 0), placeOf(node, 1)};
            } else if (variations_[id] != Variation::None && !readsTexture[id] &&
                       node.type != ValueType::Bool) {
                sums_[id] = normalForm(id);
                if (sums_[id] && sums_[id]->terms.size() > kMostTerms) {
                    sums_[id].reset();
                }
                notePhase(id);
            }
        }
        for (const Family& family : families_) {
            geometry_.homes.push_back(std::clamp(family.home, family.lowest, family.highest));
        }
        return std::move(geometry_);
    }

private:
    struct Family {
        Sum texel;
        std::size_t axis = 0;
        int home = 0;
        int lowest = 0;
        int highest = 0;
    };

    [[nodiscard]] Factor valueOf(Id id) const {
        Factor factor = filled(0);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const std::uint32_t bits = geometry_.samples[id][lane];
            factor[lane] = graph_[id].type == ValueType::Float ? double{std::bit_cast<float>(bits)}
                                                               : std::bit_cast<std::int32_t>(bits);
        }
        return factor;
    }

    static Factor sidesOf(const PerCase<Size>& sizes, std::size_t axis) {
        Factor factor = filled(0);
        std::ranges::transform(sizes, std::begin(factor), kSides[axis]);
        return factor;
    }

    Sum newUnknown(bool isWhole) {
        isWhole_.push_back(isWhole);
        return {filled(0), {{static_cast<Unknown>(isWhole_.size() - 1), filled(1)}}};
    }

    Sum sumOf(Id id) {
        const Node& node = graph_[id];
        if (!sums_[id]) {
            sums_[id] = variations_[id] == Variation::None
                            ? Sum{valueOf(id)}
                            : newUnknown(node.type == ValueType::Int ||
                                         (node.op >= Op::Floor && node.op <= Op::Round));
        }
        return sums_[id].value_or(Sum());
    }

    /// What is left of a sum without the terms that are whole numbers.
    [[nodiscard]] Sum fractionalPartOf(Sum sum) const {
        std::erase_if(sum.terms, [&](const auto& term) {
            return isWhole_[term.first] &&
                   largestOf(term.second - rounded(term.second)) < kFactorTolerance * largestOf(term.second);
        });
        return sum;
    }

    std::pair<Sum, std::optional<Lattice>> floorOf(const Sum& sum) {
        const Sum fraction = fractionalPartOf(sum);
        Sum whole = sum.plus(fraction, filled(-1));
        if (fraction.terms.empty()) {
            whole.constant = rounded(fraction.constant - (0.5 - kTexelTolerance));
            return {whole, std::nullopt};
        }
        auto known = std::ranges::find_if(
            roundedSums_, [&](const auto& item) { return fraction.wholeStepsFrom(item.second).has_value(); });
        if (known == roundedSums_.end()) {
            known = roundedSums_.emplace(newUnknown(true).terms.begin()->first, fraction).first;
        }
        whole.constant = filled(fraction.wholeStepsFrom(known->second).value_or(0));
        return {whole.plus({filled(0), {{known->first, filled(1)}}}, filled(1)), known->first};
    }

    /// Notes the node that does it, too.
    Sum roundedDown(Id id, const Sum& sum) {
        const auto [whole, lattice] = floorOf(sum);
        if (lattice) {
            geometry_.roundings[id] = *lattice;
        }
        return whole;
    }

    std::optional<Sum> normalForm(Id id) {
        const Node& node = graph_[id];
        const auto operand = [&](std::size_t place) { return sumOf(node.operands[place]); };
        const auto isFixed = [&](std::size_t place) {
            return variations_[node.operands[place]] == Variation::None;
        };
        const auto blend = [&](std::size_t from, std::size_t to, std::size_t by) {
            const Factor share = operand(by).constant;
            return isFixed(by) ? std::optional(operand(from).times(1 - share).plus(operand(to), share))
                               : std::nullopt;
        };
        switch (node.op) {
            case Op::Input: {
                PerCase<Size> sizes;
                for (std::size_t lane = 0; lane < kLanes; ++lane) {
                    sizes[lane] = setup_.sizeOf(pass_.size, lane);
                }
                const Factor pixel = 1 / sidesOf(sizes, node.immediate % 2);
                const Factor unit = node.immediate < kFragCoord ? pixel : filled(1);
                return setup_.followsGrid(node) ? std::optional(Sum{0.5 * unit, {{node.immediate % 2, unit}}})
                                                : std::nullopt;
            }
            case Op::Interpolated:
                return variations_[id] == Variation::Linear ? std::optional(operand(0)) : std::nullopt;
            case Op::IntToFloat:
                return operand(0);
            case Op::Add:
            case Op::IntAdd:
                return operand(0).plus(operand(1), filled(1));
            case Op::Subtract:
            case Op::IntSubtract:
                return operand(0).plus(operand(1), filled(-1));
            case Op::Negate:
                return operand(0).times(filled(-1));
            case Op::Multiply:
            case Op::IntMultiply:
                return isFixed(0) || isFixed(1)
                           ? std::optional(
                                 operand(isFixed(0) ? 1 : 0).times(operand(isFixed(0) ? 0 : 1).constant))
                           : std::nullopt;
            case Op::Divide:
                return isFixed(1) ? std::optional(operand(0).times(1 / operand(1).constant)) : std::nullopt;
            case Op::Mix:
                return blend(0, 1, 2);
            case Op::Select:
            case Op::Merge:
                return blend(2, 1, 0);
            // These two differ from floor() only outside the picture, where a simulation then finds the
            // error.
            case Op::FloatToInt:
            case Op::Trunc:
            case Op::Floor:
            case Op::Fract: {
                const Sum whole = roundedDown(id, operand(0));
                return node.op == Op::Fract ? operand(0).plus(whole, filled(-1)) : whole;
            }
            case Op::Mod: {
                if (!isFixed(1)) {
                    return std::nullopt;
                }
                const Factor period = operand(1).constant;
                const Sum whole = roundedDown(id, operand(0).times(1 / period));
                return operand(0).plus(whole, -period);
            }
            default:
                return std::nullopt;
        }
    }

    void notePhase(Id id) {
        const Sum sum = sums_[id].value_or(Sum());
        for (const auto& [unknown, factor] : sum.terms) {
            const auto inner = roundedSums_.find(unknown);
            if (inner == roundedSums_.end() || graph_[id].type != ValueType::Float ||
                largestOf(factor / factor[0] - 1) > kFactorTolerance) {
                continue;
            }
            const Sum rest =
                sum.plus(inner->second.plus({filled(0), {{unknown, filled(1)}}}, filled(-1)), factor);
            if (rest.terms.empty() &&
                largestOf(rest.constant - rest.constant[0]) < kTexelTolerance * std::abs(factor[0])) {
                const auto [phase, isNew] = phaseOfLattice_.try_emplace(unknown, geometry_.phases.size());
                geometry_.phases.resize(geometry_.phases.size() + (isNew ? 1 : 0));
                geometry_.phases[phase->second].aliases.push_back(
                    {id, static_cast<float>(-factor[0]), static_cast<float>(rest.constant[0])});
            }
        }
    }

    /// How many texels the one under the pixel is from this tap, in the median case.
    [[nodiscard]] int distanceToHome(const Node& tap, std::size_t axis) const {
        const Texture& texture = setup_.textures[tap.immediate];
        for (Id id = 0; id < graph_.size(); ++id) {
            if (graph_[id].op == Op::Input && graph_[id].immediate == kCorner + axis) {
                Factor distances = rounded(valueOf(id) * sidesOf(texture.picture, axis) - 0.5) -
                                   rounded(valueOf(tap.operands[axis]) * sidesOf(texture.whole, axis) - 0.5);
                if (largestOf(distances) < 1e6) {
                    std::sort(std::begin(distances), std::end(distances));
                    return static_cast<int>(distances[kLanes / 2]);
                }
            }
        }
        return 0;
    }

    TapPlace placeOf(const Node& tap, std::size_t axis) {
        const Texture& texture = setup_.textures[tap.immediate];
        const Sum place = sumOf(tap.operands[axis]).times(sidesOf(texture.whole, axis));
        const Sum fraction = fractionalPartOf(place);
        const Factor offCentre = fraction.constant - 0.5;
        const bool isCentred =
            fraction.terms.empty() && largestOf(offCentre - rounded(offCentre)) < 10 * kTexelTolerance;
        if (texture.channel.filter == Channel::Filter::Mipmap) {
            return {};
        }
        const bool blends = !isCentred && texture.channel.filter == Channel::Filter::Linear;
        const auto [texel, lattice] = blends ? std::pair(place, std::optional<Lattice>()) : floorOf(place);
        for (std::size_t index = 0; index < families_.size(); ++index) {
            Family& family = families_[index];
            if (const std::optional<int> offset =
                    family.axis == axis ? texel.wholeStepsFrom(family.texel) : std::nullopt) {
                family.lowest = std::min(family.lowest, *offset);
                family.highest = std::max(family.highest, *offset);
                return {index, *offset, lattice, blends};
            }
        }
        families_.push_back({texel, axis, distanceToHome(tap, axis)});
        return {families_.size() - 1, 0, lattice, blends};
    }

    const Setup& setup_;
    const Pass& pass_;
    const Graph& graph_;
    std::vector<Variation> variations_;
    std::vector<std::optional<Sum>> sums_;
    std::vector<bool> isWhole_{true, true};  ///< By Unknown.
    std::map<Unknown, Sum> roundedSums_;     ///< What each unknown that is a floor() rounds.
    std::map<Unknown, std::size_t> phaseOfLattice_;
    std::vector<Family> families_;
    Geometry geometry_;
};

}  // namespace

Geometry geometryOf(const Setup& setup, const Plan& plan, std::size_t pass) {
    return GeometryFinder(setup, plan, pass).find();
}

}  // namespace shadelab::stage
