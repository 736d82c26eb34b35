#pragma once

#include <deque>
#include <map>
#include <optional>
#include <span>
#include <unordered_map>

#include "language/lexer.hpp"

namespace shadelab::glsl {

struct Macro {
    std::optional<std::vector<std::string_view>> parameters;  ///< Nothing for one that takes no brackets.
    TokenList body;
};

/// Expands macros as the C preprocessor does, within limits on size and nesting. Throws SourceFault.
class MacroExpander {
public:
    /// Each token that a macro makes gets the line of the macro's name. In a condition, `defined` is read.
    TokenList expand(std::span<const PreprocessingToken> tokens, bool isCondition = false, int depth = 0);

    std::unordered_map<std::string_view, Macro> macros;

private:
    /// The next of the pending tokens, of which the last comes first. Null at their end.
    const PreprocessingToken* peek(TokenList& pending);
    PreprocessingToken readDefined(const PreprocessingToken& keyword, TokenList& pending);
    /// Extends the use of the name to the end of the call.
    std::vector<TokenList> readArguments(PreprocessingToken& name, const Macro& macro, TokenList& pending);
    TokenList substitute(const Macro& macro, const std::vector<TokenList>& arguments, int depth);
    void paste(PreprocessingToken& left, const PreprocessingToken& right);
    void spend(std::size_t tokens, int line);

    std::map<std::string_view, bool> isExpanding_;
    std::deque<std::string> pasted_;
    std::size_t spent_ = 0;
};

/// The value of an #if's expression, after its macros were expanded. Throws SourceFault.
bool conditionHolds(std::span<const PreprocessingToken> tokens, int line);

}  // namespace shadelab::glsl
