// The amount scales what a loop adds to a variable, or how far from 1 the factor is that it multiplies it by.
#include <fmt/core.h>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class ScaleTerm final : public Rewrite {
public:
    ScaleTerm() : Rewrite({.name = "scale-term", .clause = "with its weights scaled"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            for (const Accumulation& step : accumulationsIn(*unit.dataflow, *loop)) {
                found.push_back({step.term, counts.shareOf(*loop), step.sum, 1});
            }
        }
        return found;
    }

    // Longer steps end a march sooner.
    void listMoves(MoveList& moves) const override {
        const glsl::Node* loop = glsl::enclosing(moves.site.node(), glsl::Node::Kind::Loop);
        moves.offer(roundToThreeDigits(moves.amount * 1.15),
                    loop != nullptr && moves.site.node().parent->text != "*=" &&
                        mayEndEarly(moves.site.first().code(), *loop));
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        const glsl::Code factor = amount.number({glsl::Type::Base::Float});
        const glsl::Code term = out.code(*at.node);
        out.replace(*at.node, at.node->parent->text == "*="
                                  ? glsl::call("mix", {glsl::literal(at.node->type, {1}), term, factor})
                                  : glsl::binary(term, "*", factor));
    }

    [[nodiscard]] double revealingAmount(const Site& /*site*/, double /*amount*/) const override { return 0; }

    [[nodiscard]] std::string describe(const Site& site, double amount) const override {
        return fmt::format("The step {} is {} times as long", excerptOf(site), amount);
    }

    void scaleConstants(std::span<double> amounts, glm::dvec3& /*value*/, double factor) const override {
        for (double& amount : amounts) {
            amount = amount == 1 ? 1 : roundToThreeDigits(amount * factor);
        }
    }
};

}  // namespace

const Rewrite& scaleTerm() {
    static const ScaleTerm rewrite;
    return rewrite;
}

}  // namespace shadelab
