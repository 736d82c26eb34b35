#include "language/syntax/tree_edits.hpp"

namespace shadelab::glsl {

void TreeEdits::wrap(const Node& node, std::string before, std::string after) {
    changes_[node.first].before.emplace(node.index, std::move(before));
    changes_[node.last].after.emplace(node.index, std::move(after));
}

void TreeEdits::surround(const Node& statement, const std::string& before, const std::string& after) {
    const bool isAlone = statement.parent->kind != Node::Kind::Block;
    wrap(statement, (isAlone ? "{ " : "") + before + " ", " " + after + (isAlone ? " }" : ""));
}

void TreeEdits::runFirst(const Node& statement, const std::string& statements) {
    if (statement.kind == Node::Kind::Block) {
        appendToToken(statement.first, " " + statements);
    } else {
        surround(statement, statements, "");
    }
}

void TreeEdits::runLast(const Node& statement, const std::string& statements) {
    if (statement.kind == Node::Kind::Block) {
        changes_[statement.last].before.emplace(0, statements + " ");
    } else {
        surround(statement, "", statements);
    }
}

void TreeEdits::eraseTokens(std::size_t first, std::size_t end) {
    for (std::size_t token = first; token < end; ++token) {
        replaceToken(token, "");
    }
}

void TreeEdits::appendToToken(std::size_t token, std::string text) {
    changes_[token].after.emplace(0, std::move(text));
}

std::string TreeEdits::result() const {
    return edited(0, program_.text.size());
}

std::string TreeEdits::result(const Node& node) const {
    return edited(program_.offsetOf(node.first),
                  program_.offsetOf(node.last) + program_.tokens[node.last].text.size());
}

std::string TreeEdits::edited(std::size_t begin, std::size_t end) const {
    std::string edited;
    std::size_t copied = begin;
    for (const auto& [token, change] : changes_) {
        if (program_.offsetOf(token) < begin || program_.offsetOf(token) >= end) {
            continue;
        }
        const std::string_view text = program_.tokens[token].text;
        edited.append(program_.text, copied, program_.offsetOf(token) - copied);
        // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile std::views::reverse.
        for (auto piece = change.before.rbegin(); piece != change.before.rend(); ++piece) {
            edited += piece->second;
        }
        edited += change.replacement ? std::string_view(*change.replacement) : text;
        for (const auto& [node, piece] : change.after) {
            edited += piece;
        }
        copied = program_.offsetOf(token) + text.size();
    }
    return edited.append(program_.text, copied, end - copied);
}

std::string spellingOf(const Program& program, const Node& node) {
    std::string text;
    for (std::size_t token = node.first; token <= node.last; ++token) {
        const std::string_view word = program.tokens[token].text;
        const bool touches =
            token == node.first ||
            program.tokens[token - 1].text.data() + program.tokens[token - 1].text.size() == word.data();
        text.append(touches ? "" : " ").append(word);
    }
    return text;
}

}  // namespace shadelab::glsl
