// A loop's bound comes nearer. The amount is the number of iterations that are cut. A symmetric kernel
// loses as many at its start.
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
        const std::optional<glsl::SymmetricKernel> kernel = kernelAround(at);
        return step && (at.node->type.isFloating() || *step == std::round(*step)) &&
               (!kernel || (kernel->start->type == at.node->type && isBeside(at, *kernel->start)));
    }

    void listMoves(MoveList& moves) const override {
        if (const std::optional<glsl::SymmetricKernel> kernel = kernelAround(moves.site.first())) {
            const double half = std::ceil(moves.site.extent / 2);
            for (const double fewer : countsBelow(half - moves.amount)) {
                const bool holds = kernel->allowsTrimming(static_cast<int>(half - fewer)) &&
                                   !isLoopEditedBy(moves, "longer-stride", 1);
                const double share =
                    (moves.site.extent - 2 * (half - fewer)) / (moves.site.extent - 2 * moves.amount);
                offerShorterLoop(moves, half - fewer, holds ? share : 0, 0);
            }
            return;
        }
        const double count = moves.site.extent - moves.amount;
        for (const double fewer : countsBelow(count)) {
            offerShorterLoop(moves, moves.site.extent - fewer, fewer / std::max(count, 1.0), 0);
        }
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        moveBack(*at.node, *stepAt(at), amount, out);
        if (const std::optional<glsl::SymmetricKernel> kernel = kernelAround(at)) {
            moveBack(*kernel->start, -*stepAt(at), amount, out);
        }
    }

    [[nodiscard]] double revealingAmount(const Site& site, double /*amount*/) const override {
        return site.extent;
    }

    [[nodiscard]] std::string describe(const Site& site, double amount) const override {
        return fmt::format("The loop runs {} iteration{} fewer{}", amount, amount == 1 ? "" : "s",
                           kernelAround(site.first()) ? " at each end" : "");
    }

private:
    /// Whether the start is written where the bound is, and not in another macro.
    static bool isBeside(const Occurrence& at, const glsl::Node& start) {
        const std::optional<TextRange> loop =
            at.unit->rangeOf(*glsl::enclosing(start, glsl::Node::Kind::Loop));
        const auto isInLoop = [&](const glsl::Node& node) {
            const std::optional<TextRange> range = at.unit->rangeOf(node);
            return loop && range && loop->holds(*range);
        };
        return isInLoop(start) && isInLoop(*at.node);
    }

    static void moveBack(const glsl::Node& end, double step, const Amount& amount, glsl::Emitter& out) {
        const glsl::Code code = out.code(end);
        const glsl::Node& number = end.kind == glsl::Node::Kind::Unary ? end[0] : end;
        if (amount.known() && end.value && number.kind == glsl::Node::Kind::Literal &&
            out.code(number).text == number.text) {
            out.replace(end, glsl::literal(end.type, {*end.scalarValue() - *amount.known() * step}));
        } else {
            out.replace(end,
                        glsl::binary(code, step > 0 ? "-" : "+", amount.number(end.type, std::abs(step))));
        }
    }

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
