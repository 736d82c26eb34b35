#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// GLSL as tokens, to find and rename things also in text that the parser of syntax/ cannot read.
namespace shadelab::glsl {

struct Token {
    enum class Kind { Word, Number, Symbol };

    Kind kind = Kind::Symbol;
    std::string_view text;  ///< Points into the source.
    bool isMember = false;  ///< A word after a dot.
    bool inDirective = false;
};

/// The word, number or symbol that starts at `at`. A symbol is one character, unless operators are joined.
Token tokenAt(std::string_view source, std::size_t at, bool joinsOperators = false);
/// The end of the comment that starts at `at`, or `at` if none does.
std::size_t skipComment(std::string_view source, std::size_t at);
/// 1 for an opening bracket of any kind, -1 for a closing one, and otherwise 0.
int nesting(std::string_view symbol);

/// Leaves out comments and white space.
std::vector<Token> tokenize(std::string_view source, bool joinsOperators = false);

/// The same text with each comment turned to spaces, so offsets and lines stay.
std::string withoutComments(std::string_view source);

using Names = std::set<std::string, std::less<>>;
using Renames = std::map<std::string, std::string, std::less<>>;

/// What is declared at file scope. It finds most of that also in code that does not parse.
Names namesDeclaredIn(std::string_view source);

/// Every word in the source but those after a dot.
Names wordsIn(std::string_view source);
/// Every word after a dot.
Names membersIn(std::string_view source);

/// Whether the members of structs and blocks count among the words to rename.
enum class Members { Kept, Renamed };

/// Replaces whole words.
std::string renamed(std::string_view source, const Renames& renames, Members members = Members::Kept);

}  // namespace shadelab::glsl
