#include "language/es/translation.hpp"

#include <fmt/core.h>

#include "language/es/stage_edits.hpp"
#include "language/syntax/built_ins.hpp"

namespace shadelab::glsl {
namespace {

class ConversionWriter {
public:
    explicit ConversionWriter(Emitter& edits) : edits_(edits) {}

    void convertOperands(const Node& node) {
        const bool shifts = node.text.starts_with("<<") || node.text.starts_with(">>");
        if (node.kind == Node::Kind::Binary && !shifts) {
            convert(node[0], node[1].type);
            convert(node[1], node[0].type);
        } else if (node.kind == Node::Kind::Assign && !shifts) {
            convert(node[1], node.type);
        } else if (node.kind == Node::Kind::Conditional) {
            convert(node[1], node.type);
            convert(node[2], node.type);
        } else if (node.kind == Node::Kind::Declarator && !node.children.empty()) {
            convert(node[0], node.type);
        } else if (node.kind == Node::Kind::Return && !node.children.empty()) {
            convert(node[0], node.owner->result);
        } else if (node.kind == Node::Kind::Call || node.kind == Node::Kind::Construct) {
            for (std::size_t index = 0; index < node.children.size(); ++index) {
                convert(node[index], parameterType(node, index));
            }
        }
    }

private:
    // Void where any type will do.
    static Type parameterType(const Node& call, std::size_t index) {
        if (call.kind == Node::Kind::Construct) {
            return call.type.length != 0            ? call.type.element()
                   : call.type.structure != nullptr ? call.type.structure->members[index].type
                                                    : Type();
        }
        if (isLookup(call)) {
            static const Names ofFloats =
                wordsIn("texture textureProj textureLod textureProjLod textureGrad");
            return ofFloats.contains(call.text) ? Type{Type::Base::Float} : Type();
        }
        const Variable& parameter = *call.function->parameters[index];
        return parameter.passesOut ? Type() : parameter.type;
    }

    void convert(const Node& value, const Type& wanted) {
        const Type::Base base = value.type.base;
        if (!value.type.isNumeric() || !wanted.isNumeric() || base == Type::Base::Bool ||
            base >= wanted.base) {
            return;
        }
        const bool isDecimal = value.kind == Node::Kind::Literal &&
                               value.text.find_first_not_of("0123456789") == std::string_view::npos &&
                               (value.text == "0" || !value.text.starts_with('0'));
        if (isDecimal) {
            edits_.appendToToken(value.first, wanted.base == Type::Base::Float ? ".0" : "u");
        } else if (value.kind == Node::Kind::Sequence) {
            edits_.wrap(value, typeName({wanted.base, value.type.rows}) + "((", "))");
        } else {
            edits_.wrap(value, typeName({wanted.base, value.type.rows}) + "(", ")");
        }
    }

    Emitter& edits_;
};

void renameWhatEsReserves(const Program& program, Emitter& edits) {
    static const Names reserved =
        wordsIn("coherent restrict readonly writeonly resource atomic_uint patch sample subroutine");
    const auto rename = [&](std::size_t token) {
        edits.replaceToken(token, prefixedName(program.tokens[token].text));
    };
    for (std::size_t token = program.firstToken; token < program.tokens.size(); ++token) {
        if (reserved.contains(program.tokens[token].text)) {
            rename(token);
        }
    }
    std::vector<std::size_t> functionNames = prototypeNames(program);
    for (const Node* node : program.nodes) {
        if (node->function != nullptr && node->function->origin == Function::Origin::User) {
            functionNames.push_back(node->kind == Node::Kind::Call ? node->first : node->function->nameToken);
        }
    }
    for (const std::size_t token : functionNames) {
        if (!builtInFunctions(program.tokens[token].text, {{.base = Type::Base::Sampler}}).empty()) {
            rename(token);
        }
    }
}

// WebGL has no ?: for structs, so a function chooses. It evaluates both values, which only a side effect
// could tell.
void chooseStructsByFunction(const Program& program, Emitter& edits) {
    std::set<const Structure*> haveFunctions;
    for (const Node* declaration : program.declarations) {
        for (const Node* node : program.subtree(*declaration)) {
            if (node->kind != Node::Kind::Conditional || node->type.structure == nullptr ||
                node->type.length != 0) {
                continue;
            }
            if (haveFunctions.insert(node->type.structure).second) {
                edits.wrap(*declaration,
                           fmt::format("{0} shadelab_choose(bool first, {0} a, {0} b) "
                                       "{{ if (first) {{ return a; }} return b; }} ",
                                       typeName(node->type)),
                           "");
            }
            edits.wrap(*node, "shadelab_choose(", ")");
            edits.replaceToken((*node)[0].last + 1, ",");
            edits.replaceToken((*node)[1].last + 1, ",");
        }
    }
}

// Returns the assignment that takes the initializer's place. An array that it sized gets that size.
std::string removeInitializer(const Program& program, const Node& declarator, Emitter& edits) {
    std::string assignment =
        fmt::format("\n    {} = {};", declarator.text, spellingOf(program, declarator[0]));
    edits.eraseTokens(declarator[0].first - 1, declarator.last + 1);
    for (const std::size_t token : {declarator.first - 2, declarator.first + 1}) {
        if (declarator.type.length > 0 && program.tokens[token].text == "[" &&
            program.tokens[token + 1].text == "]") {
            edits.appendToToken(token, std::to_string(declarator.type.length));
        }
    }
    return assignment;
}

void initializeInMain(const Program& program, Emitter& edits) {
    const Function* main = program.findFunction("main");
    const auto varies = [](const Node* declarator) {
        return !declarator->children.empty() && !declarator->isConstant;
    };
    for (const Node* node : program.nodes) {
        if (main == nullptr || node->kind != Node::Kind::Declaration ||
            std::ranges::none_of(node->children, varies)) {
            continue;
        }
        if (program.tokens[node->first].text == "const") {
            edits.replaceToken(node->first, "");
        }
        for (const Node* declarator : node->children) {
            if (declarator->variable->storage == Variable::Storage::Global && !declarator->children.empty()) {
                edits.appendToToken((*main->definition)[0].first,
                                    removeInitializer(program, *declarator, edits));
            }
        }
    }
}

}  // namespace

std::string translatedToEs(std::string_view stage) {
    const std::string converted = editedStage(stage, [](const Program& program, Emitter& edits) {
        ConversionWriter writer(edits);
        for (const Node* declaration : program.declarations) {
            for (const Node* node : program.subtree(*declaration)) {
                writer.convertOperands(*node);
            }
        }
        renameWhatEsReserves(program, edits);
        chooseStructsByFunction(program, edits);
    });
    // Initializers move only once they are translated.
    return editedStage(converted, initializeInMain);
}

}  // namespace shadelab::glsl
