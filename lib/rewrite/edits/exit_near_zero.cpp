// A loop ends once a variable is nearer to zero than the amount: a distance that a call returns, or a
// transmittance that only falls.
#include <fmt/core.h>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

/// The float that a statement sets, if it may come near to zero.
const glsl::Variable* vanishingIn(const glsl::Program& program, const glsl::Node& statement) {
    using Kind = glsl::Node::Kind;
    if ((statement.kind != Kind::Declaration && statement.kind != Kind::Expression) ||
        statement.children.empty()) {
        return nullptr;
    }
    const glsl::Node& write = *statement.children.back();
    if (write.type != glsl::Type{glsl::Type::Base::Float} || write.children.empty() || isSum(write)) {
        return nullptr;
    }
    const bool falls = (write.text == "*=" && !write[1].isConstant) || write.children.back()->text == "min";
    const auto isCall = [](const glsl::Node* node) { return glsl::callsUsersFunction(*node); };
    const glsl::Variable* variable = write.kind == Kind::Assign ? write[0].variable : write.variable;
    return falls || std::ranges::any_of(program.subtree(write), isCall) ? variable : nullptr;
}

class ExitNearZero final : public Rewrite {
public:
    ExitNearZero() : Rewrite({.name = "exit-near-zero"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            const glsl::Node& body = (*loop)[glsl::kLoopBody];
            for (const glsl::Node* statement : body.children) {
                const glsl::Variable* variable = vanishingIn(*unit.program, *statement);
                if (body.kind == glsl::Node::Kind::Block && variable != nullptr &&
                    !glsl::SymmetricKernel::of(*unit.dataflow, *loop)) {
                    found.push_back({&body, counts.shareOf(*loop) / 2, variable});
                }
            }
        }
        return found;
    }

    void listMoves(MoveList& moves) const override {
        for (const double tolerance : {1e-4, 2e-3, 3e-2}) {
            moves.offer(tolerance, moves.amount == 0, 0);
        }
        moves.offer(roundToThreeDigits(3 * moves.amount));
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        out.runLast(
            *at.node,
            fmt::format("if (abs({}) < {}) break;", at.variable->name, amount.number(at.variable->type).text),
            {at.variable});
    }

    [[nodiscard]] double revealingAmount(const Site& /*site*/, double /*amount*/) const override {
        return 1e9;
    }

    [[nodiscard]] std::string describe(const Site& site, double amount) const override {
        return fmt::format("The loop ends once {} is within {} of zero", site.first().variable->name, amount);
    }

    [[nodiscard]] double countOperations(const Site& /*site*/, double /*amount*/,
                                         double unedited) const override {
        constexpr double kTest = 6;
        return unedited + kTest;
    }
};

}  // namespace

const Rewrite& exitNearZero() {
    static const ExitNearZero rewrite;
    return rewrite;
}

}  // namespace shadelab
