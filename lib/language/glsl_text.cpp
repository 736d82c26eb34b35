#include "language/glsl_text.hpp"

#include <algorithm>

#include <utility>
#include "language/text_edits.hpp"

namespace shadelab::glsl {
namespace {

bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool isWordLetter(char letter) {
    return isDigit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') ||
           (letter >= 'A' && letter <= 'Z');
}

std::size_t skipNumber(std::string_view source, std::size_t at) {
    const bool isHexadecimal = source.compare(at, 2, "0x") == 0 || source.compare(at, 2, "0X") == 0;
    bool hasPoint = source[at] == '.';
    for (++at; at < source.size(); ++at) {
        // A second point starts a swizzle, as in 1.0.xxx.
        if (source[at] == '.' && std::exchange(hasPoint, true)) {
            break;
        }
        const bool exponentSign = !isHexadecimal && (source[at] == '-' || source[at] == '+') &&
                                  (source[at - 1] == 'e' || source[at - 1] == 'E');
        if (!isWordLetter(source[at]) && source[at] != '.' && !exponentSign) {
            break;
        }
    }
    return at;
}

std::size_t symbolLength(std::string_view rest) {
    constexpr std::string_view kDoubled = "+-<>=&|^#";
    constexpr std::string_view kBeforeEquals = "+-*/%<>=!&|^";
    if (rest.size() > 1 && rest[1] == rest[0] && kDoubled.find(rest[0]) != std::string_view::npos) {
        return rest.starts_with("<<=") || rest.starts_with(">>=") ? 3 : 2;
    }
    if (rest.size() > 1 && rest[1] == '=' && kBeforeEquals.find(rest[0]) != std::string_view::npos) {
        return 2;
    }
    // The name of an included file may hold anything.
    const std::size_t quote = rest.front() == '"' ? rest.find_first_of("\"\n", 1) : std::string_view::npos;
    return quote != std::string_view::npos && rest[quote] == '"' ? quote + 1 : 1;
}

// A name is a word outside brackets and initializers that follows a type or a comma.
void addDeclaredNames(const std::vector<Token>& tokens, Names& names) {
    // The members of a uniform block are at file scope too.
    const bool isBlock =
        std::any_of(tokens.begin(), tokens.end(), [](const Token& t) { return t.text == "uniform"; });
    int depth = 0;
    bool inInitializer = false;
    for (std::size_t i = 1; i + 1 < tokens.size() && tokens.front().text != "precision"; ++i) {
        const std::string_view text = tokens[i].text;
        const std::string_view next = tokens[i + 1].text;
        depth += isBlock && (text == "{" || text == "}") ? 0 : nesting(text);
        if (depth == 0 && (text == "=" || text == ",")) {
            inInitializer = text == "=";
        }
        const bool endsName =
            next == ";" || next == "," || next == "=" || next == "(" || next == "{" ||
            (next == "[" && tokens[i - 1].text != "const" && tokens[i - 1].text != "uniform");
        if (depth == 0 && !inInitializer && tokens[i].kind == Token::Kind::Word && endsName) {
            names.emplace(text);
        }
    }
}

Names wordsWhere(std::string_view source, bool isMember) {
    Names words;
    for (const Token& token : tokenize(source)) {
        if (token.kind == Token::Kind::Word && token.isMember == isMember) {
            words.emplace(token.text);
        }
    }
    return words;
}

}  // namespace

std::size_t skipComment(std::string_view source, std::size_t at) {
    if (source[at] != '/' || at + 1 == source.size() || (source[at + 1] != '/' && source[at + 1] != '*')) {
        return at;
    }
    const std::size_t close = source[at + 1] == '/' ? source.find('\n', at) : source.find("*/", at + 2);
    return close == std::string_view::npos ? source.size() : close + (source[at + 1] == '*' ? 2 : 0);
}

int nesting(std::string_view symbol) {
    if (symbol == "(" || symbol == "[" || symbol == "{") {
        return 1;
    }
    return symbol == ")" || symbol == "]" || symbol == "}" ? -1 : 0;
}

Token tokenAt(std::string_view source, std::size_t at, bool joinsOperators) {
    std::size_t end = at + 1;
    if (isDigit(source[at]) || (source[at] == '.' && end < source.size() && isDigit(source[end]))) {
        return {Token::Kind::Number, source.substr(at, skipNumber(source, at) - at)};
    }
    if (!isWordLetter(source[at])) {
        return {Token::Kind::Symbol, source.substr(at, joinsOperators ? symbolLength(source.substr(at)) : 1)};
    }
    while (end < source.size() && isWordLetter(source[end])) {
        ++end;
    }
    return {Token::Kind::Word, source.substr(at, end - at)};
}

std::vector<Token> tokenize(std::string_view source, bool joinsOperators) {
    std::vector<Token> tokens;
    bool inDirective = false;
    for (std::size_t at = 0; at < source.size();) {
        const char letter = source[at];
        if (const std::size_t end = skipComment(source, at); end != at) {
            at = end;
            continue;
        }
        if (static_cast<unsigned char>(letter) <= ' ') {
            inDirective = inDirective && (letter != '\n' || source[at - 1] == '\\');
            ++at;
            continue;
        }
        inDirective = inDirective || letter == '#';
        Token token = tokenAt(source, at, joinsOperators);
        token.isMember = token.kind == Token::Kind::Word && !tokens.empty() && tokens.back().text == ".";
        token.inDirective = inDirective;
        tokens.push_back(token);
        at += token.text.size();
    }
    return tokens;
}

std::string withoutComments(std::string_view source) {
    std::string bare(source);
    for (std::size_t at = 0; at < source.size();) {
        const std::size_t end = skipComment(source, at);
        for (std::size_t i = at; i < end; ++i) {
            bare[i] = source[i] == '\n' ? '\n' : ' ';
        }
        at = std::max(end, at + 1);
    }
    return bare;
}

Names namesDeclaredIn(std::string_view source) {
    Names names;
    std::vector<Token> tokens;
    int depth = 0;
    bool isFunction = false;
    for (const Token& token : tokenize(source)) {
        if (token.inDirective) {
            continue;
        }
        isFunction =
            isFunction || (depth == 0 && token.text == "{" && !tokens.empty() && tokens.back().text == ")");
        depth += nesting(token.text);
        tokens.push_back(token);
        if (depth == 0 && (token.text == ";" || (isFunction && token.text == "}"))) {
            addDeclaredNames(tokens, names);
            tokens.clear();
            isFunction = false;
        }
    }
    return names;
}

Names wordsIn(std::string_view source) {
    return wordsWhere(source, false);
}

Names membersIn(std::string_view source) {
    return wordsWhere(source, true);
}

std::string renamed(std::string_view source, const Renames& renames, Members members) {
    const std::vector<Token> tokens = tokenize(source);
    TextEdits edits(source);
    bool inStruct = false;
    int brackets = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (token.text == "{" || token.text == "}") {
            inStruct = token.text == "{" && i >= 2 &&
                       (tokens[i - 1].text == "struct" || tokens[i - 2].text == "struct");
        }
        brackets += token.text == "[" || token.text == "]" ? nesting(token.text) : 0;
        const bool declaresMember =
            inStruct && brackets == 0 && i + 1 < tokens.size() && tokens[i + 1].kind == Token::Kind::Symbol;
        const bool namesDirective =
            i > 0 && tokens[i - 1].text == "#" && (i < 2 || tokens[i - 2].text != "#");
        const bool isKept = members == Members::Kept && (token.isMember || declaresMember);
        const auto rename = renames.find(token.text);
        if (rename != renames.end() && !isKept && !namesDirective) {
            edits.replace(token.text, rename->second);
        }
    }
    return edits.result();
}

}  // namespace shadelab::glsl
