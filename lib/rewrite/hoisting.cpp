#include "rewrite/hoisting.hpp"

#include <fmt/core.h>

namespace shadelab {
namespace {

/// The part of a function that some expressions are made by.
struct Slice {
    std::map<std::size_t, const glsl::Node*> definitions;  ///< By their indices.
    glsl::Variables variables;                             ///< All that it names.
    bool isStraight = true;  ///< No branch, loop or side effect has a part in it, so it can be run elsewhere.
};

Slice sliceOf(const glsl::Dataflow& code, const std::vector<const glsl::Node*>& expressions) {
    using Kind = glsl::Node::Kind;
    Slice slice;
    code.trace(expressions, glsl::Dataflow::Toward::Inputs, true, [&](const glsl::Value& value) {
        if (value.node == nullptr) {
            return false;
        }
        const glsl::Node& node = *value.node;
        const auto* variable = std::get_if<const glsl::Variable*>(&value.place);
        if (variable != nullptr) {
            slice.variables.insert(*variable);
        }
        const bool isStatement =
            node.kind == Kind::Declarator || (node.parent && node.parent->kind == Kind::Expression);
        if (value.kind == glsl::Value::Kind::Definition) {
            slice.definitions[node.index] = &node;
            slice.isStraight &= isStatement && (*variable)->type.isNumeric() &&
                                (*variable)->storage == glsl::Variable::Storage::Local;
        } else if (value.kind == glsl::Value::Kind::Merge) {
            slice.isStraight = false;
        } else if (node.kind == Kind::Call) {
            // What it calls must come earlier, to be declared where the value is computed.
            const glsl::Effects effects = code.effectsOf(node);
            slice.isStraight &=
                effects.isPure() && std::ranges::all_of(effects.calls, [&](const glsl::Function* called) {
                    return called->definition->index < node.index;
                });
        } else {
            slice.isStraight &= isStatement || glsl::targetsOf(node).empty();
        }
        return slice.isStraight;
    });
    return slice;
}

/// Whether the expression is stored to, or is the `a` of an `a.x` that is.
bool isStoredTo(const glsl::Node& node) {
    const glsl::Node& parent = *node.parent;
    return std::ranges::count(glsl::targetsOf(parent), &node) > 0 ||
           (&parent[0] == &node && glsl::rootVariable(parent) != nullptr && isStoredTo(parent));
}

}  // namespace

bool canHoist(const glsl::Dataflow& code, const std::vector<const glsl::Node*>& expressions,
              const glsl::Variables& given) {
    const glsl::Dependencies allowed = glsl::kPerFrame | (given.empty() ? 0 : glsl::kOnParameter);
    const auto isUniform = [&](const glsl::Node* node) {
        return node->kind < glsl::Node::Kind::Declarator && node->owner != nullptr &&
               (code.ownDependenciesOf(*node) & ~allowed) == 0 && !isStoredTo(*node) &&
               code.effectsOf(*node).isPure();
    };
    if (!std::ranges::all_of(expressions, isUniform)) {
        return false;
    }
    const Slice slice = sliceOf(code, expressions);
    // The slice is written in one scope, so no name in it may hide another.
    std::set<std::string_view> names;
    return slice.isStraight && std::ranges::all_of(slice.variables, [&](const glsl::Variable* variable) {
               return names.insert(variable->name).second &&
                      (variable->storage != glsl::Variable::Storage::Parameter || given.contains(variable));
           });
}

std::vector<const glsl::Node*> uniformSubexpressions(const glsl::Dataflow& code,
                                                     const glsl::Function& function,
                                                     const glsl::Variables& given) {
    std::vector<const glsl::Node*> found;
    const auto nodes = code.program().subtree(*function.definition);
    for (auto next = nodes.rbegin(); next != nodes.rend(); ++next) {  // NOLINT(modernize-loop-convert)
        const glsl::Node& node = **next;
        if ((found.empty() || !found.back()->holds(node)) && node.type.isFloating() &&
            !node.children.empty() && !node.mustBeConstant && code.ownDependenciesOf(node) != 0 &&
            canHoist(code, {&node}, given)) {
            found.push_back(&node);
        }
    }
    std::ranges::reverse(found);
    return found;
}

bool isWorthHoistingFrom(const CodeUnit& unit, const Counts& counts, const glsl::Node& node) {
    // A model, which returns its result, runs once for each light.
    return unit.entry->result.isFloating() || counts.runs[node.index] > 1.5;
}

bool hasPlaceToHoistTo(const CodeUnit& unit, const glsl::Node& node) {
    const glsl::Node& function = *node.owner->definition;
    const TextRange start = unit.originOf(function.first).use;
    const TokenOrigin opening = unit.originOf((*unit.entry->definition)[0].first);
    for (std::size_t token = function.first; token <= node.last; ++token) {
        const TokenOrigin origin = unit.originOf(token);
        if (!origin.use.holds(origin.spelling) && origin.spelling.text == start.text &&
            origin.spelling.begin > start.begin) {
            return false;  // A macro that is defined within the function.
        }
    }
    return opening.spelling == opening.use && opening.use.text == start.text &&
           start.begin < opening.use.begin;
}

std::string newNameFor(const glsl::Node& value, glsl::Emitter& out) {
    return out.newName(fmt::format(
        "{}Once", value.parent->kind == glsl::Node::Kind::Declarator ? value.parent->text : "value"));
}

std::string functionReturning(const glsl::Dataflow& code, const std::string& header, const glsl::Code& value,
                              const std::vector<const glsl::Node*>& inputs, const glsl::Emitter& out) {
    const Slice slice = sliceOf(code, inputs);
    std::string text = header + " {\n";
    for (const glsl::Variable* local : slice.variables) {
        if (local->storage == glsl::Variable::Storage::Local &&
            !slice.definitions.contains(local->declarator->index)) {
            text += fmt::format("    {} {};\n", glsl::typeName(local->type), local->name);
        }
    }
    for (const auto& [index, node] : slice.definitions) {
        const bool declares = node->kind == glsl::Node::Kind::Declarator;
        text += fmt::format("    {}{};\n", declares ? glsl::typeName(node->type) + " " : "",
                            out.code(*node).text);
    }
    return text + fmt::format("    return {};\n}}\n", value.text);
}

void declareHoisted(const Occurrence& at, const glsl::Type& type, const std::string& name, glsl::Code value,
                    const std::vector<const glsl::Node*>& inputs, glsl::Emitter& out) {
    const glsl::Function& entry = *at.unit->entry;
    // In the entry point, a parameter may hide a name, and a macro may have been defined anew.
    const auto mayDiffer = [&](const std::string& word) {
        return at.unit->preprocessor->overridable.contains(word) ||
               std::ranges::count(entry.parameters, word, &glsl::Variable::name) > 0;
    };
    if (!sliceOf(at.code(), inputs).definitions.empty() ||
        std::ranges::any_of(glsl::wordsIn(value.text), mayDiffer)) {
        const std::string call = out.newName(name + "Value") + "()";
        out.declareBefore(*at.node->owner, functionReturning(at.code(), glsl::typeName(type) + " " + call,
                                                             value, inputs, out));
        value = {call};
    }
    // A model has no statement that runs only once, so its globals have initializers.
    const bool isModel = entry.result.isFloating();
    const std::string assignment = fmt::format("{} = {};", name, value.textAt(glsl::Precedence::Assignment));
    out.declareBefore(*at.node->owner,
                      fmt::format("{} {}\n\n", glsl::typeName(type), isModel ? assignment : name + ";"));
    if (!isModel) {
        out.initializeIn(entry, *at.node, assignment);
    }
}

}  // namespace shadelab
