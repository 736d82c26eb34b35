#pragma once

#include "language/syntax/code.hpp"

namespace shadelab::glsl {

/// Changes code by its nodes, and keeps all else as it was written. What is put round one node later goes
/// outside what was put there earlier.
class Emitter {
public:
    /// Writes the program's own text. Its lines stay where they are, unless new text has a line end.
    explicit Emitter(const Program& program);

    /// Writes the texts that the user wrote, with their comments and macros. Nodes are placed in them by
    /// over(). The first `sharedTexts` come before each of the others.
    Emitter(std::vector<std::string_view> texts, std::size_t sharedTexts);

    /// Makes changes to the same texts by the nodes of a program that was made from them. `inMacro` is for
    /// text that stands for several nodes, whose surroundings may differ.
    [[nodiscard]] Emitter over(const Program& program, const UserSource& source, bool inMacro = false) const;

    /// Starts from the changes so far, and keeps further ones to itself. Declarations are still shared.
    [[nodiscard]] Emitter branch() const;

    /// With the changes so far.
    [[nodiscard]] Code code(const Node& node) const;
    [[nodiscard]] std::string result(int text = 0) const;
    [[nodiscard]] bool hasChangesIn(const Node& node) const;

    /// Later changes within the node are lost. A statement that becomes nothing is left as a comment.
    void replace(const Node& node, const Code& code);
    void wrap(const Node& node, const std::string& before, const std::string& after);
    /// The same for a statement. It gets braces if it stands alone after an if or a loop.
    void surround(const Node& statement, const std::string& before, const std::string& after);
    /// Has the statements run first in a block, or before any other statement.
    void runFirst(const Node& statement, const std::string& statements);
    /// Has them run last in a block, or after any other statement. They see the variables in `reads`, even if
    /// the block declares others of the same names.
    void runLast(const Node& statement, const std::string& statements, const Variables& reads = {});
    /// Has them run after a statement.
    void runAfter(const Node& statement, const std::string& statements);

    void replaceToken(std::size_t token, std::string text);
    void eraseTokens(std::size_t first, std::size_t end);
    void appendToToken(std::size_t token, const std::string& text);

    /// Puts declarations before a function and its comment, unless it can see the same ones already.
    void declareBefore(const Function& function, const std::string& declarations);
    void declareAfter(const Function& function, const std::string& declarations);
    /// Has the entry point first set a global to the value of `origin`. Such values are computed in the order
    /// of their nodes, in which each comes after all that it reads or calls.
    void initializeIn(const Function& entry, const Node& origin, const std::string& statement);

    /// The stem, or the nearest name that the code does not hold.
    [[nodiscard]] std::string unusedName(std::string_view stem) const;
    /// The same, but never the same twice.
    std::string newName(std::string_view stem);

private:
    struct Change {
        std::string before;
        std::optional<std::string> replacement;
        std::string after;
        std::optional<Precedence> precedence;
    };
    /// Each range comes before those within it. An empty one lies outside those that start or end at it.
    struct OuterFirst {
        bool operator()(const TextRange& a, const TextRange& b) const;
    };
    using Changes = std::map<TextRange, Change, OuterFirst>;
    struct Output;

    [[nodiscard]] TextRange rangeOf(const Node& node) const;
    [[nodiscard]] TextRange rangeOf(std::size_t token) const;
    [[nodiscard]] std::string_view original(const TextRange& range) const;
    [[nodiscard]] std::string_view lineBefore(const TextRange& range) const;
    /// What follows a statement on its last line, if it has its lines to itself but for a comment.
    [[nodiscard]] std::optional<std::string_view> restOfOwnLine(const TextRange& range) const;
    [[nodiscard]] std::string render(const Changes& changes, const TextRange& range) const;
    [[nodiscard]] std::string renderFrom(const Changes& changes, Changes::const_iterator change,
                                         const TextRange& range) const;
    [[nodiscard]] std::string fitToLines(const std::string& declarations) const;

    const Program* program_ = nullptr;
    const UserSource* source_ = nullptr;  ///< Null when writing the program's own text.
    bool inMacro_ = false;
    std::shared_ptr<Output> output_;
    std::shared_ptr<Changes> changes_ = std::make_shared<Changes>();
};

/// A node's tokens on one line, without comments.
std::string spellingOf(const Program& program, const Node& node);

}  // namespace shadelab::glsl
