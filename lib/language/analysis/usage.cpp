#include "language/analysis/usage.hpp"

#include <algorithm>
#include <cmath>

namespace shadelab::glsl {
namespace {

template <typename Key>
std::span<const Node* const> listedUnder(const std::map<const Key*, std::vector<const Node*>>& lists,
                                         const Key& key) {
    const auto found = lists.find(&key);
    return found == lists.end() ? std::span<const Node* const>() : found->second;
}

/// The loop or switch that a break or continue belongs to, or the definition for a return.
const Node* destinationOf(const Node& jump) {
    const Node* outer = jump.parent;
    while (outer->parent != nullptr &&
           (jump.kind == Node::Kind::Return ||
            (outer->kind != Node::Kind::Loop &&
             (outer->kind != Node::Kind::Switch || jump.kind != Node::Kind::Break)))) {
        outer = outer->parent;
    }
    return outer;
}

std::optional<double> stepOf(const Node& advance) {
    const double sign = advance.text.starts_with('-') ? -1 : 1;
    if (advance.kind == Node::Kind::Increment) {
        return sign;
    }
    const bool adds = advance.kind == Node::Kind::Assign && (advance.text == "+=" || advance.text == "-=");
    const double step = adds ? advance[1].scalarValue().value_or(0) : 0;
    return step != 0 ? std::optional(sign * step) : std::nullopt;
}

}  // namespace

Usage::Usage(const Program& program, const Function& entry) : program_(program) {
    // A depth-first walk with its own stack, since a chain of calls may be long.
    std::vector<std::pair<const Function*, std::size_t>> open = {{&entry, entry.definition->firstIndex}};
    std::set<const Function*> reached = {&entry};
    while (!open.empty()) {
        const Function& function = *open.back().first;
        const Node& node = *program.nodes[open.back().second++];
        if (&node == function.definition) {
            addFunction(function);
            open.pop_back();
        } else if (node.kind == Node::Kind::Call && node.function->definition != nullptr &&
                   reached.insert(node.function).second) {
            open.emplace_back(node.function, node.function->definition->firstIndex);
        }
    }
    for (const Node* node : program.nodes) {
        if (node->owner == nullptr && node->kind == Node::Kind::Name) {
            mentions_[node->variable].push_back(node);
        }
    }
}

void Usage::addFunction(const Function& function) {
    functions_.push_back(&function);
    for (const Node* node : program_.subtree(*function.definition)) {
        if (function.isUsers()) {
            nodes_.push_back(node);
        }
        if (node->kind == Node::Kind::Call) {
            calls_[node->function].push_back(node);
        } else if (node->kind == Node::Kind::Name) {
            mentions_[node->variable].push_back(node);
        }
        for (const Node* target : targetsOf(*node)) {
            writes_[rootVariable(*target)].push_back(node);
        }
    }
    effects_[&function] = effectsOf(*function.definition);
}

std::span<const Node* const> Usage::callsOf(const Function& function) const {
    return listedUnder(calls_, function);
}

std::span<const Node* const> Usage::mentionsOf(const Variable& variable) const {
    return listedUnder(mentions_, variable);
}

std::span<const Node* const> Usage::writesOf(const Variable& variable) const {
    return listedUnder(writes_, variable);
}

const Node* Usage::onlyValueOf(const Variable& variable) const {
    const bool hasOne = variable.declarator != nullptr && !variable.declarator->children.empty() &&
                        variable.storage != Variable::Storage::Uniform && writesOf(variable).empty();
    return hasOne ? variable.declarator->children.front() : nullptr;
}

Effects Usage::effectsOf(const Node& node) const {
    Effects effects;
    for (const Node* inner : program_.subtree(node)) {
        for (const Node* target : targetsOf(*inner)) {
            if (const Variable* variable = rootVariable(*target); !isDeclaredIn(*variable, node)) {
                effects.writes.insert(variable);
            }
        }
        if (const auto callee = effects_.find(inner->function);
            callee != effects_.end() && inner->kind == Node::Kind::Call) {
            effects.writes.insert(callee->second.writes.begin(), callee->second.writes.end());
            effects.leaves = effects.leaves || callee->second.leaves;
        }
        const bool jumps = inner->kind == Node::Kind::Return || inner->kind == Node::Kind::Break ||
                           inner->kind == Node::Kind::Continue;
        effects.leaves = effects.leaves || inner->kind == Node::Kind::Discard ||
                         (jumps && !node.holds(*destinationOf(*inner)));
    }
    return effects;
}

std::optional<CountedLoop> Usage::countedBy(const Node& loop, const Node& counter, const Node& bound) const {
    const bool converts = counter.kind == Node::Kind::Construct || counter.kind == Node::Kind::Increment;
    const Node& name = converts ? ungrouped(counter[0]) : counter;
    if (name.kind != Node::Kind::Name || !name.type.isScalar()) {
        return std::nullopt;
    }
    CountedLoop found{name.variable, &bound};
    for (const Node* write : writesOf(*name.variable)) {
        if (loop.holds(*write) && !loop[kLoopStart].holds(*write)) {
            if (found.advance != nullptr || !stepOf(*write)) {
                return std::nullopt;
            }
            found.advance = write;
        }
    }
    const Variables changed = effectsOf(loop[kLoopBody]).writes;
    const auto moves = [&](const Node* node) {
        return node->variable == name.variable ||
               (node->variable != nullptr && changed.contains(node->variable));
    };
    if (found.advance == nullptr || std::ranges::any_of(program_.subtree(bound), moves)) {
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

std::optional<CountedLoop> Usage::counted(const Node& loop) const {
    std::vector<const Node*> conjuncts = {&loop[kLoopCondition]};
    for (std::size_t index = 0; index < conjuncts.size(); ++index) {
        const Node& test = ungrouped(*conjuncts[index]);
        if (test.kind == Node::Kind::Binary && test.text == "&&") {
            conjuncts.insert(conjuncts.end(), test.children.begin(), test.children.end());
        } else if (test.kind == Node::Kind::Binary &&
                   (test.text.starts_with('<') || test.text.starts_with('>'))) {
            for (const std::size_t side : {0, 1}) {
                if (const std::optional<CountedLoop> found =
                        countedBy(loop, ungrouped(test[side]), test[1 - side])) {
                    return found;
                }
            }
        }
    }
    return std::nullopt;
}

std::vector<const Node*> Usage::exitsOf(const Node& loop) const {
    std::vector<const Node*> conditions;
    for (const Node* node : program_.subtree(loop)) {
        const bool jumps = node->kind == Node::Kind::Return || node->kind == Node::Kind::Break;
        const Node* test = jumps ? enclosing(*node, Node::Kind::If) : nullptr;
        if (test != nullptr && loop.holds(*test) && destinationOf(*node)->holds(loop)) {
            conditions.push_back(&(*test)[0]);
        }
    }
    return conditions;
}

std::vector<bool> Usage::frameInvariants(const Variables& given) const {
    std::vector<bool> isInvariant(program_.nodes.size());
    std::set<const Function*> readsMore;
    for (const Node* node : program_.nodes) {
        bool holds =
            node->kind < Node::Kind::Declarator && targetsOf(*node).empty() &&
            std::ranges::all_of(node->children, [&](const Node* child) { return isInvariant[child->index]; });
        if (node->kind == Node::Kind::Name) {
            const Node* value = onlyValueOf(*node->variable);
            holds = node->variable->storage == Variable::Storage::Uniform || given.contains(node->variable) ||
                    (value != nullptr && isInvariant[value->index]);
            if (!holds && node->variable->storage > Variable::Storage::Parameter) {
                readsMore.insert(node->owner);
            }
        } else if (node->kind == Node::Kind::Call && node->function->origin != Function::Origin::BuiltIn) {
            const Node* definition = node->function->definition;
            if (definition == nullptr || definition->index > node->index ||
                readsMore.contains(node->function)) {
                holds = false;
                readsMore.insert(node->owner);
            }
        } else if (node->kind == Node::Kind::Discard) {
            readsMore.insert(node->owner);
        }
        isInvariant[node->index] = holds;
    }
    return isInvariant;
}

std::vector<const Node*> targetsOf(const Node& node) {
    std::vector<const Node*> targets;
    if (node.kind == Node::Kind::Assign || node.kind == Node::Kind::Increment) {
        targets.push_back(&node[0]);
    }
    for (std::size_t index = 0; node.kind == Node::Kind::Call && index < node.function->parameters.size();
         ++index) {
        if (node.function->parameters[index]->passesOut && rootVariable(node[index]) != nullptr) {
            targets.push_back(&node[index]);
        }
    }
    return targets;
}

double operationsOf(const Node& node) {
    constexpr int kDivision = 4;
    if (node.isConstant) {
        return 0;
    }
    switch (node.kind) {
        case Node::Kind::Call:
            return node.function->operations;
        case Node::Kind::Assign:
        case Node::Kind::Binary: {
            const int larger = std::max(node[0].type.components(), node[1].type.components());
            const bool isProductOfMatrix =
                node.text.starts_with('*') && (node[0].type.isMatrix() || node[1].type.isMatrix());
            const bool divides =
                (node.text.starts_with('/') || node.text.starts_with('%')) && !node[1].isConstant;
            return node.text == "=" ? 0 : larger * (isProductOfMatrix ? 2 : divides ? kDivision : 1);
        }
        case Node::Kind::Increment:
        case Node::Kind::Conditional:
            return node.type.components();
        case Node::Kind::Index:
            return node[1].isConstant ? 0 : kDivision * node.type.components();
        case Node::Kind::Name:
            return node.variable->storage == Variable::Storage::Uniform ? node.type.components() : 0;
        case Node::Kind::If:
            return 2;
        default:
            // What a loop itself costs falls in each iteration.
            return node.parent != nullptr && node.parent->kind == Node::Kind::Loop &&
                           &(*node.parent)[kLoopBody] == &node
                       ? 6
                       : 0;
    }
}

}  // namespace shadelab::glsl
