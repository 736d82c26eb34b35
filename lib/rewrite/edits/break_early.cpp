// A loop ends at the first iteration that a continue, or an if round its body, passes over. Shaders from when
// loops could not end early idle through their last iterations. With an amount of 2 it ends at once.
#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class BreakEarly final : public Rewrite {
public:
    BreakEarly() : Rewrite({.name = "break-early"}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        using Kind = glsl::Node::Kind;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            const glsl::Node& body = (*loop)[glsl::kLoopBody];
            if (glsl::SymmetricKernel::of(*unit.dataflow, *loop)) {
                continue;
            }
            for (const glsl::Node* node : unit.program->subtree(body)) {
                const bool holdsBody = node->kind == Kind::If && node->children.size() == 2 &&
                                       (*node)[1].kind == Kind::Block && node->parent == &body &&
                                       counts.shareOf(*node) > counts.shareOf(*loop) / 2;
                // Within a switch, a break would leave only that.
                const glsl::Node* around = glsl::enclosing(*node, Kind::Switch);
                if (holdsBody || (node->kind == Kind::Continue && &glsl::destinationOf(*node) == loop &&
                                  (around == nullptr || around->holds(*loop)))) {
                    found.push_back({node, counts.shareOf(*loop) / 2});
                }
            }
        }
        return found;
    }

    void apply(const Occurrence& at, const Amount& amount, glsl::Emitter& out) const override {
        if (const std::string atOnce = amount.when(2, "break;"); !atOnce.empty()) {
            out.runFirst((*glsl::enclosing(*at.node, glsl::Node::Kind::Loop))[glsl::kLoopBody], atOnce);
        }
        if (at.node->kind == glsl::Node::Kind::If) {
            out.wrap(*at.node, "", " else " + amount.when(1, "break;"));
        } else {
            out.replace(*at.node, {amount.when(1, "break;", "continue;")});
        }
    }

    [[nodiscard]] double revealingAmount(const Site& /*site*/, double /*amount*/) const override { return 2; }

    [[nodiscard]] std::string describe(const Site& /*site*/, double /*amount*/) const override {
        return "The loop ends at the first iteration that it would pass over";
    }
};

}  // namespace

const Rewrite& breakEarly() {
    static const BreakEarly rewrite;
    return rewrite;
}

}  // namespace shadelab
