#pragma once

#include <optional>
#include <unordered_map>

#include "language/scalar/scalar_code.hpp"

namespace shadelab::scalar {

/// Adds instructions as any compiler would: it folds constants, simplifies, and reuses a value that every
/// lane in question has computed already.
class Builder {
public:
    explicit Builder(ScalarCode& code);

    // What new instructions get.
    Id mask = 0;
    bool isHalf = false;
    std::uint32_t origin = 0;
    std::uint32_t expression = 0;

    std::size_t size = 0;  ///< The instructions so far that do any work.

    void startExpression() { expression = ++expressions_; }
    [[nodiscard]] bool isAsWritten() const { return code_.form == Form::AsWritten; }

    Id constant(std::uint32_t bits);
    Id number(float value) { return constant(std::bit_cast<std::uint32_t>(value)); }
    [[nodiscard]] std::optional<std::uint32_t> bitsOf(Id value) const;
    [[nodiscard]] std::optional<float> numberOf(Id value) const;

    Id emit(Op op, Ids operands, std::uint32_t immediate = 0);
    /// Adds it as it is. Throws InputError if there are too many.
    Id append(Op op, Ids operands, std::uint32_t immediate = 0);
    /// For what a loop carries round, which is known only at its end.
    void setOperand(Id id, std::size_t place, Id operand) {
        code_.instructions[id].operands[place] = operand;
    }

    Id add(Id a, Id b) { return emit(Op::Add, {a, b}); }
    Id multiply(Id a, Id b) { return emit(Op::Multiply, {a, b}); }
    Id subtract(Id a, Id b) {
        return isAsWritten() ? emit(Op::Subtract, {a, b}) : add(a, emit(Op::Negate, {b}));
    }
    Id divide(Id a, Id b) {
        return isAsWritten() ? emit(Op::Divide, {a, b}) : multiply(a, emit(Op::Reciprocal, {b}));
    }
    Id dot(const Ids& a, const Ids& b);

    [[nodiscard]] const Instruction& operator[](Id id) const { return code_.instructions[id]; }

private:
    [[nodiscard]] bool holdsCurrentLanes(Id outer) const;
    /// The operand of an instruction of this kind, or kNoId for any other.
    [[nodiscard]] Id operandOf(Id value, Op op, std::size_t place = 0) const;
    /// Each gives kNoId if no rule applies.
    Id simplified(Op op, const Ids& operands);
    Id simplifiedSum(Id a, Id b);
    Id simplifiedProduct(Id a, Id b);
    Id simplifiedInteger(Op op, Id a, Id b);
    Id simplifiedPower(Id base, Id exponent);

    ScalarCode& code_;
    std::uint32_t expressions_ = 0;
    std::unordered_map<std::uint32_t, Id> constants_;
    std::unordered_map<std::size_t, Ids> byHash_;
};

}  // namespace shadelab::scalar
