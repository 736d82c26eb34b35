// The expression of an #if, by precedence climbing in 32-bit integers. A name that is left counts as 0.
#include <fmt/core.h>

#include <charconv>
#include <cstdint>

#include "core/limits.hpp"
#include "language/macro_expander.hpp"

namespace shadelab::glsl {
namespace {

struct BinaryOperator {
    int precedence;
    std::int64_t (*apply)(std::int64_t, std::int64_t);
};

const std::map<std::string_view, BinaryOperator>& binaryOperators() {
    using Value = std::int64_t;
    static const std::map<std::string_view, BinaryOperator> operators = {
        {"||", {1, [](Value a, Value b) -> Value { return a != 0 || b != 0 ? 1 : 0; }}},
        {"&&", {2, [](Value a, Value b) -> Value { return a != 0 && b != 0 ? 1 : 0; }}},
        {"|", {3, [](Value a, Value b) { return a | b; }}},
        {"^", {4, [](Value a, Value b) { return a ^ b; }}},
        {"&", {5, [](Value a, Value b) { return a & b; }}},
        {"==", {6, [](Value a, Value b) -> Value { return a == b ? 1 : 0; }}},
        {"!=", {6, [](Value a, Value b) -> Value { return a != b ? 1 : 0; }}},
        {"<", {7, [](Value a, Value b) -> Value { return a < b ? 1 : 0; }}},
        {">", {7, [](Value a, Value b) -> Value { return a > b ? 1 : 0; }}},
        {"<=", {7, [](Value a, Value b) -> Value { return a <= b ? 1 : 0; }}},
        {">=", {7, [](Value a, Value b) -> Value { return a >= b ? 1 : 0; }}},
        {"<<", {8, [](Value a, Value b) { return a << (b & 31); }}},
        {">>", {8, [](Value a, Value b) { return a >> (b & 31); }}},
        {"+", {9, [](Value a, Value b) { return a + b; }}},
        {"-", {9, [](Value a, Value b) { return a - b; }}},
        {"*", {10, [](Value a, Value b) { return a * b; }}},
        // Division by zero may stand on the side of && or || that does not count.
        {"/", {10, [](Value a, Value b) { return b == 0 ? 0 : a / b; }}},
        {"%", {10, [](Value a, Value b) { return b == 0 ? 0 : a % b; }}},
    };
    return operators;
}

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
        while (!rest_.empty()) {
            const auto found = binaryOperators().find(rest_.front().text);
            if (found == binaryOperators().end() || found->second.precedence < leastPrecedence) {
                break;
            }
            take();
            value = static_cast<std::int32_t>(
                found->second.apply(value, expression(found->second.precedence + 1, depth + 1)));
        }
        return value;
    }

    std::int32_t operand(int depth) {
        if (depth > limits::kNestingDepth) {
            throw SourceFault{line_, "the condition is nested too deeply"};
        }
        const PreprocessingToken token = take();
        if (token.kind != Token::Kind::Symbol) {
            return token.kind == Token::Kind::Word ? 0 : integer(token);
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

    [[nodiscard]] std::int32_t integer(const PreprocessingToken& token) const {
        std::string_view digits = token.text;
        digits.remove_suffix(digits.ends_with('u') || digits.ends_with('U') ? 1 : 0);
        const int base = digits.starts_with("0x") || digits.starts_with("0X") ? 16
                         : digits[0] == '0'                                   ? 8
                                                                              : 10;
        digits.remove_prefix(base == 16 ? 2 : 0);
        std::uint32_t value = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
        if (error != std::errc() || end != digits.data() + digits.size()) {
            throw SourceFault{line_, fmt::format("a condition takes whole numbers, not {}", token.text)};
        }
        return static_cast<std::int32_t>(value);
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
