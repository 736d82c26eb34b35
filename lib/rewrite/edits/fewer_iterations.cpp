// A loop's bound comes nearer. The amount is the number of iterations that are cut.
#include <fmt/core.h>
#include <cmath>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class FewerIterations final : public Rewrite {
public:
    FewerIterations() : Rewrite({.name = "fewer-iterations"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            if (const std::optional<glsl::CountedLoop> counted = glsl::countedLoop(*unit.dataflow, *loop)) {
                found.push_back(
                    {.node = counted->bound,
                     .share = counts.shareOf(*loop),
                     .extent = counted->iterations.value_or(std::round(counts.iterationsOf(*loop)))});
            }
        }
        return found;
    }

    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        const std::optional<double> step = stepAt(at);
        return step && (at.node->type.isFloating() || *step == std::round(*step));
    }

    void listMoves(MoveList& moves) const override {
        const double count = moves.site.extent - moves.amount;
        for (const double fewer : countsBelow(count)) {
            offerShorterLoop(moves, moves.site.extent - fewer, fewer / std::max(count, 1.0), 0);
        }
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        const glsl::Node& bound = *at.node;
        const glsl::Code code = out.code(bound);
        const double step = *stepAt(at);
        if (amount.known() && bound.value && code.text == bound.text && bound.children.empty() &&
            !bound.variable) {
            out.replace(bound, glsl::literal(bound.type, {*bound.scalarValue() - *amount.known() * step}));
        } else {
            out.replace(bound,
                        glsl::binary(code, step > 0 ? "-" : "+", amount.number(bound.type, std::abs(step))));
        }
    }

    [[nodiscard]] double revealingAmount(const Site& site, double /*amount*/) const override {
        return site.extent;
    }

    [[nodiscard]] std::string describe(const Site& /*site*/, double amount) const override {
        return fmt::format("The loop runs {} iteration{} fewer", amount, amount == 1 ? "" : "s");
    }

private:
    static std::optional<double> stepAt(const Occurrence& at) {
        const glsl::Node* loop = glsl::enclosing(*at.node, glsl::Node::Kind::Loop);
        const auto counted = loop != nullptr ? glsl::countedLoop(at.code(), *loop) : std::nullopt;
        return counted && counted->bound == at.node ? std::optional(counted->step) : std::nullopt;
    }
};

}  // namespace

const Rewrite& fewerIterations() {
    static const FewerIterations rewrite;
    return rewrite;
}

}  // namespace shadelab
