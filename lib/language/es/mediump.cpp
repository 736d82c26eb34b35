// A half float has 11 bits and ends at 65504, and GLSL ES computes at the highest precision of an operation's
// operands. Three searches of the dataflow find the places that must stay highp:
//
// - forward from positions and time, until a function such as normalize() or clamp() bounds the value;
// - backward from whatever magnifies a small error: fract() and sin() as in a hash, a texture coordinate, a
//   derivative, a comparison such as ends a ray march, or normalize(), which is often given small
//   differences;
// - backward, within one function, from a divisor or a guard such as max(x, 1e-9), which could round to zero.
#include "language/es/mediump.hpp"

#include <fmt/core.h>

#include <cmath>

#include "language/analysis/dataflow.hpp"
#include "language/es/stage_edits.hpp"

namespace shadelab::glsl {
namespace {

using Places = std::set<Place>;

bool isOutOfRange(const Node& node) {
    return node.value && std::ranges::any_of(*node.value, [](double value) {
               return value != 0 && (std::abs(value) < 6.2e-5 || std::abs(value) > 16384);
           });
}

bool callsOneOf(const Node& node, const Names& functions) {
    return node.kind == Node::Kind::Call && node.function->origin == Function::Origin::BuiltIn &&
           functions.contains(node.text);
}

bool isGuard(const Node& node) {
    static const Names guards = wordsIn("min max clamp step");
    return callsOneOf(node, guards);
}

bool boundsItsResult(const Node& node) {
    static const Names bounding = wordsIn("normalize clamp step smoothstep sign fract sin cos tanh exp exp2");
    return callsOneOf(node, bounding);
}

bool magnifiesError(const Node& node) {
    static const Names magnifying = wordsIn(
        "fract floor ceil round roundEven trunc mod modf sin cos tan dFdx dFdy fwidth floatBitsToInt "
        "floatBitsToUint packUnorm2x16 packSnorm2x16 normalize");
    const bool givesFloat = node.type.base == Type::Base::Float;
    return callsOneOf(node, magnifying) || isLookup(node) ||
           (node.kind == Node::Kind::Binary && node.type.base == Type::Base::Bool) ||
           (node.kind == Node::Kind::Construct && node.type.isNumeric() && !givesFloat);
}

/// The places that have one of these names.
Places placesNamed(const Program& program, const Names& names) {
    Places places;
    for (const Variable& variable : program.variables) {
        if (variable.storage > Variable::Storage::Parameter && names.contains(variable.name)) {
            places.insert(&variable);
        }
    }
    for (const Structure& structure : program.structures) {
        for (const Structure::Member& member : structure.members) {
            if (names.contains(fmt::format("{}.{}", structure.name, member.name))) {
                places.insert(&member);
            }
        }
    }
    return places;
}

/// Whether it is a number that a half float may not hold. An integer may be a frame's number or a hash.
bool mayBeLarge(const Node& node) {
    const bool isInteger = node.type.base == Type::Base::Int || node.type.base == Type::Base::Uint;
    const bool isGuarded = node.parent != nullptr && isGuard(*node.parent);
    return isInteger ? !node.value || isOutOfRange(node) : isOutOfRange(node) && !isGuarded;
}

bool dividesBy(const Node& node, const Node& operand) {
    const auto isLimit = [](const Node* argument) { return isOutOfRange(*argument); };
    return ((node.text == "/" || node.text == "/=") && &operand == node.children.back() && !operand.value) ||
           (node.kind == Node::Kind::Call && node.text == "inversesqrt") ||
           (isGuard(node) && std::ranges::any_of(node.children, isLimit));
}

Places placesThatNeedHighp(const Dataflow& code, const PrecisionHints& hints) {
    const Places bounded = placesNamed(code.program(), hints.bounded);
    Places found = placesNamed(code.program(), hints.large);
    std::vector<const Node*> large;
    std::vector<const Node*> magnified;
    std::vector<const Node*> divisors;
    for (const Node* node : code.program().nodes) {
        if (found.contains(code.valueOf(*node).place) || mayBeLarge(*node)) {
            large.push_back(node);
        }
        if (node->parent != nullptr && magnifiesError(*node->parent)) {
            magnified.push_back(node);
        } else if (node->parent != nullptr && dividesBy(*node->parent, *node)) {
            divisors.push_back(node);
        }
    }
    const auto keep = [&](const Value& value) {
        const Type::Base base =
            value.kind == Value::Kind::Expression ? value.node->type.base : Type::Base::Float;
        if (bounded.contains(value.place) || base == Type::Base::Bool || base == Type::Base::Struct) {
            return false;
        }
        found.insert(value.place);
        return true;
    };
    const auto isInteger = [](const Value& value) {
        return value.kind == Value::Kind::Expression &&
               (value.node->type.base == Type::Base::Int || value.node->type.base == Type::Base::Uint);
    };
    code.trace(large, Dataflow::Toward::Users, false, [&](const Value& value) {
        return !(value.kind == Value::Kind::Expression && boundsItsResult(*value.node)) && keep(value);
    });
    code.trace(magnified, Dataflow::Toward::Inputs, false,
               [&](const Value& value) { return !isInteger(value) && keep(value); });
    code.trace(divisors, Dataflow::Toward::Inputs, false, [&](const Value& value) {
        const auto* variable = std::get_if<const Variable*>(&value.place);
        return !isInteger(value) && keep(value) &&
               (value.place == Place() || (variable && (*variable)->storage == Variable::Storage::Local));
    });
    return found;
}

class MediumpWriter {
public:
    MediumpWriter(const Program& program, Places highp, Emitter& edits)
        : program_(program), highp_(std::move(highp)), edits_(edits) {}

    void write() {
        // A prototype would have to repeat the precisions.
        Names prototyped;
        for (const std::size_t token : prototypeNames(program_)) {
            prototyped.emplace(program_.tokens[token].text);
        }
        for (const Node* node : program_.nodes) {
            if (node->kind == Node::Kind::Declaration && !node->children.empty() &&
                std::ranges::all_of(node->children,
                                    [&](const Node* one) { return mayLower(*one->variable); })) {
                qualify((*node)[0].first, (*node)[0].variable);
            } else if (node->kind == Node::Kind::Definition && !prototyped.contains(node->function->name)) {
                qualify(node->function->nameToken, node->function);
                for (const Variable* parameter : node->function->parameters) {
                    qualify(parameter->token, parameter);
                }
            }
        }
        qualifyMembers();
    }

private:
    [[nodiscard]] bool mayLower(const Variable& variable) const {
        return !highp_.contains(&variable) && (variable.storage == Variable::Storage::Local ||
                                               variable.storage == Variable::Storage::Global);
    }

    // Only of the structs that no uniform holds, since those must match the vertex shader's.
    void qualifyMembers() {
        std::set<const Structure*> ofUniforms;
        for (const Variable& variable : program_.variables) {
            if (variable.storage == Variable::Storage::Uniform) {
                ofUniforms.insert(variable.type.structure);
            }
        }
        std::map<const char*, Place> members;
        for (const Structure& structure : program_.structures) {
            for (const Structure::Member& member : structure.members) {
                if (!ofUniforms.contains(&structure)) {
                    members[member.name.data()] = &member;
                }
            }
        }
        for (std::size_t token = program_.firstToken; token + 1 < program_.tokens.size(); ++token) {
            const auto member = members.find(program_.tokens[token].text.data());
            if (member != members.end() && program_.tokens[token + 1].text == ";") {
                qualify(token, member->second);
            }
        }
    }

    // A precision that the author chose stays.
    void qualify(std::size_t nameToken, Place place) {
        static const Names precisions = wordsIn("highp mediump lowp");
        const std::string_view keyword = program_.tokens[nameToken - 1].text;
        const std::optional<Type> type = builtInType(keyword);
        if (type && type->isFloating() && !highp_.contains(place) &&
            !precisions.contains(program_.tokens[nameToken - 2].text)) {
            edits_.replaceToken(nameToken - 1, fmt::format("mediump {}", keyword));
        }
    }

    const Program& program_;
    Places highp_;
    Emitter& edits_;
};

}  // namespace

std::string withMediump(std::string_view stage, const PrecisionHints& hints) {
    return editedStage(stage, [&](const Program& program, Emitter& edits) {
        // Code that did not parse could use any value.
        if (const Function* main = program.findFunction("main"); main != nullptr && !program.fault) {
            MediumpWriter(program, placesThatNeedHighp(Dataflow(program, *main), hints), edits).write();
        }
    });
}

std::string withHighpUniforms(std::string_view stage, const Names& names) {
    return editedStage(stage, [&](const Program& program, Emitter& edits) {
        const auto isNamed = [&](const Node* declarator) {
            const Type::Base base = declarator->type.base;
            return declarator->variable->storage == Variable::Storage::Uniform && base >= Type::Base::Int &&
                   base <= Type::Base::Float && names.contains(declarator->text);
        };
        for (const Node* declaration : program.declarations) {
            if (declaration->kind != Node::Kind::Declaration ||
                std::ranges::none_of(declaration->children, isNamed)) {
                continue;
            }
            for (std::size_t token = declaration->first; token < (*declaration)[0].first; ++token) {
                const std::string_view word = program.tokens[token].text;
                if (word == "uniform" || word == "highp" || word == "mediump" || word == "lowp") {
                    edits.replaceToken(token, word == "uniform" ? "uniform highp" : "");
                }
            }
        }
    });
}

}  // namespace shadelab::glsl
