// A literal that steers a loop, also behind a #define, a constant or an argument. The amount is its value.
#include <fmt/core.h>

#include <cmath>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

/// The extent of a kernel's count. With an odd one, there is a tap at its centre.
constexpr double kKeepsParity = 2;

struct NumberFinder {
    const CodeUnit& unit;
    const Counts& counts;
    std::vector<Finding>& found;
    TextRange bound;  ///< What is written in a loop's bound is edited as the bound.

    /// The literals that an expression is made from, also through variables that are set once, and arguments.
    void addNumbersIn(const glsl::Node& node, double share, int depth = 0) {
        using Kind = glsl::Node::Kind;
        constexpr int kDeepest = 3;
        const double least = node.type.base == glsl::Type::Base::Float ? 0 : 1;
        if (node.kind == Kind::Literal && node.scalarValue().value_or(0) > least &&
            !bound.holds(unit.originOf(node.first).spelling)) {
            found.push_back({.node = &node, .share = share, .neutral = *node.scalarValue()});
        } else if (node.kind == Kind::Name && depth < kDeepest && node.type.isScalar()) {
            if (const glsl::Node* value = unit.dataflow->onlyValueOf(*node.variable)) {
                addNumbersIn(*value, share, depth + 1);
            }
            for (std::size_t index = 0; node.owner != nullptr && index < node.owner->parameters.size();
                 ++index) {
                for (const glsl::Node* call : unit.dataflow->callsOf(*node.owner)) {
                    if (node.owner->parameters[index] == node.variable && (*call)[index].isConstant) {
                        addNumbersIn((*call)[index], std::min(share, counts.shareOf(*call)), depth + 1);
                    }
                }
            }
        } else if (node.type.isScalar() && node.kind != Kind::Member && node.kind != Kind::Index &&
                   !glsl::callsUsersFunction(node)) {
            for (const glsl::Node* child : node.children) {
                addNumbersIn(*child, share, depth);
            }
        }
    }
};

/// Whether an expression holds the same written number, also through variables that are set once.
bool isMadeFrom(const CodeUnit& unit, const glsl::Node& expression, const glsl::Node& number, int depth = 0) {
    constexpr int kDeepest = 3;
    return std::ranges::any_of(unit.program->subtree(expression), [&](const glsl::Node* node) {
        const glsl::Node* value =
            node->kind == glsl::Node::Kind::Name ? unit.dataflow->onlyValueOf(*node->variable) : nullptr;
        return value != nullptr ? depth < kDeepest && isMadeFrom(unit, *value, number, depth + 1)
                                : unit.originOf(node->first).spelling == unit.originOf(number.first).spelling;
    });
}

class ChangeNumber final : public Rewrite {
public:
    ChangeNumber() : Rewrite({.name = "change-number", .editsToken = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            NumberFinder finder{unit, counts, found};
            if (const auto counted = glsl::countedLoop(*unit.dataflow, *loop)) {
                finder.bound = unit.rangeOf(*counted->bound).value_or(TextRange());
            }
            const auto before = std::ssize(found);
            finder.addNumbersIn((*loop)[glsl::kLoopCondition], counts.shareOf(*loop));
            // A kernel's count may change only if its centre moves with it.
            if (const auto kernel = glsl::SymmetricKernel::of(*unit.dataflow, *loop)) {
                const auto movesOneEnd = [&](const Finding& number) {
                    const auto reads = [&](const glsl::Node* node) {
                        return isMadeFrom(unit, *node, *number.node);
                    };
                    return !reads(kernel->start) && !std::ranges::all_of(kernel->offsets, reads);
                };
                found.erase(std::remove_if(found.begin() + before, found.end(), movesOneEnd), found.end());
                for (Finding& number : std::span(found).subspan(before)) {
                    number.extent = isMadeFrom(unit, *kernel->start, *number.node) ? 0 : kKeepsParity;
                }
            }
            for (const glsl::Node* exit : glsl::exitsOf(*unit.program, *loop)) {
                finder.addNumbersIn(*exit, counts.shareOf(*loop));
            }
            for (const Accumulation& step : accumulationsIn(*unit.dataflow, *loop)) {
                if (isSum(*step.assignment) && mayEndEarly(*unit.dataflow, *loop)) {
                    finder.addNumbersIn(*step.term, counts.shareOf(*loop) / 2);
                }
            }
        }
        return found;
    }

    // An array whose elements are listed cannot take another size.
    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        const auto listsAsMany = [&](const glsl::Node* node) {
            return node->kind == glsl::Node::Kind::Construct && node->type.length > 0 &&
                   node->type.length == at.node->scalarValue();
        };
        return !at.node->mustBeConstant || std::ranges::none_of(at.unit->program->nodes, listsAsMany);
    }

    void listMoves(MoveList& moves) const override {
        const double value = moves.amount;
        if (moves.site.node().type.base != glsl::Type::Base::Float) {
            for (const double count : countsBelow(value)) {
                const bool keepsParity = moves.site.extent == kKeepsParity && count > 1;
                moves.offer(keepsParity ? count - std::fmod(value - count, 2) : count, count >= 1, 0);
            }
            return;
        }
        for (const double factor : {1.15, 1.5, 2.5}) {
            moves.offer(roundToThreeDigits(value * factor), true, 0);
            moves.offer(roundToThreeDigits(value / factor), true, 1);
        }
        // A tolerance is near 0, and the opacity at which to stop is near 1.
        moves.offer(roundToThreeDigits(value * 5), value < 0.05, 0);
        moves.offer(roundToThreeDigits(1 - 3 * (1 - value)), value > 0.89 && value < 1);
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        out.replaceToken(at.node->first, amount.number(at.node->type).text);
    }

    [[nodiscard]] double revealingAmount(const Site& site, double /*amount*/) const override {
        return site.node().type.isFloating() ? 30 * site.neutral : 1;
    }

    [[nodiscard]] std::string describe(const Site& site, double amount) const override {
        return fmt::format("{} becomes {}", site.node().text, glsl::literalOf(site.node().type, {amount}));
    }
};

}  // namespace

const Rewrite& changeNumber() {
    static const ChangeNumber rewrite;
    return rewrite;
}

}  // namespace shadelab
