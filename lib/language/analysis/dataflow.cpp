#include "language/analysis/dataflow.hpp"

#include <algorithm>
#include <numeric>

#include "core/ranges.hpp"

namespace shadelab::glsl {
namespace {

template <typename Key>
std::span<const Node* const> listedUnder(const std::map<const Key*, std::vector<const Node*>>& lists,
                                         const Key& key) {
    const auto found = lists.find(&key);
    return found == lists.end() ? std::span<const Node* const>() : found->second;
}

Dependencies unionOf(const std::array<Dependencies, 4>& components) {
    return components[0] | components[1] | components[2] | components[3];
}

}  // namespace

Dataflow::Dataflow(const Program& program, const Function& entry, const UniformKinds& kinds)
    : program_(program) {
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
    values_ = buildValueGraph(*this, kinds);
    propagateDependencies();
}

void Dataflow::addFunction(const Function& function) {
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

std::span<const Node* const> Dataflow::callsOf(const Function& function) const {
    return listedUnder(calls_, function);
}

std::span<const Node* const> Dataflow::mentionsOf(const Variable& variable) const {
    return listedUnder(mentions_, variable);
}

std::span<const Node* const> Dataflow::writesOf(const Variable& variable) const {
    return listedUnder(writes_, variable);
}

const Node* Dataflow::onlyValueOf(const Variable& variable) const {
    const bool hasOne = variable.declarator != nullptr && !variable.declarator->children.empty() &&
                        variable.storage != Variable::Storage::Uniform && writesOf(variable).empty();
    return hasOne ? variable.declarator->children.front() : nullptr;
}

Effects Dataflow::effectsOf(const Node& node) const {
    Effects effects;
    for (const Node* inner : program_.subtree(node)) {
        for (const Node* target : targetsOf(*inner)) {
            if (const Variable* variable = rootVariable(*target); !isDeclaredIn(*variable, node)) {
                effects.writes.insert(variable);
            }
        }
        if (inner->kind == Node::Kind::Name && !isDeclaredIn(*inner->variable, node)) {
            effects.reads.insert(inner->variable);
        }
        if (const auto callee = effects_.find(inner->function);
            callee != effects_.end() && inner->kind == Node::Kind::Call &&
            effects.calls.insert(inner->function).second) {
            effects.reads.insert(callee->second.reads.begin(), callee->second.reads.end());
            effects.writes.insert(callee->second.writes.begin(), callee->second.writes.end());
            effects.calls.insert(callee->second.calls.begin(), callee->second.calls.end());
            effects.leaves = effects.leaves || callee->second.leaves;
        }
        const bool jumps = inner->kind >= Node::Kind::Return && inner->kind <= Node::Kind::Continue;
        effects.leaves = effects.leaves || inner->kind == Node::Kind::Discard ||
                         (jumps && !node.holds(destinationOf(*inner)));
    }
    return effects;
}

// What a function's callers pass in is kept apart from what it adds itself. Only the second goes back out to
// a call, which has its own arguments as inputs, so one caller's pixel does not spread to the others.
void Dataflow::propagateDependencies() {
    for (const Value& value : values_) {
        found_.push_back({value.sources});
    }
    std::vector<std::size_t> open(values_.size());
    std::iota(open.rbegin(), open.rend(), 0);
    while (!open.empty()) {
        const std::size_t index = open.back();
        open.pop_back();
        for (const Edge& edge : values_[index].users) {
            Found next = found_[edge.value];
            const int components = values_[edge.value].components;
            for (int route = 0; route < 16 && edge.kind != Edge::Kind::Member; ++route) {
                // A value of one component gives it to all, and takes from all.
                const int from = values_[index].components == 1 ? 0 : route % 4;
                const int to = components == 1 ? 0 : route / 4;
                if ((edge.routing >> route & 1) == 0 || from >= values_[index].components ||
                    to >= components) {
                    continue;
                }
                const Dependencies own = found_[index].own[from];
                const Dependencies passedIn = found_[index].passedIn[from];
                if (edge.kind == Edge::Kind::Result) {
                    next.own[to] |= own & ~(kOnParameter | kOnIteration);
                } else if (edge.kind == Edge::Kind::Argument) {
                    next.passedIn[to] |= own | passedIn;
                } else if (edge.kind == Edge::Kind::Store) {
                    next.own[to] |= own | passedIn;
                } else {
                    next.own[to] |= own;
                    next.passedIn[to] |= passedIn;
                }
            }
            if (next != found_[edge.value]) {
                found_[edge.value] = next;
                open.push_back(edge.value);
            }
        }
    }
}

Dependencies Dataflow::ownDependenciesOf(const Node& expression) const {
    return unionOf(found_[expression.index].own);
}

Dependencies Dataflow::dependenciesOf(const Node& expression) const {
    return ownDependenciesOf(expression) | unionOf(found_[expression.index].passedIn);
}

Dependencies Dataflow::dependenciesOf(const Variable& variable) const {
    Dependencies all = 0;
    for (const Node* mention : mentionsOf(variable)) {
        all |= dependenciesOf(*mention);
    }
    return all;
}

bool Dataflow::isReadAfter(const Variable& variable, const Node& loop) const {
    bool isRead = variable.passesOut || variable.storage > Variable::Storage::Parameter;
    for (const Node* mention : mentionsOf(variable)) {
        if (isRead || loop.holds(*mention) ||
            (mention->parent->text == "=" && &(*mention->parent)[0] == mention)) {
            continue;
        }
        trace({&mention, 1}, Toward::Inputs, false, [&](const Value& value) {
            isRead = isRead || value.node == &loop;
            return value.place == Place(&variable) &&
                   (value.node == mention || value.kind != Value::Kind::Expression);
        });
    }
    return isRead;
}

void Dataflow::trace(std::span<const Node* const> nodes, Toward way, bool followsControl,
                     const std::function<bool(const Value&)>& visit) const {
    std::vector<std::size_t> open = mapped(nodes, &Node::index);
    for (std::set<std::size_t> visited; !open.empty();) {
        const Value& value = values_[open.back()];
        const bool isNew = visited.insert(open.back()).second;
        open.pop_back();
        if (!isNew || !visit(value)) {
            continue;
        }
        for (const Edge& edge : way == Toward::Inputs ? value.inputs : value.users) {
            if (followsControl || edge.kind != Edge::Kind::Control) {
                open.push_back(edge.value);
            }
        }
    }
}

}  // namespace shadelab::glsl
