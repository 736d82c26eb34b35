#pragma once

#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

/// Changes to a program's text, placed by its nodes. Lines stay where they are, as long as no new text has a
/// line end. What is put round one node later goes outside what was put there earlier.
class TreeEdits {
public:
    explicit TreeEdits(const Program& program) : program_(program) {}

    void wrap(const Node& node, std::string before, std::string after);

    /// The same for a statement. It gets braces if it stands alone after an if or a loop.
    void surround(const Node& statement, const std::string& before, const std::string& after);

    /// Has the statements run first in a block, or before any other statement.
    void runFirst(const Node& statement, const std::string& statements);

    /// Has them run last in a block, or after any other statement.
    void runLast(const Node& statement, const std::string& statements);

    void replaceToken(std::size_t token, std::string text) { changes_[token].replacement = std::move(text); }
    void eraseTokens(std::size_t first, std::size_t end);
    void appendToToken(std::size_t token, std::string text);

    [[nodiscard]] std::string result() const;

    /// Only that of one node.
    [[nodiscard]] std::string result(const Node& node) const;

private:
    [[nodiscard]] std::string edited(std::size_t begin, std::size_t end) const;

    /// Text beside a token, and the index of the node that it belongs to.
    using Pieces = std::multimap<std::size_t, std::string>;

    struct Change {
        Pieces before;
        std::optional<std::string> replacement;
        Pieces after;
    };

    const Program& program_;
    std::map<std::size_t, Change> changes_;
};

/// A node's tokens on one line, without comments.
std::string spellingOf(const Program& program, const Node& node);

}  // namespace shadelab::glsl
