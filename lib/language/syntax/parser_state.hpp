#pragma once

#include <unordered_map>

#include "language/syntax/tree.hpp"

// What the parsers of expressions and of statements share. Whatever cannot go on throws Program::Fault.
namespace shadelab::glsl {

class ParserState {
public:
    /// Cuts the program's texts into tokens.
    explicit ParserState(Program& into);

    Program& program;
    std::size_t at = 0;  ///< The next token.
    const Function* function = nullptr;
    bool needsConstant = false;
    std::unordered_map<std::string_view, std::vector<Function*>> overloads;

    /// Empty past the end.
    [[nodiscard]] std::string_view peek(std::size_t ahead = 0) const;
    [[nodiscard]] bool isWord(std::size_t ahead = 0) const;
    bool take(std::string_view text);
    void expect(std::string_view text);
    std::string_view takeName();
    [[noreturn]] void fail(std::string cause) const;
    /// The token that closes the bracket at this one, or else the last token.
    [[nodiscard]] std::size_t closerOf(std::size_t token) const { return closers_[token]; }

    /// Adds a node that ends with the last token taken.
    Node& add(Node node);

    /// The type that the next word names, if it names one here.
    [[nodiscard]] std::optional<Type> typeAhead() const;
    [[nodiscard]] const Variable* findVariable(std::string_view name) const;
    void declare(const Variable& variable);
    void declare(const Structure& structure);

    /// A level of nesting, and the scope of the names that are declared while it lasts.
    class Scope {
    public:
        explicit Scope(ParserState& state);
        ~Scope();
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;

    private:
        ParserState& state_;
        std::size_t names_;
    };

private:
    struct Symbol {
        const Variable* variable = nullptr;
        const Structure* structure = nullptr;
    };

    [[nodiscard]] Symbol symbolFor(std::string_view name) const;

    std::vector<std::size_t> closers_;
    std::unordered_map<std::string_view, std::vector<Symbol>> symbols_;
    std::vector<std::string_view> declared_;
    int depth_ = 0;
};

/// With commas, or up to the first one.
const Node& parseExpression(ParserState& state);
const Node& parseAssignment(ParserState& state);

/// The same, for an expression that must be a constant one.
const Node& parseConstant(ParserState& state);

/// What follows the = of a declaration, which may be a list in braces.
const Node& parseInitializer(ParserState& state, const Type& type, bool isConstant);

/// Makes the type an array if brackets come next.
void parseArraySize(ParserState& state, Type& type);

/// Fails unless the node's value converts to the type.
void requireType(const ParserState& state, const Node& node, const Type& wanted);

}  // namespace shadelab::glsl
