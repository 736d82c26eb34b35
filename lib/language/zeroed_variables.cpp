// A declaration is a type and a name at the start of a statement. A scalar, vector or matrix gets an
// initializer. Arrays and structs get statements after the declaration, so no array's size need be worked
// out.
#include <fmt/core.h>

#include <optional>

#include "language/text_edits.hpp"
#include "language/webgl_rules.hpp"

namespace shadelab::glsl {
namespace {

const Names& numericTypes() {
    static const Names types = wordsIn(
        "float int uint bool vec2 vec3 vec4 ivec2 ivec3 ivec4 uvec2 uvec3 uvec4 bvec2 bvec3 bvec4 mat2 mat3 "
        "mat4 "
        "mat2x2 mat2x3 mat2x4 mat3x2 mat3x3 mat3x4 mat4x2 mat4x3 mat4x4");
    return types;
}

class VariableZeroer {
public:
    explicit VariableZeroer(std::string_view source) : tokens_(tokenize(source)), edits_(source) {
        // Finding each bracket's partner once keeps the time linear.
        std::vector<std::size_t> open;
        partners_.assign(tokens_.size(), tokens_.size());
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (nesting(text(at)) > 0) {
                open.push_back(at);
            } else if (nesting(text(at)) < 0 && !open.empty()) {
                partners_[open.back()] = at;
                open.pop_back();
            }
        }
    }

    std::string run(std::string& startup) {
        int depth = 0;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            const std::string_view before = text(at - 1);
            const bool inList = at == 0 || before == ";" || before == "{" || before == "}" || before == ":";
            const bool inLoop = before == "(" && text(at - 2) == "for";
            if (inList || inLoop) {
                std::string statements;
                at = readDeclaration(at, statements);
                if (depth == 0) {
                    startup += statements;
                } else if (inList && text(at) == ";") {
                    edits_.insertAfter(text(at), statements);
                }
            }
            depth += text(at) == "{" ? 1 : text(at) == "}" ? -1 : 0;
        }
        return edits_.result();
    }

private:
    struct Type {
        std::string_view name;
        int dimensions = 0;
        std::optional<std::size_t> structure;  // In structs_.
    };
    struct Variable {
        std::string_view name;
        Type type;
    };

    [[nodiscard]] std::string_view text(std::size_t at) const {
        return at < tokens_.size() ? tokens_[at].text : "";
    }
    [[nodiscard]] bool isWord(std::size_t at) const {
        return at < tokens_.size() && tokens_[at].kind == Token::Kind::Word;
    }
    // Past a token, or past all that it opens.
    [[nodiscard]] std::size_t after(std::size_t at) const {
        return (nesting(text(at)) > 0 ? partners_[at] : at) + 1;
    }

    int readDimensions(std::size_t& at) const {
        int dimensions = 0;
        for (; text(at) == "["; at = after(at)) {
            ++dimensions;
        }
        return dimensions;
    }

    std::optional<Type> readType(std::size_t& at) const {
        at += text(at) == "highp" || text(at) == "mediump" || text(at) == "lowp" ? 1 : 0;
        const auto named = structNames_.find(text(at));
        if (named == structNames_.end() && !numericTypes().contains(text(at)) && text(at) != "void") {
            return std::nullopt;
        }
        Type type{text(at++), 0, named != structNames_.end() ? std::optional(named->second) : std::nullopt};
        type.dimensions = readDimensions(at);
        return type;
    }

    // Leaves `at` on what ends the list, and returns those that have no initializer.
    std::vector<Variable> readDeclarators(std::size_t& at, const Type& type) const {
        std::vector<Variable> bare;
        for (; isWord(at); ++at) {
            Variable variable{text(at++), type};
            variable.type.dimensions += readDimensions(at);
            if (text(at) == "," || text(at) == ";") {
                bare.push_back(variable);
            }
            while (at < tokens_.size() && text(at) != "," && text(at) != ";" && nesting(text(at)) >= 0) {
                at = after(at);
            }
            if (text(at) != ",") {
                break;
            }
        }
        return bare;
    }

    std::optional<Type> readStruct(std::size_t& at) {
        const std::size_t open = at + (isWord(at + 1) ? 2 : 1);
        if (text(open) != "{") {
            return std::nullopt;
        }
        std::vector<Variable> members;
        for (std::size_t member = open + 1; member < partners_[open]; ++member) {
            if (const std::optional<Type> type = readType(member)) {
                const std::vector<Variable> declared = readDeclarators(member, *type);
                members.insert(members.end(), declared.begin(), declared.end());
            }
        }
        structs_.push_back(std::move(members));
        if (isWord(at + 1)) {
            structNames_[text(at + 1)] = structs_.size() - 1;
        }
        at = after(open);
        return Type{"struct", 0, structs_.size() - 1};
    }

    // Returns the token at which to go on: the declaration's last, or `start` if there is none.
    std::size_t readDeclaration(std::size_t start, std::string& statements) {
        std::size_t at = start;
        const std::optional<Type> type = text(at) == "struct" ? readStruct(at) : readType(at);
        if (!type || !isWord(at)) {
            return type && text(start) == "struct" ? at : start;
        }
        if (text(at + 1) == "(") {
            return readFunction(at + 1, *type);
        }
        for (const Variable& variable : readDeclarators(at, *type)) {
            if (variable.type.dimensions == 0 && !variable.type.structure) {
                edits_.insertAfter(variable.name, fmt::format(" = {}(0)", type->name));
            } else {
                statements += zeroing(std::string(variable.name), variable.type, 0);
            }
        }
        return at;
    }

    std::size_t readFunction(std::size_t open, const Type& result) {
        const std::size_t close = partners_[open];
        if (text(close + 1) != "{") {
            return close;
        }
        for (std::size_t at = open + 1; at < close; ++at) {
            const std::optional<Type> type = text(at) == "out" ? readType(++at) : std::nullopt;
            if (type && isWord(at)) {
                Variable parameter{text(at++), *type};
                parameter.type.dimensions += readDimensions(at);
                edits_.insertAfter(text(close + 1), zeroing(std::string(parameter.name), parameter.type, 0));
            }
        }
        const std::size_t end = partners_[close + 1];
        std::size_t lastStatement = close + 2;
        for (std::size_t at = lastStatement; at < end; at = after(at)) {
            lastStatement = text(at - 1) == ";" || text(at - 1) == "}" ? at : lastStatement;
        }
        if (end < tokens_.size() && numericTypes().contains(result.name) && result.dimensions == 0 &&
            text(lastStatement) != "return") {
            edits_.insertBefore(text(end), fmt::format(" return {}(0); ", result.name));
        }
        return close;
    }

    std::string zeroing(const std::string& variable, Type type, int depth) {
        // Structs of structs can multiply without end. No driver would hold what lies past these limits.
        constexpr int kDeepest = 16;
        constexpr int kMostStatements = 200'000;
        if (depth > kDeepest || ++statementsMade_ > kMostStatements) {
            return "";
        }
        if (type.dimensions > 0) {
            --type.dimensions;
            const std::string index = fmt::format("shadelab_i{}", depth);
            return fmt::format(" for (int {0} = 0; {0} < {1}.length(); ++{0}) {{{2} }}", index, variable,
                               zeroing(variable + '[' + index + ']', type, depth + 1));
        }
        if (!type.structure) {
            return fmt::format(" {} = {}(0);", variable, type.name);
        }
        std::string statements;
        for (const Variable& member : structs_[*type.structure]) {
            statements += zeroing(fmt::format("{}.{}", variable, member.name), member.type, depth + 1);
        }
        return statements;
    }

    std::vector<Token> tokens_;
    std::vector<std::size_t> partners_;
    TextEdits edits_;
    std::vector<std::vector<Variable>> structs_;
    std::map<std::string_view, std::size_t> structNames_;
    int statementsMade_ = 0;
};

}  // namespace

std::string withZeroedVariables(std::string_view source, std::string& startup) {
    return VariableZeroer(source).run(startup);
}

}  // namespace shadelab::glsl
