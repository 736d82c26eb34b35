// After a loop that was shortened, a sum is brought back to its mean: by adding a value if the amount is 1,
// and by multiplying if it is 2.
#include <fmt/core.h>
#include <glm/common.hpp>
#include <glm/vector_relational.hpp>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class CorrectSum final : public Rewrite {
public:
    CorrectSum() : Rewrite({.name = "correct-sum", .hasValue = true, .clause = "with its sum corrected"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            for (const Accumulation& step : accumulationsIn(*unit.dataflow, *loop)) {
                if (step.assignment->text != "*=" && isSmallFloat(step.sum->type) &&
                    !glsl::isDeclaredIn(*step.sum, *loop) && loop->parent->kind == glsl::Node::Kind::Block &&
                    unit.dataflow->isReadAfter(*step.sum, *loop)) {
                    found.push_back({loop, counts.shareOf(*loop), step.sum});
                }
            }
        }
        return found;
    }

    // It saves nothing by itself.
    void listMoves(MoveList& /*moves*/) const override {}

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        const std::string sum(at.variable->name);
        const std::string value = amount.value(at.variable->type).text;
        // Adding 0 and multiplying by 1 do nothing.
        if (amount.known() && value == glsl::literalOf(at.variable->type, {*amount.known() - 1})) {
            return;
        }
        out.runAfter(*at.node, amount.watchStatement({sum}) +
                                   amount.when(1, fmt::format("{} += {};", sum, value)) +
                                   amount.when(2, fmt::format("{} *= {};", sum, value)));
    }

    [[nodiscard]] std::string describe(const Site& site, double /*amount*/) const override {
        return fmt::format("{} is corrected", site.first().variable->name);
    }

    [[nodiscard]] std::optional<glm::dvec3> fitValue(double amount,
                                                     const std::pair<double, glm::dvec3>& applied,
                                                     const WatchedMean& mean) const override {
        const std::optional<glm::dvec3> before = mean(false);
        const std::optional<glm::dvec3> after = mean(true);
        if (!before || !after) {
            return std::nullopt;
        }
        const auto& [form, value] = applied;
        const glm::dvec3 wanted = form == 2 ? *before * value : *before + form * value;
        return amount == 1 ? wanted - *after
                           : glm::mix(wanted / *after, glm::dvec3(1), glm::equal(*after, glm::dvec3(0)));
    }
};

}  // namespace

const Rewrite& correctSum() {
    static const CorrectSum rewrite;
    return rewrite;
}

}  // namespace shadelab
