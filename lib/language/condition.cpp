// The expression of an #if, by precedence climbing in 32-bit integers. A name that is left counts as 0.
#include <fmt/core.h>

#include <cstdint>

#include "core/limits.hpp"
#include "language/macro_expander.hpp"
#include "language/syntax/built_ins.hpp"

namespace shadelab::glsl {
namespace {

class ExpressionReader {
public:
    ExpressionReader(std::span<const PreprocessingToken> tokens, int line) : rest_(tokens), line_(line) {}

    std::int32_t whole() {
        const std::int32_t value = expression(1, 0);
        if (!rest_.empty()) {
            unexpected(rest_.front());
        }
        return value;
    }

private:
    std::int32_t expression(int leastPrecedence, int depth) {
        std::int32_t value = operand(depth);
        while (!rest_.empty() && rest_.front().text != "^^" &&
               precedenceOf(rest_.front().text) >= leastPrecedence) {
            const std::string_view symbol = take().text;
            value = integerOperation(symbol, value, expression(precedenceOf(symbol) + 1, depth + 1));
        }
        return value;
    }

    std::int32_t operand(int depth) {
        if (depth > limits::kNestingDepth) {
            throw SourceFault{line_, "the condition is nested too deeply"};
        }
        const PreprocessingToken token = take();
        if (token.kind != Token::Kind::Symbol) {
            const std::optional<std::uint32_t> bits =
                token.kind == Token::Kind::Word ? 0 : integerOf(token.text);
            if (!bits) {
                throw SourceFault{line_, fmt::format("a condition takes whole numbers, not {}", token.text)};
            }
            return static_cast<std::int32_t>(*bits);
        }
        if (token.text == "(") {
            const std::int32_t value = expression(1, depth + 1);
            if (const PreprocessingToken closer = take(); closer.text != ")") {
                unexpected(closer);
            }
            return value;
        }
        if (token.text != "!" && token.text != "~" && token.text != "-" && token.text != "+") {
            unexpected(token);
        }
        const std::int64_t value = operand(depth + 1);
        if (token.text == "!") {
            return value == 0 ? 1 : 0;
        }
        return static_cast<std::int32_t>(token.text == "~" ? ~value : token.text == "-" ? -value : value);
    }

    PreprocessingToken take() {
        if (rest_.empty()) {
            throw SourceFault{line_, "the condition ends too soon"};
        }
        const PreprocessingToken token = rest_.front();
        rest_ = rest_.subspan(1);
        return token;
    }

    [[noreturn]] void unexpected(const PreprocessingToken& token) const {
        throw SourceFault{line_, fmt::format("unexpected \"{}\" in the condition", token.text)};
    }

    std::span<const PreprocessingToken> rest_;
    int line_;
};

}  // namespace

bool conditionHolds(std::span<const PreprocessingToken> tokens, int line) {
    return ExpressionReader(tokens, line).whole() != 0;
}

}  // namespace shadelab::glsl
