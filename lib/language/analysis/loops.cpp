#include "language/analysis/loops.hpp"

#include <cmath>

namespace shadelab::glsl {
namespace {

std::optional<double> stepOf(const Node& advance) {
    const double sign = advance.text.starts_with('-') ? -1 : 1;
    if (advance.kind == Node::Kind::Increment) {
        return sign;
    }
    const bool adds = advance.kind == Node::Kind::Assign && (advance.text == "+=" || advance.text == "-=");
    const double step = adds ? advance[1].scalarValue().value_or(0) : 0;
    return step != 0 ? std::optional(sign * step) : std::nullopt;
}

std::optional<CountedLoop> countedBy(const Dataflow& code, const Node& loop, const Node& counter,
                                     const Node& bound) {
    const bool converts = counter.kind == Node::Kind::Construct || counter.kind == Node::Kind::Increment;
    const Node& name = converts ? ungrouped(counter[0]) : counter;
    if (name.kind != Node::Kind::Name || !name.type.isScalar()) {
        return std::nullopt;
    }
    CountedLoop found{name.variable, &bound};
    for (const Node* write : code.writesOf(*name.variable)) {
        if (loop.holds(*write) && !loop[kLoopStart].holds(*write)) {
            if (found.advance != nullptr || !stepOf(*write)) {
                return std::nullopt;
            }
            found.advance = write;
        }
    }
    const Variables changed = code.effectsOf(loop).writes;
    const auto moves = [&](const Variable* read) { return changed.contains(read) || read == name.variable; };
    if (found.advance == nullptr || !code.effectsOf(bound).isPure() ||
        std::ranges::any_of(code.effectsOf(bound).reads, moves)) {
        return std::nullopt;
    }
    found.step = *stepOf(*found.advance);
    if (const std::optional<double> end = bound.scalarValue()) {
        const Node* declarator = name.variable->declarator;
        const double steps =
            (*end - (declarator != nullptr ? declarator->scalarValue().value_or(0) : 0)) / found.step;
        found.iterations = bound.parent->text.ends_with('=') ? std::floor(steps) + 1 : std::ceil(steps);
    }
    return found;
}

}  // namespace

std::optional<CountedLoop> countedLoop(const Dataflow& code, const Node& loop) {
    std::vector<const Node*> conjuncts = {&loop[kLoopCondition]};
    for (std::size_t index = 0; index < conjuncts.size(); ++index) {
        const Node& test = ungrouped(*conjuncts[index]);
        if (test.kind == Node::Kind::Binary && test.text == "&&") {
            conjuncts.insert(conjuncts.end(), test.children.begin(), test.children.end());
        } else if (test.kind == Node::Kind::Binary &&
                   (test.text.starts_with('<') || test.text.starts_with('>'))) {
            for (const std::size_t side : {0, 1}) {
                if (const std::optional<CountedLoop> found =
                        countedBy(code, loop, ungrouped(test[side]), test[1 - side])) {
                    return found;
                }
            }
        }
    }
    return std::nullopt;
}

std::vector<const Node*> exitsOf(const Program& program, const Node& loop) {
    std::vector<const Node*> conditions;
    for (const Node* node : program.subtree(loop)) {
        const bool jumps = node->kind == Node::Kind::Return || node->kind == Node::Kind::Break;
        const Node* test = jumps ? enclosing(*node, Node::Kind::If) : nullptr;
        if (test != nullptr && loop.holds(*test) && destinationOf(*node).holds(loop)) {
            conditions.push_back(&(*test)[0]);
        }
    }
    return conditions;
}

}  // namespace shadelab::glsl
