#include "rewrite/patterns.hpp"

namespace shadelab {
namespace {

const glsl::Node* termOf(const glsl::Node& assignment) {
    if (assignment.text != "=") {
        return isSum(assignment) || assignment.text == "*=" ? &assignment[1] : nullptr;
    }
    const glsl::Node& value = glsl::ungrouped(assignment[1]);
    const bool accumulates = isSum(value) || (value.kind == glsl::Node::Kind::Call && value.text == "mix");
    return accumulates && glsl::rootVariable(value[0]) == glsl::rootVariable(assignment[0])
               ? value.children.back()
               : nullptr;
}

}  // namespace

bool isSmallFloat(const glsl::Type& type) {
    return type.isFloating() && !type.isMatrix() && type.rows <= 3;
}

bool isSum(const glsl::Node& node) {
    return (node.kind == glsl::Node::Kind::Binary || node.kind == glsl::Node::Kind::Assign) &&
           (node.text.starts_with('+') || node.text.starts_with('-'));
}

bool makesHash(const glsl::Node& call) {
    const auto isLarge = [](const glsl::Node* factor) { return factor->scalarValue().value_or(0) > 100; };
    return call.parent->text == "*" && std::ranges::any_of(call.parent->children, isLarge);
}

bool mayEndEarly(const glsl::Dataflow& code, const glsl::Node& loop) {
    const std::optional<glsl::CountedLoop> counted = glsl::countedLoop(code, loop);
    return !counted || counted->bound->parent != &loop[glsl::kLoopCondition] ||
           !glsl::exitsOf(code.program(), loop).empty();
}

std::optional<glsl::SymmetricKernel> kernelAround(const Occurrence& at) {
    const glsl::Node* loop = glsl::enclosing(*at.node, glsl::Node::Kind::Loop);
    return loop != nullptr ? glsl::SymmetricKernel::of(at.code(), *loop) : std::nullopt;
}

bool isLoopEditedBy(const MoveList& moves, std::string_view rewrite, double neutral) {
    const auto loopOf = [](const Site& site) { return glsl::enclosing(site.node(), glsl::Node::Kind::Loop); };
    return std::ranges::any_of(
        moves.sitesOf(rewrite, [&](const Site& site) { return loopOf(site) == loopOf(moves.site); }),
        [&](const auto& entry) { return entry.second != neutral; });
}

std::vector<Accumulation> accumulationsIn(const glsl::Dataflow& code, const glsl::Node& loop) {
    const std::optional<glsl::CountedLoop> counted = glsl::countedLoop(code, loop);
    std::vector<Accumulation> found;
    for (const glsl::Node* node : code.program().subtree(loop)) {
        const glsl::Node* term =
            node->kind == glsl::Node::Kind::Assign && node->type.isFloating() ? termOf(*node) : nullptr;
        const glsl::Variable* sum = term != nullptr ? glsl::rootVariable((*node)[0]) : nullptr;
        if (sum != nullptr && term->type.isFloating() && !term->type.isMatrix() &&
            !glsl::isDeclaredIn(*sum, loop[glsl::kLoopBody]) && !(counted && sum == counted->counter)) {
            found.push_back({node, sum, term});
        }
    }
    return found;
}

void offerShorterLoop(MoveList& moves, double amount, double share, int series) {
    const glsl::Node& loop = *glsl::enclosing(moves.site.node(), glsl::Node::Kind::Loop);
    const auto offerWith = [&](SiteAmounts others, const std::function<double(double)>& change) {
        const bool applies = share > 0 && !others.empty();
        for (auto& [site, other] : others) {
            other = change(other);
        }
        others.emplace(others.begin(), moves.index, amount);
        moves.offer(std::move(others), applies, ++series);
    };
    moves.offer(amount, share > 0, series);
    const SiteAmounts corrections =
        moves.sitesOf("correct-sum", [&](const Site& site) { return &site.node() == &loop; });
    for (const double form : {1, 2}) {
        offerWith(corrections, [&](double /*before*/) { return form; });
    }
    const auto isTerm = [&](const Site& site) {
        return loop.holds(site.node()) && !glsl::isDeclaredIn(*site.first().variable, loop[glsl::kLoopBody]);
    };
    offerWith(moves.sitesOf("scale-term", isTerm),
              [&](double before) { return roundToThreeDigits(before / std::max(share, 1e-3)); });
}

}  // namespace shadelab
