// A term or a call becomes a constant: its mean if the amount is 1, and zero if it is 2.
#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class ReplaceByMean final : public Rewrite {
public:
    ReplaceByMean()
        : Rewrite({.name = "replace-by-mean",
                   .original = Original::Goes,
                   .hasValue = true,
                   .freezesValue = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            const double share = isTerm(*node) ? counts.shareWithInputs(*unit.dataflow, *node) : 0;
            if (share >= kLeastTermShare && share <= kMostRemovedShare) {
                found.push_back({node, share});
            }
        }
        return found;
    }

    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        return at.code().effectsOf(*at.node).isPure();
    }

    void listMoves(MoveList& moves) const override {
        const glsl::Node& parent = *moves.site.node().parent;
        moves.offer(1, moves.amount == 0);
        moves.offer(2, moves.amount == 0 && parent.kind == glsl::Node::Kind::Binary && parent.text == "+");
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        if (amount.known() && leaveOutIfNeutral(at, amount.value(at.node->type).text, out)) {
            return;
        }
        out.replace(*at.node, amount.select(amount.value(at.node->type), amount.watch(out.code(*at.node))));
    }

    [[nodiscard]] std::string describe(const Site& site, double /*amount*/) const override {
        return excerptOf(site) + " becomes a constant";
    }

    [[nodiscard]] std::optional<glm::dvec3> fitValue(double amount,
                                                     const std::pair<double, glm::dvec3>& /*applied*/,
                                                     const WatchedMean& mean) const override {
        return amount == 1 ? mean(false) : glm::dvec3(0);
    }

private:
    /// Adding 0 and multiplying by 1 do nothing, so the operation goes too. False if it must stay.
    static bool leaveOutIfNeutral(const Occurrence& at, const std::string& value, glsl::Emitter& out) {
        using Kind = glsl::Node::Kind;
        const glsl::Node& operation = *at.node->parent;
        const bool scales = operation.text.starts_with('*') || operation.text.starts_with('/');
        if ((operation.kind != Kind::Binary && operation.kind != Kind::Assign) ||
            !(scales || isSum(operation)) || value != glsl::literalOf(at.node->type, {scales ? 1.0 : 0.0})) {
            return false;
        }
        const bool isFirst = &operation[0] == at.node;
        const glsl::Node& whole = operation.kind == Kind::Assign ? *operation.parent : operation;
        const std::optional<TextRange> range = at.unit->rangeOf(whole);
        if (!range || !range->holds(*at.unit->rangeOf(*at.node)) ||
            operation[isFirst ? 1 : 0].type != operation.type) {
            return false;
        }
        if (operation.kind == Kind::Assign) {
            if (whole.kind != Kind::Expression || whole.parent->kind != Kind::Block ||
                !at.code().effectsOf(operation[0]).isPure()) {
                return false;
            }
            out.replace(whole, {""});
        } else if (!isFirst) {
            out.replace(operation, out.code(operation[0]));
        } else {
            return false;
        }
        return true;
    }

    static bool isTerm(const glsl::Node& node) {
        using Kind = glsl::Node::Kind;
        constexpr int kCostly = 18;
        if (!isSmallFloat(node.type) || node.isConstant || node.kind >= Kind::Declarator ||
            (node.parent->kind == Kind::Assign && &(*node.parent)[0] == &node)) {
            return false;
        }
        const bool isCostlyCall =
            node.kind == Kind::Call && !makesHash(node) &&
            (node.function->definition != nullptr || node.function->operations >= kCostly);
        return isCostlyCall || node.parent->kind == Kind::Declarator || (isSum(*node.parent) && !isSum(node));
    }
};

}  // namespace

const Rewrite& replaceByMean() {
    static const ReplaceByMean rewrite;
    return rewrite;
}

}  // namespace shadelab
