#include "language/syntax/parser_state.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/limits.hpp"

namespace shadelab::glsl {

ParserState::ParserState(Program& into) : program(into) {
    program.tokens = tokenize(program.prelude, true);
    program.firstToken = program.tokens.size();
    const std::vector<Token> tokens = tokenize(program.text, true);
    program.tokens.insert(program.tokens.end(), tokens.begin(), tokens.end());

    closers_.assign(program.tokens.size(), program.tokens.size() - 1);
    std::vector<std::size_t> open;
    for (std::size_t token = 0; token < program.tokens.size(); ++token) {
        const int change = nesting(program.tokens[token].text);
        if (change > 0) {
            open.push_back(token);
        } else if (change < 0 && !open.empty()) {
            closers_[open.back()] = token;
            open.pop_back();
        }
    }
}

std::string_view ParserState::peek(std::size_t ahead) const {
    return at + ahead < program.tokens.size() ? program.tokens[at + ahead].text : "";
}

bool ParserState::isWord(std::size_t ahead) const {
    return at + ahead < program.tokens.size() && program.tokens[at + ahead].kind == Token::Kind::Word;
}

bool ParserState::take(std::string_view text) {
    const bool isNext = peek() == text;
    at += isNext ? 1 : 0;
    return isNext;
}

void ParserState::expect(std::string_view text) {
    if (!take(text)) {
        fail(fmt::format("expected \"{}\", not \"{}\"", text, peek()));
    }
}

std::string_view ParserState::takeName() {
    if (!isWord()) {
        fail(fmt::format("expected a name, not \"{}\"", peek()));
    }
    return program.tokens[at++].text;
}

void ParserState::fail(std::string cause) const {
    throw Program::Fault{std::min(at, program.tokens.size() - 1), std::move(cause)};
}

Node& ParserState::add(Node node) {
    node.last = at - 1;
    node.firstIndex = node.index = program.nodes.size();
    node.owner = function;
    node.mustBeConstant = needsConstant;
    for (const Node* child : node.children) {
        node.firstIndex = std::min(node.firstIndex, child->firstIndex);
        node.height = std::max(node.height, child->height + 1);
    }
    if (node.height > limits::kSyntaxDepth) {
        fail(fmt::format("operations nest deeper than the limit of {}", limits::kSyntaxDepth));
    }
    Node& added = program.nodeStore.emplace_back(std::move(node));
    for (const Node* child : added.children) {
        program.nodeStore[child->index].parent = &added;
    }
    program.nodes.push_back(&added);
    return added;
}

ParserState::Symbol ParserState::symbolFor(std::string_view name) const {
    const auto found = symbols_.find(name);
    return found == symbols_.end() || found->second.empty() ? Symbol() : found->second.back();
}

std::optional<Type> ParserState::typeAhead() const {
    const Symbol symbol = symbolFor(peek());
    if (symbol.structure != nullptr) {
        return Type{.base = Type::Base::Struct, .structure = symbol.structure};
    }
    return symbol.variable == nullptr && isWord() ? builtInType(peek()) : std::nullopt;
}

const Variable* ParserState::findVariable(std::string_view name) const {
    return symbolFor(name).variable;
}

void ParserState::declare(const Variable& variable) {
    symbols_[declared_.emplace_back(variable.name)].push_back({&variable});
}

void ParserState::declare(const Structure& structure) {
    symbols_[declared_.emplace_back(structure.name)].push_back({nullptr, &structure});
}

ParserState::Scope::Scope(ParserState& state) : state_(state), names_(state.declared_.size()) {
    if (state.depth_ == limits::kNestingDepth) {
        state.fail(fmt::format("code nests deeper than the limit of {}", limits::kNestingDepth));
    }
    ++state.depth_;
}

ParserState::Scope::~Scope() {
    for (; state_.declared_.size() > names_; state_.declared_.pop_back()) {
        state_.symbols_.find(state_.declared_.back())->second.pop_back();
    }
    --state_.depth_;
}

}  // namespace shadelab::glsl
