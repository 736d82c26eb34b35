// A scalar, vector or matrix gets an initializer. Arrays and structs get statements after their declaration,
// so no array's size need be known.
#include <fmt/core.h>

#include "language/analysis/loops.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab::glsl {
namespace {

class VariableZeroer {
public:
    explicit VariableZeroer(Emitter& edits) : edits_(edits) {}

    /// Returns the statements that its arrays and structs need.
    std::string zeroDeclared(const Node& declaration) {
        std::string statements;
        for (const Node* declarator : declaration.children) {
            const Variable& variable = *declarator->variable;
            if (!declarator->children.empty() || variable.storage == Variable::Storage::Uniform ||
                variable.name.starts_with("gl_")) {
                continue;
            }
            if (variable.type.isNumeric()) {
                edits_.appendToToken(declarator->last, fmt::format(" = {}(0)", typeName(variable.type)));
            } else {
                statements += zeroing(std::string(variable.name), variable.type, 0);
            }
        }
        return statements;
    }

    void zeroResults(const Function& function) {
        const Node& body = (*function.definition)[0];
        for (const Variable* parameter : function.parameters) {
            if (!parameter->passesIn && !parameter->name.empty()) {
                edits_.appendToToken(body.first, zeroing(std::string(parameter->name), parameter->type, 0));
            }
        }
        if (function.result.isNumeric() &&
            (body.children.empty() || body.children.back()->kind != Node::Kind::Return)) {
            edits_.runLast(body, fmt::format(" return {}(0);", typeName(function.result)));
        }
    }

private:
    std::string zeroing(const std::string& variable, const Type& type, int depth) {
        // Structs of structs can multiply without end. No driver would hold what lies past this limit.
        constexpr int kMostStatements = 200'000;
        if (++statementsMade_ > kMostStatements || type.base == Type::Base::Sampler) {
            return "";
        }
        // A loop that is not unrolled keeps the whole array in memory, and the shader would be several times
        // as slow as in its host.
        constexpr int kMostWrittenOut = 256;
        if (depth == 0 && type.length > kMostUnrolledIterations && type.length <= kMostWrittenOut) {
            std::string statements;
            for (int index = 0; index < type.length; ++index) {
                statements += zeroing(fmt::format("{}[{}]", variable, index), type.element(), depth + 1);
            }
            return statements;
        }
        if (type.length != 0) {
            const std::string index = fmt::format("shadelab_i{}", depth);
            return fmt::format(" for (int {0} = 0; {0} < {1}.length(); ++{0}) {{{2} }}", index, variable,
                               zeroing(variable + '[' + index + ']', type.element(), depth + 1));
        }
        if (type.structure == nullptr) {
            return fmt::format(" {} = {}(0);", variable, typeName(type));
        }
        std::string statements;
        for (const Structure::Member& member : type.structure->members) {
            statements += zeroing(fmt::format("{}.{}", variable, member.name), member.type, depth + 1);
        }
        return statements;
    }

    Emitter& edits_;
    int statementsMade_ = 0;
};

}  // namespace

std::string zeroVariables(const Program& program, Emitter& edits) {
    VariableZeroer zeroer(edits);
    std::string startup;
    for (const Node* declaration : program.declarations) {
        if (declaration->kind == Node::Kind::Declaration) {
            startup += zeroer.zeroDeclared(*declaration);
        } else if (declaration->kind == Node::Kind::Definition) {
            zeroer.zeroResults(*declaration->function);
            for (const Node* node : program.subtree(*declaration)) {
                const std::string statements =
                    node->kind == Node::Kind::Declaration ? zeroer.zeroDeclared(*node) : "";
                if (!statements.empty() && node->parent->kind == Node::Kind::Block) {
                    edits.appendToToken(node->last, statements);
                }
            }
        }
    }
    return startup;
}

}  // namespace shadelab::glsl
