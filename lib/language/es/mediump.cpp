// A half float has 11 bits and ends at 65504, and GLSL ES computes at the highest precision of an operation's
// operands. Assignments and calls make a graph of the places that hold values, and three searches of it find
// the places that must stay highp:
//
// - forward from positions and time, until a function such as normalize() or clamp() bounds the value;
// - backward from whatever magnifies a small error: fract() and sin() as in a hash, a texture coordinate, a
//   derivative, a comparison such as ends a ray march, or normalize(), which is often given small
//   differences;
// - backward, within one function, from a divisor or a guard such as max(x, 1e-9), which could round to zero.
#include "language/es/mediump.hpp"

#include <fmt/core.h>

#include <cmath>

#include "language/es/stage_edits.hpp"

namespace shadelab::glsl {
namespace {

/// A Variable, a Structure::Member, or a Function for its result.
using Place = const void*;
using Places = std::set<Place>;
using FlowGraph = std::map<Place, Places>;

/// Stands for every number that a half float cannot hold.
constexpr Place kOutOfRange = nullptr;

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

/// Adds the places whose values make up an expression's, or only those that can make it large.
void addSources(const Node& node, bool ofMagnitude, Places& places) {
    if (node.type.base != Type::Base::Float && node.type.base != Type::Base::Sampler) {
        // An integer may be a frame's number or a hash. A struct's members are places of their own.
        if (node.type.isNumeric() && node.type.base != Type::Base::Bool &&
            (!node.value || isOutOfRange(node))) {
            places.insert(kOutOfRange);
        }
    } else if (node.kind == Node::Kind::Name) {
        places.insert(node.variable);
    } else if (node.kind == Node::Kind::Member && node[0].type.structure != nullptr) {
        places.insert(
            &*std::ranges::find(node[0].type.structure->members, node.text, &Structure::Member::name));
    } else if (node.kind == Node::Kind::Call && node.function->origin != Function::Origin::BuiltIn) {
        places.insert(node.function);
    } else if (node.kind == Node::Kind::Index || isLookup(node)) {
        addSources(node[0], ofMagnitude, places);
    } else if (isOutOfRange(node)) {
        if (node.parent == nullptr || !isGuard(*node.parent)) {
            places.insert(kOutOfRange);
        }
    } else if (!ofMagnitude || !boundsItsResult(node)) {
        for (const Node* child : node.children) {
            addSources(*child, ofMagnitude, places);
        }
    }
}

Places sourcesOf(const Node& node, bool ofMagnitude = false) {
    Places places;
    addSources(node, ofMagnitude, places);
    return places;
}

class PrecisionAnalysis {
public:
    PrecisionAnalysis(const Program& program, const PrecisionHints& hints) {
        const auto classify = [&](Place place, std::string_view name) {
            if (hints.large.contains(name)) {
                large_.insert(place);
            } else if (hints.bounded.contains(name)) {
                bounded_.insert(place);
            }
        };
        for (const Variable& variable : program.variables) {
            if (variable.storage == Variable::Storage::Local) {
                locals_.insert(&variable);
            } else if (variable.storage != Variable::Storage::Parameter) {
                classify(&variable, variable.name);
            }
        }
        for (const Structure& structure : program.structures) {
            for (const Structure::Member& member : structure.members) {
                classify(&member, fmt::format("{}.{}", structure.name, member.name));
            }
        }
        for (const Node* node : program.nodes) {
            addFlows(*node);
            addDemands(*node);
        }
    }

    [[nodiscard]] Places placesThatNeedHighp() const {
        Places found = reached(large_, enlarges_);
        found.merge(reached(magnified_, madeFrom_));
        found.merge(reached(divisors_, madeFrom_, &locals_));
        return found;
    }

private:
    void flow(const Places& targets, const Places& sources, const Places& sourcesOfMagnitude) {
        for (const Place target : targets) {
            madeFrom_[target].insert(sources.begin(), sources.end());
            for (const Place source : sourcesOfMagnitude) {
                enlarges_[source].insert(target);
            }
        }
    }

    void flow(const Places& targets, const Node& value) {
        flow(targets, sourcesOf(value), sourcesOf(value, true));
    }

    void addFlows(const Node& node) {
        if (node.kind == Node::Kind::Assign && node.type.base == Type::Base::Float) {
            flow(sourcesOf(node[0]), node[1]);
        }
        for (std::size_t index = 0; index < node.children.size(); ++index) {
            if (node.kind == Node::Kind::Declarator) {
                flow({node.variable}, node[index]);
            } else if (node.kind == Node::Kind::Return) {
                flow({node.owner}, node[index]);
            } else if (node.kind == Node::Kind::Construct && node.type.structure != nullptr &&
                       node.type.length == 0) {
                flow({&node.type.structure->members[index]}, node[index]);
            } else if (node.kind == Node::Kind::Call && node.function->origin == Function::Origin::User) {
                const Variable* parameter = node.function->parameters[index];
                if (parameter->passesIn) {
                    flow({parameter}, node[index]);
                }
                if (parameter->passesOut && parameter->type.base == Type::Base::Float) {
                    flow(sourcesOf(node[index]), {parameter}, {parameter});
                }
            }
        }
    }

    void addDemands(const Node& node) {
        const bool guards = isGuard(node) && std::ranges::any_of(node.children, [](const Node* argument) {
                                return isOutOfRange(*argument);
                            });
        for (const Node* child : node.children) {
            const bool divides =
                (node.text == "/" || node.text == "/=") && child == node.children.back() && !child->value;
            if (magnifiesError(node)) {
                addSources(*child, false, magnified_);
            } else if (guards || divides || (node.kind == Node::Kind::Call && node.text == "inversesqrt")) {
                addSources(*child, false, divisors_);
            }
        }
    }

    // Goes on only from places in `through`, if that is given.
    [[nodiscard]] Places reached(const Places& starts, const FlowGraph& graph,
                                 const Places* through = nullptr) const {
        Places found;
        std::vector<Place> open(starts.begin(), starts.end());
        while (!open.empty()) {
            const Place place = open.back();
            open.pop_back();
            if (!bounded_.contains(place) && found.insert(place).second && graph.contains(place) &&
                (through == nullptr || through->contains(place))) {
                open.insert(open.end(), graph.at(place).begin(), graph.at(place).end());
            }
        }
        return found;
    }

    FlowGraph madeFrom_;
    FlowGraph enlarges_;
    Places large_ = {kOutOfRange};
    Places bounded_;
    Places locals_;
    Places magnified_;
    Places divisors_;
};

class MediumpWriter {
public:
    MediumpWriter(const Program& program, Places highp, TreeEdits& edits)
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
    TreeEdits& edits_;
};

}  // namespace

std::string withMediump(std::string_view stage, const PrecisionHints& hints) {
    return editedStage(stage, [&](const Program& program, TreeEdits& edits) {
        // Code that did not parse could use any value.
        if (!program.fault) {
            MediumpWriter(program, PrecisionAnalysis(program, hints).placesThatNeedHighp(), edits).write();
        }
    });
}

}  // namespace shadelab::glsl
