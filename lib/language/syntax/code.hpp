#pragma once

#include "language/syntax/tree.hpp"

// New GLSL, built from parts. Each part knows its precedence, so parentheses go just where they are needed.
namespace shadelab::glsl {

/// From the loosest. The binary operators have the levels between Conditional and Unary.
enum class Precedence { Sequence, Assignment, Conditional, Unary = 14, Postfix };

/// An expression, or statements.
struct Code {
    std::string text;
    Precedence precedence = Precedence::Postfix;

    /// In parentheses, if it binds more loosely than this.
    [[nodiscard]] std::string textAt(Precedence least) const {
        return precedence < least ? "(" + text + ")" : text;
    }
};

Precedence precedenceOf(const Node& node);
/// The least that an expression needs to take the node's place.
Precedence precedenceAround(const Node& node);

Code literal(const Type& type, const std::vector<double>& components);
Code binary(const Code& left, std::string_view symbol, const Code& right);
Code conditional(const Code& test, const Code& whenTrue, const Code& whenFalse);
/// Also a constructor.
Code call(std::string_view function, const std::vector<Code>& arguments);

}  // namespace shadelab::glsl
