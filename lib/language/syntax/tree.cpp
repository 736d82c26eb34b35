#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

const Function* Program::findFunction(std::string_view name) const {
    const Function* found = nullptr;
    for (const Function& function : functions) {
        found = function.name == name && function.isUsers() ? &function : found;
    }
    return found;
}

std::string faultOf(const Program& program, const UserSource& source) {
    if (!program.fault) {
        return "";
    }
    const std::size_t offset =
        program.fault->token < program.firstToken ? 0 : program.offsetOf(program.fault->token);
    return faultAt(source.lineAt(offset), program.fault->cause);
}

const Node& ungrouped(const Node& node) {
    const Node* inner = &node;
    while (inner->kind == Node::Kind::Group) {
        inner = inner->children.front();
    }
    return *inner;
}

const Variable* rootVariable(const Node& node) {
    const Node* inner = &ungrouped(node);
    while (inner->kind == Node::Kind::Member || inner->kind == Node::Kind::Index) {
        inner = &ungrouped((*inner)[0]);
    }
    return inner->kind == Node::Kind::Name ? inner->variable : nullptr;
}

const Node* enclosing(const Node& node, Node::Kind kind) {
    const Node* outer = node.parent;
    while (outer != nullptr && outer->kind != kind) {
        outer = outer->parent;
    }
    return outer;
}

const Node& statementOf(const Node& node) {
    const Node* outer = &node;
    while (!outer->isStatement() && outer->parent != nullptr) {
        outer = outer->parent;
    }
    return *outer;
}

}  // namespace shadelab::glsl
