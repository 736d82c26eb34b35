#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// GLSL as tokens, to rename things and to drop what is unused. It works on the lab's templates, and on text
// that the parser of syntax/ cannot read.
namespace shadelab::glsl {

struct Token {
    enum class Kind { Word, Number, Symbol };

    Kind kind = Kind::Symbol;
    std::string_view text;  ///< Points into the source.
    bool isMember = false;  ///< A word after a dot.
    bool inDirective = false;
};

/// The word, number or single character that starts at `at`.
Token tokenAt(std::string_view source, std::size_t at);
/// The end of the comment that starts at `at`, or `at` if none does.
std::size_t skipComment(std::string_view source, std::size_t at);
/// 1 for an opening bracket of any kind, -1 for a closing one, and otherwise 0.
int nesting(std::string_view symbol);

/// Leaves out comments and white space.
std::vector<Token> tokenize(std::string_view source);

/// The same text with each comment turned to spaces, so offsets and lines stay.
std::string withoutComments(std::string_view source);

/// A function, struct, block or variable at file scope.
struct Declaration {
    std::vector<Token> tokens;            ///< Without directives.
    std::vector<std::string_view> names;  ///< What it brings into scope.
};

std::vector<Declaration> declarationsIn(std::string_view source);

using Names = std::set<std::string, std::less<>>;
using Renames = std::map<std::string, std::string, std::less<>>;

/// The names of all of declarationsIn(), which finds most of them also in code that does not parse.
Names namesDeclaredIn(std::string_view source);

/// Every word in the source but those after a dot.
Names wordsIn(std::string_view source);
/// Every word after a dot, unless it is only assigned to.
Names membersReadIn(std::string_view source);

/// Replaces whole words, leaving the members of structs as they are.
std::string renamed(std::string_view source, const Renames& renames);

/// Replaces each call of a one-argument function by its argument, which must not need the parentheses.
std::string withoutCalls(std::string_view source, std::string_view function);

/// Keeps the declarations that `needed` names and all that those use, each with the comments before it.
/// Adds every word that it keeps to `needed`.
std::string keepNeeded(std::string_view source, Names& needed);

/// Removes each statement that assigns to a variable or ".member" in `unread`, or that declares a local
/// variable which is never used. Such statements must have their lines to themselves, and no side effects.
std::string withoutDeadStores(std::string_view source, const Names& unread);

}  // namespace shadelab::glsl
