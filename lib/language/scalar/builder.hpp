#pragma once

#include <unordered_map>

#include "language/scalar/algebra.hpp"

namespace shadelab::scalar {

/// Adds instructions as any compiler would: it folds constants, simplifies, and reuses a value that every
/// lane in question has computed already.
class Builder final : public Algebra {
public:
    explicit Builder(ScalarCode& code);

    // What new instructions get.
    Id mask = 0;
    bool isHalf = false;
    std::uint32_t origin = 0;
    std::uint32_t expression = 0;

    std::size_t size = 0;  ///< The instructions so far that do any work.

    void startExpression() { expression = ++expressions_; }

    Id constant(std::uint32_t bits) override;
    using Algebra::emit;
    Id emit(Op op, Ids operands, std::uint32_t immediate) override;
    /// Adds it as it is. Throws InputError if there are too many.
    Id append(Op op, Ids operands, std::uint32_t immediate = 0);
    /// For what a loop carries round, which is known only at its end.
    void setOperand(Id id, std::size_t place, Id operand) {
        code_.instructions[id].operands[place] = operand;
    }

    [[nodiscard]] const Instruction& operator[](Id id) const { return code_.instructions[id]; }

private:
    [[nodiscard]] bool holdsCurrentLanes(Id outer) const;
    [[nodiscard]] View at(Id value) const override {
        return {(*this)[value].op, (*this)[value].operands, (*this)[value].immediate};
    }

    ScalarCode& code_;
    std::uint32_t expressions_ = 0;
    std::unordered_map<std::uint32_t, Id> constants_;
    std::unordered_map<std::size_t, Ids> byHash_;
};

}  // namespace shadelab::scalar
