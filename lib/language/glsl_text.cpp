#include "language/glsl_text.hpp"

#include <algorithm>

namespace shadelab::glsl {
namespace {

bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool isWordLetter(char letter) {
    return isDigit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') ||
           (letter >= 'A' && letter <= 'Z');
}

std::size_t offsetOf(std::string_view source, const Token& token) {
    return static_cast<std::size_t>(token.text.data() - source.data());
}

std::size_t skipNumber(std::string_view source, std::size_t at) {
    const bool isHexadecimal = source.compare(at, 2, "0x") == 0 || source.compare(at, 2, "0X") == 0;
    for (++at; at < source.size(); ++at) {
        const bool exponentSign = !isHexadecimal && (source[at] == '-' || source[at] == '+') &&
                                  (source[at - 1] == 'e' || source[at - 1] == 'E');
        if (!isWordLetter(source[at]) && source[at] != '.' && !exponentSign) {
            break;
        }
    }
    return at;
}

// A name is a word outside brackets and initializers that follows a type or a comma.
std::vector<std::string_view> namesDeclaredBy(const std::vector<Token>& tokens) {
    std::vector<std::string_view> names;
    if (tokens.front().text == "precision") {
        return names;
    }
    // The members of a uniform block are at file scope too.
    const bool isBlock =
        std::any_of(tokens.begin(), tokens.end(), [](const Token& t) { return t.text == "uniform"; });
    int depth = 0;
    bool inInitializer = false;
    for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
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
            names.push_back(text);
        }
    }
    return names;
}

bool endsStatement(const Token& token) {
    return token.text == ";" || token.text == "{" || token.text == "}";
}

// Whether the token at `at` begins = or *=.
bool startsAssignment(const std::vector<Token>& tokens, std::size_t at) {
    at += at < tokens.size() && tokens[at].text == "*" ? 1 : 0;
    return at + 1 < tokens.size() && tokens[at].text == "=" && tokens[at + 1].text != "=";
}

// `first` is the first token of a statement in a function.
bool isDeadStore(const std::vector<Token>& function, std::size_t first, const Names& unread) {
    const auto isUse = [&](const Token& token) { return token.text == function[first + 1].text; };
    if (function[first].kind == Token::Kind::Word && function[first + 1].kind == Token::Kind::Word &&
        startsAssignment(function, first + 2)) {
        return std::count_if(function.begin(), function.end(), isUse) == 1;
    }
    while (function[first + 1].text == ".") {
        first += 2;
    }
    return unread.contains((function[first].isMember ? "." : "") + std::string(function[first].text)) &&
           (function[first + 1].text == "[" || startsAssignment(function, first + 1));
}

}  // namespace

std::size_t skipComment(std::string_view source, std::size_t at) {
    if (source.compare(at, 2, "//") == 0) {
        return std::min(source.find('\n', at), source.size());
    }
    if (source.compare(at, 2, "/*") == 0) {
        const std::size_t close = source.find("*/", at + 2);
        return close == std::string_view::npos ? source.size() : close + 2;
    }
    return at;
}

int nesting(std::string_view symbol) {
    if (symbol == "(" || symbol == "[" || symbol == "{") {
        return 1;
    }
    return symbol == ")" || symbol == "]" || symbol == "}" ? -1 : 0;
}

Token tokenAt(std::string_view source, std::size_t at) {
    std::size_t end = at + 1;
    if (isDigit(source[at]) || (source[at] == '.' && end < source.size() && isDigit(source[end]))) {
        return {Token::Kind::Number, source.substr(at, skipNumber(source, at) - at)};
    }
    while (isWordLetter(source[at]) && end < source.size() && isWordLetter(source[end])) {
        ++end;
    }
    return {isWordLetter(source[at]) ? Token::Kind::Word : Token::Kind::Symbol, source.substr(at, end - at)};
}

std::vector<Token> tokenize(std::string_view source) {
    std::vector<Token> tokens;
    bool inDirective = false;
    for (std::size_t at = 0; at < source.size();) {
        const char letter = source[at];
        if (const std::size_t end = skipComment(source, at); end != at) {
            at = end;
            continue;
        }
        if (letter == ' ' || letter == '\t' || letter == '\n') {
            inDirective = inDirective && (letter != '\n' || source[at - 1] == '\\');
            ++at;
            continue;
        }
        inDirective = inDirective || letter == '#';
        Token token = tokenAt(source, at);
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

std::vector<Declaration> declarationsIn(std::string_view source) {
    std::vector<Declaration> declarations;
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
            std::vector<std::string_view> names = namesDeclaredBy(tokens);
            declarations.push_back({std::move(tokens), std::move(names)});
            tokens.clear();
            isFunction = false;
        }
    }
    return declarations;
}

Names namesDeclaredIn(std::string_view source) {
    Names names;
    for (const Declaration& declaration : declarationsIn(source)) {
        names.insert(declaration.names.begin(), declaration.names.end());
    }
    return names;
}

Names wordsIn(std::string_view source) {
    Names words;
    for (const Token& token : tokenize(source)) {
        if (token.kind == Token::Kind::Word && !token.isMember) {
            words.emplace(token.text);
        }
    }
    return words;
}

Names membersReadIn(std::string_view source) {
    const std::vector<Token> tokens = tokenize(source);
    Names members;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        std::size_t first = i;
        while (first >= 3 && tokens[first].isMember) {
            first -= 2;
        }
        const bool isStored =
            first > 0 && endsStatement(tokens[first - 1]) && startsAssignment(tokens, i + 1);
        if (tokens[i].isMember && !isStored) {
            members.emplace(tokens[i].text);
        }
    }
    return members;
}

std::string renamed(std::string_view source, const Renames& renames) {
    const std::vector<Token> tokens = tokenize(source);
    std::string result;
    std::size_t copied = 0;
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
        const auto rename = renames.find(token.text);
        if (rename != renames.end() && !token.isMember && !declaresMember && !namesDirective) {
            result.append(source.substr(copied, offsetOf(source, token) - copied)).append(rename->second);
            copied = offsetOf(source, token) + token.text.size();
        }
    }
    return result.append(source.substr(copied));
}

std::string withoutCalls(std::string_view source, std::string_view function) {
    const std::vector<Token> tokens = tokenize(source);
    std::string result;
    std::size_t copied = 0;
    std::vector<bool> opensCall;
    const auto cut = [&](const Token& first, const Token& last) {
        result.append(source.substr(copied, offsetOf(source, first) - copied));
        copied = offsetOf(source, last) + 1;
    };
    for (std::size_t i = 1; i < tokens.size(); ++i) {
        if (tokens[i].text == "(") {
            const bool defines =
                i >= 2 && tokens[i - 2].kind == Token::Kind::Word && tokens[i - 2].text != "return";
            opensCall.push_back(tokens[i - 1].text == function && !defines);
            if (opensCall.back()) {
                cut(tokens[i - 1], tokens[i]);
            }
        } else if (tokens[i].text == ")" && !opensCall.empty()) {
            if (opensCall.back()) {
                cut(tokens[i], tokens[i]);
            }
            opensCall.pop_back();
        }
    }
    return result.append(source.substr(copied));
}

std::string keepNeeded(std::string_view source, Names& needed) {
    const std::vector<Declaration> declarations = declarationsIn(source);
    // GLSL declares before use, so one pass from the end finds everything.
    std::vector<bool> kept(declarations.size());
    for (std::size_t i = declarations.size(); i-- > 0;) {
        const Declaration& declaration = declarations[i];
        kept[i] = std::any_of(declaration.names.begin(), declaration.names.end(),
                              [&](std::string_view name) { return needed.contains(name); });
        for (const Token& token : declaration.tokens) {
            if (kept[i] && token.kind == Token::Kind::Word && !token.isMember) {
                needed.emplace(token.text);
            }
        }
    }
    std::string result;
    std::size_t start = 0;
    bool owesBlankLine = false;
    for (std::size_t i = 0; i < declarations.size(); ++i) {
        // To the end of the line, which takes in a trailing comment.
        const std::size_t lineEnd = source.find('\n', offsetOf(source, declarations[i].tokens.back()));
        const std::size_t end = std::min(lineEnd, source.size() - 1) + 1;
        std::string_view text = source.substr(start, end - start);
        while (text.starts_with("\n\n")) {
            text.remove_prefix(1);
        }
        if (kept[i]) {
            result.append(owesBlankLine && !text.starts_with('\n') ? "\n" : "").append(text);
        }
        owesBlankLine = !kept[i] && (owesBlankLine || text.starts_with('\n'));
        start = end;
    }
    return result;
}

std::string withoutDeadStores(std::string_view source, const Names& unread) {
    std::string result;
    std::size_t copied = 0;
    for (const auto& [tokens, names] : declarationsIn(source)) {
        for (std::size_t i = 1; tokens.back().text == "}" && i + 2 < tokens.size(); ++i) {
            const std::size_t lineStart = source.rfind('\n', offsetOf(source, tokens[i])) + 1;
            const bool startsStatement =
                offsetOf(source, tokens[i - 1]) < lineStart && endsStatement(tokens[i - 1]);
            if (startsStatement && isDeadStore(tokens, i, unread)) {
                result.append(source.substr(copied, lineStart - copied));
                copied = source.find('\n', source.find(';', lineStart)) + 1;
            }
        }
    }
    return result.append(source.substr(copied));
}

}  // namespace shadelab::glsl
