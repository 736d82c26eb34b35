// A loop tests at the end of its body whether that was the last iteration. A driver that masks lanes, rather
// than jumping, otherwise goes through the whole body once more to find that it is done.
#include <fmt/core.h>

#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

class TestAtEnd final : public Rewrite {
public:
    TestAtEnd() : Rewrite({.name = "test-at-end", .isExact = true}) {}

    [[nodiscard]] std::vector<Finding> find(const CodeUnit& unit, const Counts& counts) const override {
        std::vector<Finding> found;
        for (const glsl::Node* loop : counts.costlyLoops(*unit.dataflow)) {
            const std::optional<glsl::CountedLoop> counted = glsl::countedLoop(*unit.dataflow, *loop);
            const double iterations = counts.iterationsOf(*loop);
            const double share = counts.shareOf(*loop) / (iterations + 1);
            if (counted && share > kLeastTermShare && iterations > 0.6 * counted->iterations.value_or(0)) {
                found.push_back({&(*loop)[glsl::kLoopBody], share});
            }
        }
        return found;
    }

    [[nodiscard]] bool holdsAt(const Occurrence& at) const override {
        const glsl::Node& loop = *at.node->parent;
        const auto counted =
            loop.kind == glsl::Node::Kind::Loop ? glsl::countedLoop(at.code(), loop) : std::nullopt;
        // The break skips the last step and the last test, so those may do nothing else that is seen.
        return counted && (*counted->bound->parent)[0].variable == counted->counter &&
               &loop[glsl::kLoopStep] == counted->advance &&
               !at.code().isReadAfter(*counted->counter, loop) &&
               at.code().effectsOf(loop[glsl::kLoopCondition]).isPure();
    }

    void apply(const Occurrence& at, const Amount& /*amount*/, glsl::Emitter& out) const override {
        const glsl::CountedLoop loop = *glsl::countedLoop(at.code(), *at.node->parent);
        const glsl::Node& advance = *loop.advance;
        const glsl::Code step =
            advance.children.size() > 1 ? out.code(advance[1]) : glsl::literal(advance.type, {1});
        const glsl::Code next =
            glsl::binary({std::string(loop.counter->name)}, advance.text.substr(0, 1), step);
        const std::string_view goesOn = loop.bound->parent->text;
        const std::string ends =
            fmt::format("{}{}", goesOn.front() == '<' ? '>' : '<', goesOn.ends_with('=') ? "" : "=");
        glsl::Variables reads = at.code().effectsOf(*loop.bound).reads;
        reads.merge(at.code().effectsOf(advance).reads);
        out.runLast(*at.node,
                    fmt::format("if ({}) break;", glsl::binary(next, ends, out.code(*loop.bound)).text),
                    reads);
    }

    [[nodiscard]] bool suitsOnlySoftware(const Site& /*site*/) const override { return true; }

    [[nodiscard]] std::string describe(const Site& /*site*/, double /*amount*/) const override {
        return "The loop also tests its counter at the end";
    }
};

}  // namespace

const Rewrite& testAtEnd() {
    static const TestAtEnd rewrite;
    return rewrite;
}

}  // namespace shadelab
