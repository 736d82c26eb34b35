#include "rewrite/rewrite.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "rewrite/moves.hpp"

namespace shadelab {

double Counts::shareWithInputs(const glsl::Dataflow& code, const glsl::Node& node, int depth) const {
    constexpr int kDeepest = 4;
    double share = shareOf(node);
    for (const glsl::Node* inner : code.program().subtree(node)) {
        const glsl::Node* value =
            inner->kind == glsl::Node::Kind::Name ? code.onlyValueOf(*inner->variable) : nullptr;
        if (value != nullptr && depth < kDeepest && !node.holds(*value)) {
            const std::span<const glsl::Node* const> mentions = code.mentionsOf(*inner->variable);
            const bool isOnlyReader = mentions.front() == inner && node.holds(*mentions.back());
            share += isOnlyReader ? shareWithInputs(code, *value, depth + 1) : 0;
        }
    }
    return share;
}

std::vector<const glsl::Node*> Counts::costlyLoops(const glsl::Dataflow& code) const {
    std::vector<const glsl::Node*> loops;
    std::ranges::copy_if(code.nodes(), std::back_inserter(loops), [&](const glsl::Node* node) {
        return node->kind == glsl::Node::Kind::Loop && shareOf(*node) > kLeastLoopShare;
    });
    return loops;
}

void Rewrite::listMoves(MoveList& moves) const {
    moves.offer(1);
}

void Rewrite::scaleConstants(std::span<double> /*amounts*/, glm::dvec3& value, double factor) const {
    value = roundToThreeDigits(value * factor);
}

std::string excerptOf(const Site& site) {
    constexpr std::size_t kLongest = 44;
    const std::string text = glsl::spellingOf(*site.first().unit->program, site.node());
    return text.size() > kLongest ? text.substr(0, kLongest - 3) + "..." : text;
}

double roundToThreeDigits(double value) {
    return std::abs(value) < 1e-30 ? 0 : parseNumber(fmt::format("{:.3g}", value)).value_or(0);
}

glm::dvec3 roundToThreeDigits(const glm::dvec3& value) {
    return {roundToThreeDigits(value.x), roundToThreeDigits(value.y), roundToThreeDigits(value.z)};
}

}  // namespace shadelab
