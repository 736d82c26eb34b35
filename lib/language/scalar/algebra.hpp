#pragma once

#include <optional>

#include "language/scalar/scalar_code.hpp"

namespace shadelab::scalar {

/// Folds constants and simplifies, as any compiler would, for whatever holds the operations.
class Algebra {
public:
    explicit Algebra(Form form) : form_(form) {}
    virtual ~Algebra() = default;

    virtual Id constant(std::uint32_t bits) = 0;
    virtual Id emit(Op op, Ids operands, std::uint32_t immediate) = 0;
    Id emit(Op op, Ids operands) { return emit(op, std::move(operands), 0); }

    [[nodiscard]] bool isAsWritten() const { return form_ == Form::AsWritten; }
    [[nodiscard]] std::optional<std::uint32_t> bitsOf(Id value) const;
    [[nodiscard]] std::optional<float> numberOf(Id value) const;

    Id number(float value) { return constant(std::bit_cast<std::uint32_t>(value)); }
    Id add(Id a, Id b) { return emit(Op::Add, {a, b}); }
    Id multiply(Id a, Id b) { return emit(Op::Multiply, {a, b}); }
    Id subtract(Id a, Id b) {
        return isAsWritten() ? emit(Op::Subtract, {a, b}) : add(a, emit(Op::Negate, {b}));
    }
    Id divide(Id a, Id b) {
        return isAsWritten() ? emit(Op::Divide, {a, b}) : multiply(a, emit(Op::Reciprocal, {b}));
    }
    Id dot(const Ids& a, const Ids& b);

protected:
    struct View {
        Op op;
        const Ids& operands;
        std::uint32_t immediate;
    };

    [[nodiscard]] virtual View at(Id value) const = 0;

    /// A simpler value, or kNoId if there is none. It may swap the operands.
    Id simplify(Op op, Ids& operands);

private:
    /// The operand of an instruction of this kind, or kNoId for any other.
    [[nodiscard]] Id operandOf(Id value, Op op, std::size_t place = 0) const;
    /// Each gives kNoId if no rule applies.
    Id simplified(Op op, const Ids& operands);
    Id simplifiedSum(Id a, Id b);
    Id simplifiedProduct(Id a, Id b);
    Id simplifiedInteger(Op op, Id a, Id b);
    Id simplifiedPower(Id base, Id exponent);

    Form form_;
};

}  // namespace shadelab::scalar
