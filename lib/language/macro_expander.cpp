// Tokens wait on a stack. A macro's name is replaced there by its body and a marker, and the macro stays
// switched off until that marker comes up, which is what stops it from expanding inside itself.
#include "language/macro_expander.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/limits.hpp"

namespace shadelab::glsl {

const PreprocessingToken* MacroExpander::peek(TokenList& pending) {
    for (; !pending.empty() && pending.back().endsMacro; pending.pop_back()) {
        isExpanding_[pending.back().text] = false;
    }
    return pending.empty() ? nullptr : &pending.back();
}

void MacroExpander::spend(std::size_t tokens, int line) {
    spent_ += tokens;
    if (spent_ > limits::kMacroTokens) {
        throw SourceFault{
            line, fmt::format("macros expand to more than the limit of {} tokens", limits::kMacroTokens)};
    }
}

TokenList MacroExpander::expand(std::span<const PreprocessingToken> tokens, bool isCondition, int depth) {
    TokenList pending(tokens.rbegin(), tokens.rend());
    TokenList result;
    while (peek(pending) != nullptr) {
        PreprocessingToken token = pending.back();
        pending.pop_back();
        const auto macro =
            token.neverExpands || token.kind == Token::Kind::Symbol ? macros.end() : macros.find(token.text);
        if (macro == macros.end()) {
            result.push_back(isCondition && token.text == "defined" ? readDefined(token, pending) : token);
            continue;
        }
        token.neverExpands = isExpanding_[token.text];
        const bool isCall = macro->second.parameters.has_value();
        if (token.neverExpands || (isCall && (peek(pending) == nullptr || pending.back().text != "("))) {
            result.push_back(token);
            continue;
        }
        if (depth > limits::kNestingDepth) {
            throw SourceFault{token.line,
                              fmt::format("macros nest deeper than the limit of {}", limits::kNestingDepth)};
        }
        const std::vector<TokenList> arguments =
            isCall ? readArguments(token, macro->second, pending) : std::vector<TokenList>();
        TokenList body = substitute(macro->second, arguments, depth);
        spend(body.size() + 1, token.line);
        for (PreprocessingToken& made : body) {
            made.line = token.line;
            made.use = token.use;
            made.followsSpace = &made == body.data() ? token.followsSpace : made.followsSpace;
        }
        isExpanding_[token.text] = true;
        pending.push_back({.text = token.text, .endsMacro = true});
        pending.insert(pending.end(), body.rbegin(), body.rend());
    }
    return result;
}

PreprocessingToken MacroExpander::readDefined(const PreprocessingToken& keyword, TokenList& pending) {
    const auto take = [&] {
        if (peek(pending) == nullptr) {
            throw SourceFault{keyword.line, "defined needs the name of a macro"};
        }
        const std::string_view text = pending.back().text;
        pending.pop_back();
        return text;
    };
    std::string_view name = take();
    if (name == "(") {
        name = take();
        if (take() != ")") {
            throw SourceFault{keyword.line, "defined takes one name"};
        }
    }
    return {Token::Kind::Number, macros.contains(name) ? "1" : "0", keyword.line};
}

std::vector<TokenList> MacroExpander::readArguments(PreprocessingToken& name, const Macro& macro,
                                                    TokenList& pending) {
    std::vector<TokenList> arguments(1);
    pending.pop_back();
    for (int depth = 0;; pending.pop_back()) {
        if (peek(pending) == nullptr) {
            throw SourceFault{name.line, fmt::format("the call of the macro {} is never closed", name.text)};
        }
        spend(1, name.line);
        PreprocessingToken token = pending.back();
        depth += token.text == "(" ? 1 : token.text == ")" ? -1 : 0;
        if (depth < 0) {
            break;
        }
        if (depth == 0 && token.text == ",") {
            arguments.emplace_back();
        } else {
            token.neverExpands =
                token.neverExpands || (macros.contains(token.text) && isExpanding_[token.text]);
            arguments.back().push_back(token);
        }
    }
    name.use.end = std::max(name.use.end, pending.back().use.end);
    pending.pop_back();
    const std::size_t wanted = macro.parameters->size();
    if (arguments.size() != wanted && (wanted > 0 || arguments.size() > 1 || !arguments[0].empty())) {
        throw SourceFault{name.line, fmt::format("the macro {} takes {} argument{}, not {}", name.text,
                                                 wanted, wanted == 1 ? "" : "s", arguments.size())};
    }
    return arguments;
}

TokenList MacroExpander::substitute(const Macro& macro, const std::vector<TokenList>& arguments, int depth) {
    const std::span<const std::string_view> parameters =
        macro.parameters ? *macro.parameters : std::span<const std::string_view>();
    std::vector<std::optional<TokenList>> expanded(arguments.size());
    TokenList result;
    std::size_t operandStart = 0;
    for (std::size_t at = 0; at < macro.body.size(); ++at) {
        const PreprocessingToken& token = macro.body[at];
        if (token.text == "##") {
            continue;
        }
        const bool followsPaste = at > 0 && macro.body[at - 1].text == "##";
        const bool isPasted = followsPaste || (at + 1 < macro.body.size() && macro.body[at + 1].text == "##");
        const auto index = static_cast<std::size_t>(
            std::find(parameters.begin(), parameters.end(), token.text) - parameters.begin());
        std::span<const PreprocessingToken> piece(&token, 1);
        if (index < parameters.size() && isPasted) {
            piece = arguments[index];
        } else if (index < parameters.size()) {
            if (!expanded[index]) {
                expanded[index] = expand(arguments[index], false, depth + 1);
            }
            piece = *expanded[index];
        }
        spend(piece.size(), token.line);
        operandStart = followsPaste ? operandStart : result.size();
        if (followsPaste && result.size() > operandStart && !piece.empty()) {
            paste(result.back(), piece.front());
            result.insert(result.end(), piece.begin() + 1, piece.end());
        } else if (!piece.empty()) {
            result.insert(result.end(), piece.begin(), piece.end())->followsSpace = token.followsSpace;
        }
    }
    return result;
}

void MacroExpander::paste(PreprocessingToken& left, const PreprocessingToken& right) {
    spend(left.text.size() + right.text.size(), left.line);
    left.text = pasted_.emplace_back(std::string(left.text).append(right.text));
    left.neverExpands = false;
    left.spelling = {};
}

}  // namespace shadelab::glsl
