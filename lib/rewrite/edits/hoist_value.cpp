// What is the same throughout a frame is worked out once, in a global.
#include "rewrite/hoisting.hpp"

namespace shadelab {
namespace {

class HoistValue final : public Rewrite {
public:
    HoistValue() : Rewrite({.name = "hoist-value", .original = Original::RunsOnce, .isExact = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Function* function : unit.dataflow->functions()) {
            for (const glsl::Node* node : uniformSubexpressions(*unit.dataflow, *function)) {
                const double share = function->isUsers() ? counts.shareWithInputs(*unit.dataflow, *node) : 0;
                if (share > kLeastCallShare && isWorthHoistingFrom(unit, counts, *node)) {
                    found.push_back({node, share});
                }
            }
        }
        return found;
    }

    // Text in a macro must mean the same at each use, and only one entry point sets the global.
    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        if (!canHoist(at.code(), {at.node}) || !hasPlaceToHoistTo(*at.unit, *at.node)) {
            return false;
        }
        const TextRange range = *at.unit->rangeOf(*at.node);
        const auto isLocal = [](const glsl::Variable* read) {
            return read->storage == glsl::Variable::Storage::Local;
        };
        return range.text == at.unit->originOf(at.unit->entry->nameToken).use.text &&

               (at.unit->originOf(at.node->first).use.begin == range.begin ||
                std::ranges::none_of(at.code().effectsOf(*at.node).reads, isLocal));
    }

    void apply(const Occurrence& at, const Amount& /*amount*/, glsl::Emitter& out) const override {
        const std::string name = newNameFor(*at.node, out);
        declareHoisted(at, at.node->type, name, out.code(*at.node), {at.node}, out);
        out.replace(*at.node, {name});
    }

    [[nodiscard]] std::string describe(const Site& site, double /*amount*/) const override {
        return excerptOf(site) + " is worked out once";
    }
};

}  // namespace

const Rewrite& hoistValue() {
    static const HoistValue rewrite;
    return rewrite;
}

}  // namespace shadelab
