// A loop's counter takes longer steps. The amount multiplies them.
#include <fmt/core.h>

#include <cmath>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class LongerStride final : public Rewrite {
public:
    LongerStride() : Rewrite({.name = "longer-stride"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            const std::optional<glsl::CountedLoop> counted = glsl::countedLoop(*unit.dataflow, *loop);
            // If the body does not read the counter, a nearer bound does the same.
            if (counted && (*loop)[glsl::kLoopStep].holds(*counted->advance) &&
                unit.dataflow->effectsOf((*loop)[glsl::kLoopBody]).reads.contains(counted->counter)) {
                found.push_back(
                    {counted->advance, counts.shareOf(*loop), nullptr, 1, counts.iterationsOf(*loop)});
            }
        }
        return found;
    }

    void listMoves(MoveList& moves) const override {
        const bool isWhole = !moves.site.node().type.isFloating();
        const std::optional<glsl::SymmetricKernel> kernel = kernelAround(moves.site.first());
        for (const auto& [more, factor] : {std::pair(1, 1.25), {2, 2.0}}) {
            const double longer = isWhole ? moves.amount + more : roundToThreeDigits(factor * moves.amount);
            const bool isLopsided =
                kernel && (!kernel->allowsStride(longer) || isLoopEditedBy(moves, "fewer-iterations", 0));
            offerShorterLoop(moves, longer,
                             longer < moves.site.extent && !isLopsided ? moves.amount / longer : 0, 0);
        }
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        const glsl::Node& advance = *at.node;
        const glsl::Code factor = amount.number(advance.type);
        const glsl::Code step =
            advance.children.size() > 1 ? glsl::binary(out.code(advance[1]), "*", factor) : factor;
        out.replace(advance,
                    {fmt::format("{} {}= {}", out.code(advance[0]).text, advance.text.front(), step.text),
                     glsl::Precedence::Assignment});
    }

    [[nodiscard]] double revealingAmount(const Site& site, double /*amount*/) const override {
        return std::ceil(site.extent);
    }

    [[nodiscard]] std::string describe(const Site& /*site*/, double amount) const override {
        return fmt::format("The loop takes steps {} times as long", amount);
    }
};

}  // namespace

const Rewrite& longerStride() {
    static const LongerStride rewrite;
    return rewrite;
}

}  // namespace shadelab
