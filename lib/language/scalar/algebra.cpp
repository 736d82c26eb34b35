#include "language/scalar/algebra.hpp"

#include <algorithm>
#include <cmath>

#include "language/scalar/operations.hpp"

namespace shadelab::scalar {

std::optional<std::uint32_t> Algebra::bitsOf(Id value) const {
    return at(value).op == Op::Constant ? std::optional(at(value).immediate) : std::nullopt;
}

std::optional<float> Algebra::numberOf(Id value) const {
    const std::optional<std::uint32_t> bits = bitsOf(value);
    return bits ? std::optional(std::bit_cast<float>(*bits)) : std::nullopt;
}

Id Algebra::operandOf(Id value, Op op, std::size_t place) const {
    return at(value).op == op ? at(value).operands[place] : kNoId;
}

Id Algebra::simplify(Op op, Ids& operands) {
    if (op < Op::Select) {
        return kNoId;
    }
    const Operation& operation = operationOf(op);
    if (std::ranges::all_of(operands, [&](Id operand) { return bitsOf(operand).has_value(); })) {
        const auto bits = [&](std::size_t place) { return at(operands[place % operands.size()]).immediate; };
        return constant(operation.fold(bits(0), bits(1), bits(2)));
    }
    // A constant goes last.
    if (operation.commutes &&
        (bitsOf(operands[0]) || (!isAsWritten() && !bitsOf(operands[1]) && operands[0] > operands[1]))) {
        std::swap(operands[0], operands[1]);
    }
    return simplified(op, operands);
}

Id Algebra::dot(const Ids& a, const Ids& b) {
    Ids left;
    Ids right;
    bool isConstant = true;
    for (std::size_t place = 0; place < a.size(); ++place) {
        if (numberOf(a[place]) != 0.0F && numberOf(b[place]) != 0.0F) {
            left.push_back(a[place]);
            right.push_back(b[place]);
            isConstant = isConstant && bitsOf(a[place]) && bitsOf(b[place]);
        }
    }
    if (isAsWritten() && left.size() > 1 && !isConstant) {
        left.insert(left.end(), right.begin(), right.end());
        return emit(Op::Dot, std::move(left));
    }
    Id sum = number(0);
    for (std::size_t place = 0; place < left.size(); ++place) {
        sum = add(sum, multiply(left[place], right[place]));
    }
    return sum;
}

Id Algebra::simplifiedSum(Id a, Id b) {
    if (numberOf(b) == 0.0F) {
        return a;
    }
    if (operandOf(b, Op::Negate) == a) {
        return number(0);
    }
    // The rest rounds otherwise, and that is for the driver to decide.
    if (isAsWritten()) {
        return kNoId;
    }
    // a + (c - a), which mix(a, c, 1.0) leaves.
    for (std::size_t place = 0; place < 2 && at(b).op == Op::Add; ++place) {
        const Id term = at(b).operands[place];
        if (operandOf(term, Op::Negate) == a) {
            return at(b).operands[1 - place];
        }
    }
    if (const Id inner = operandOf(a, Op::Add, 1); inner != kNoId && bitsOf(inner) && bitsOf(b)) {
        const Id rest = operandOf(a, Op::Add);
        return add(rest, add(inner, b));
    }
    return kNoId;
}

Id Algebra::simplifiedProduct(Id a, Id b) {
    if (const std::optional<float> factor = numberOf(b); factor && (*factor == 0 || std::abs(*factor) == 1)) {
        return *factor == 0 ? number(0) : *factor > 0 ? a : emit(Op::Negate, {a});
    }
    for (const auto& [one, other] : {std::pair(a, b), {b, a}}) {
        if (const Id positive = operandOf(one, Op::Negate); positive != kNoId) {
            return emit(Op::Negate, {multiply(positive, other)});
        }
    }
    if (const Id inner = operandOf(a, Op::Multiply, 1);
        !isAsWritten() && inner != kNoId && bitsOf(inner) && bitsOf(b)) {
        const Id rest = operandOf(a, Op::Multiply);
        return multiply(rest, multiply(inner, b));
    }
    return a == b ? operandOf(a, Op::Sqrt) : kNoId;
}

Id Algebra::simplifiedInteger(Op op, Id a, Id b) {
    const std::optional<std::uint32_t> bits = bitsOf(b);
    if (!bits) {
        return kNoId;
    }
    switch (op) {
        case Op::IntMultiply:
        case Op::UintDivide:
            return *bits == 1 ? a
                   : std::has_single_bit(*bits) && !isAsWritten()
                       ? emit(op == Op::IntMultiply ? Op::ShiftLeft : Op::UintShiftRight,
                              {a, constant(std::countr_zero(*bits))})
                   : *bits == 0 ? b
                                : kNoId;
        case Op::Both:
            return *bits != 0 ? a : b;
        case Op::Either:
            return *bits != 0 ? b : a;
        case Op::BitAnd:
            return *bits == 0 ? b : kNoId;
        default:
            return *bits == 0 ? a : kNoId;
    }
}

Id Algebra::simplifiedPower(Id base, Id exponent) {
    const std::optional<float> power = numberOf(exponent);
    if (const Id inner = operandOf(base, Op::Pow, 1); power && inner != kNoId && bitsOf(inner)) {
        const Id innerBase = operandOf(base, Op::Pow);
        return emit(Op::Pow, {innerBase, multiply(inner, exponent)});
    }
    return power == 0.0F   ? number(1)
           : power == 1.0F ? base
           : power == 2.0F ? multiply(base, base)
           : power == 0.5F ? emit(Op::Sqrt, {base})
                           : kNoId;
}

Id Algebra::simplified(Op op, const Ids& operands) {
    const Id a = operands.front();
    const Id b = operands.back();
    switch (op) {
        case Op::Select:
        case Op::Merge:
        case Op::Replace:
            if (const std::optional<std::uint32_t> test = bitsOf(a); test || operands[1] == b) {
                return test.value_or(1) != 0 ? operands[1] : b;
            }
            return kNoId;
        case Op::Add:
            return simplifiedSum(a, b);
        case Op::Multiply:
            return simplifiedProduct(a, b);
        case Op::Subtract:
            return a == b                ? number(0)
                   : bitsOf(b)           ? add(a, emit(Op::Negate, {b}))
                   : numberOf(a) == 0.0F ? emit(Op::Negate, {b})
                                         : kNoId;
        case Op::Divide:
            return numberOf(b) == 1.0F || numberOf(a) == 0.0F ? a : kNoId;
        case Op::Pow:
            return simplifiedPower(a, b);
        case Op::Mod:
            return numberOf(b) == 1.0F ? emit(Op::Fract, {a}) : kNoId;
        case Op::Mix:
            return numberOf(b) == 0.0F || a == operands[1] ? a : numberOf(b) == 1.0F ? operands[1] : kNoId;
        case Op::Clamp:
            return operands[1] == b                                       ? b
                   : numberOf(operands[1]) == 0.0F && numberOf(b) == 1.0F ? emit(Op::Saturate, {a})
                                                                          : kNoId;
        case Op::Negate:
        case Op::Not:
            return operandOf(a, op);
        case Op::Abs:
            return at(a).op == Op::Negate ? emit(op, {operandOf(a, Op::Negate)}) : at(a).op == op ? a : kNoId;
        case Op::Saturate:
        case Op::Floor:
        case Op::Fract:
            return at(a).op == op ? a : kNoId;
        case Op::Min:
        case Op::Max: {
            // Either order of the two halves of clamp(x, 0.0, 1.0).
            const Op other = op == Op::Min ? Op::Max : Op::Min;
            const float end = op == Op::Min ? 1 : 0;
            const Id bound = operandOf(a, other, 1);
            return bound != kNoId && numberOf(b) == end && numberOf(bound) == 1 - end
                       ? emit(Op::Saturate, {operandOf(a, other)})
                   : a == b ? a
                            : kNoId;
        }
        case Op::Reciprocal:
            return at(a).op == Op::Sqrt ? emit(Op::InverseSqrt, {operandOf(a, Op::Sqrt)}) : operandOf(a, op);
        case Op::Exp2:
            return operandOf(a, Op::Log2);
        case Op::Log2:
            return operandOf(a, Op::Exp2);
        case Op::Both:
        case Op::Either:
        case Op::IntAdd:
        case Op::IntSubtract:
        case Op::IntMultiply:
        case Op::UintDivide:
        case Op::BitAnd:
        case Op::BitOr:
        case Op::BitXor:
        case Op::ShiftLeft:
        case Op::IntShiftRight:
        case Op::UintShiftRight:
            return simplifiedInteger(op, a, b);
        default:
            return kNoId;
    }
}

}  // namespace shadelab::scalar
