#include "language/syntax/code.hpp"

#include <fmt/core.h>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "language/syntax/built_ins.hpp"

namespace shadelab::glsl {
namespace {

/// Binary operators group from the left, so a right operand needs one level more.
Precedence precedenceOfOperand(std::string_view symbol, bool isRight) {
    return static_cast<Precedence>(static_cast<int>(Precedence::Conditional) + precedenceOf(symbol) +
                                   (isRight ? 1 : 0));
}

}  // namespace

Precedence precedenceOf(const Node& node) {
    switch (node.kind) {
        case Node::Kind::Sequence:
            return Precedence::Sequence;
        case Node::Kind::Assign:
            return Precedence::Assignment;
        case Node::Kind::Conditional:
            return Precedence::Conditional;
        case Node::Kind::Binary:
            return precedenceOfOperand(node.text, false);
        case Node::Kind::Unary:
        case Node::Kind::Increment:
            return Precedence::Unary;
        default:
            return Precedence::Postfix;
    }
}

Precedence precedenceAround(const Node& node) {
    if (node.parent == nullptr || node.parent->isStatement() || node.parent->kind == Node::Kind::Group) {
        return Precedence::Sequence;
    }
    const bool isFirst = node.parent->children.front() == &node;
    switch (node.parent->kind) {
        case Node::Kind::Binary:
            return precedenceOfOperand(node.parent->text, !isFirst);
        case Node::Kind::Conditional:
            return isFirst ? precedenceOfOperand("||", false) : Precedence::Assignment;
        case Node::Kind::Member:
        case Node::Kind::Index:
        case Node::Kind::Length:
        case Node::Kind::Unary:
        case Node::Kind::Increment:
            return isFirst ? Precedence::Postfix : Precedence::Assignment;
        default:
            return Precedence::Assignment;
    }
}

Code literal(const Type& type, const std::vector<double>& components) {
    std::string text = literalOf(type, components);
    // Beside an operator, a minus sign could run into it: a--1.0.
    const Precedence precedence = text.starts_with('-') ? Precedence::Conditional : Precedence::Postfix;
    return {std::move(text), precedence};
}

Code binary(const Code& left, std::string_view symbol, const Code& right) {
    const Precedence own = precedenceOfOperand(symbol, false);
    return {
        fmt::format("{} {} {}", left.textAt(own), symbol, right.textAt(precedenceOfOperand(symbol, true))),
        own};
}

Code conditional(const Code& test, const Code& whenTrue, const Code& whenFalse) {
    return {fmt::format("{} ? {} : {}", test.textAt(precedenceOfOperand("||", false)),
                        whenTrue.textAt(Precedence::Assignment), whenFalse.textAt(Precedence::Conditional)),
            Precedence::Conditional};
}

Code call(std::string_view function, const std::vector<Code>& arguments) {
    const std::vector<std::string> texts =
        mapped(arguments, [](const Code& argument) { return argument.textAt(Precedence::Assignment); });
    return {fmt::format("{}({})", function, join(texts, ", "))};
}

}  // namespace shadelab::glsl
