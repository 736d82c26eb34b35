// A statement is left out.
#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class DropStatement final : public Rewrite {
public:
    DropStatement() : Rewrite({.name = "drop-statement", .original = Original::Goes}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        using Kind = glsl::Node::Kind;
        for (const glsl::Node* node : unit.dataflow->nodes()) {
            const bool isOptional =
                node->kind == Kind::Expression || node->kind == Kind::If || node->kind == Kind::Loop;
            const double share = isOptional ? counts.shareWithInputs(*unit.dataflow, *node) : 0;
            if (share >= kLeastTermShare && share <= kMostRemovedShare) {
                found.push_back({node, share});
            }
        }
        return found;
    }

    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        return at.node->parent->kind == glsl::Node::Kind::Block && !at.code().effectsOf(*at.node).leaves;
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        out.replace(*at.node, {amount.when(1, "", out.code(*at.node).text)});
    }

    [[nodiscard]] std::string describe(const Site& site, double /*amount*/) const override {
        return excerptOf(site) + " is dropped";
    }
};

}  // namespace

const Rewrite& dropStatement() {
    static const DropStatement rewrite;
    return rewrite;
}

}  // namespace shadelab
