#include "language/scalar/operations.hpp"

#include <algorithm>
#include <cmath>
#include <glm/gtc/packing.hpp>

namespace shadelab::scalar {
namespace {

using Bits = std::uint32_t;
using Signed = std::int32_t;

template <typename Operand, typename Function>
Bits applied(Bits a, [[maybe_unused]] Bits b, [[maybe_unused]] Bits c) {
    const auto result = [&] {
        if constexpr (std::is_invocable_v<Function, Operand>) {
            return Function()(std::bit_cast<Operand>(a));
        } else if constexpr (std::is_invocable_v<Function, Operand, Operand>) {
            return Function()(std::bit_cast<Operand>(a), std::bit_cast<Operand>(b));
        } else {
            return Function()(std::bit_cast<Operand>(a), std::bit_cast<Operand>(b),
                              std::bit_cast<Operand>(c));
        }
    }();
    if constexpr (std::is_same_v<decltype(result), const bool>) {
        return result ? 1 : 0;
    } else {
        return std::bit_cast<Bits>(result);
    }
}

template <typename Operand, typename Function>
Lanes appliedToLanes(const Lanes& a, const Lanes& b, const Lanes& c) {
    Lanes result;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
        result[lane] = applied<Operand, Function>(a[lane], b[lane], c[lane]);
    }
    return result;
}

template <typename Operand, typename Function>
Operation rowFor(Work work, Function /*function*/, float amount = 1) {
    return {work, amount, false, applied<Operand, Function>, appliedToLanes<Operand, Function>};
}

Operation commuting(Operation operation) {
    operation.commutes = true;
    return operation;
}

/// `Step` is the distance between neighbours within a quad's lanes.
template <std::size_t Step>
Operation derivativeRow() {
    return {Work::Derivative, 1, false, [](Bits, Bits, Bits) { return Bits{0}; },
            [](const Lanes& a, const Lanes&, const Lanes&) {
                Lanes result;
                for (std::size_t lane = 0; lane < kLanes; ++lane) {
                    result[lane] = std::bit_cast<Bits>(std::bit_cast<float>(a[lane | Step]) -
                                                       std::bit_cast<float>(a[lane & ~Step]));
                }
                return result;
            }};
}

/// As on a GPU, NaN gives the lower end.
float limited(float x, float low, float high) {
    return x > low ? (x < high ? x : high) : low;
}

std::map<Op, Operation> operationRows() {
    using enum Work;
    const auto select = [](Bits test, Bits a, Bits b) { return test != 0 ? a : b; };
    const auto limitedBetween = [](float x, float low, float high) {
        return std::min(x > low ? x : low, high);
    };
    const auto smoothStep = [](float low, float high, float x) {
        const float t = limited((x - low) / (high - low), 0, 1);
        return t * t * (3 - 2 * t);
    };
    // No GPU divides integers in one instruction.
    constexpr float kDivision = 20;
    return {
        {Op::Select, rowFor<Bits>(Comparison, select)},
        {Op::Merge, rowFor<Bits>(Comparison, select)},
        {Op::Replace, rowFor<Bits>(None, select)},
        {Op::Add, commuting(rowFor<float>(Arithmetic, [](float a, float b) { return a + b; }))},
        {Op::Multiply, commuting(rowFor<float>(Arithmetic, [](float a, float b) { return a * b; }))},
        {Op::Negate, rowFor<float>(None, [](float x) { return -x; })},
        {Op::Abs, rowFor<float>(Modifier, [](float x) { return std::abs(x); })},
        {Op::Saturate, rowFor<float>(Modifier, [](float x) { return limited(x, 0, 1); })},
        {Op::Min, commuting(rowFor<float>(Comparison,
                                          [](float a, float b) { return b < a || std::isnan(a) ? b : a; }))},
        {Op::Max, commuting(rowFor<float>(Comparison,
                                          [](float a, float b) { return b > a || std::isnan(a) ? b : a; }))},
        {Op::Sign, rowFor<float>(
                       Comparison, [](float x) { return x > 0   ? 1.0F
                                                        : x < 0 ? -1.0F
                                                                : 0.0F; }, 3)},
        {Op::Floor, rowFor<float>(Comparison, [](float x) { return std::floor(x); })},
        {Op::Ceil, rowFor<float>(Comparison, [](float x) { return std::ceil(x); })},
        {Op::Trunc, rowFor<float>(Comparison, [](float x) { return std::trunc(x); })},
        {Op::Round, rowFor<float>(Comparison, [](float x) { return std::rint(x); })},
        {Op::Fract, rowFor<float>(Comparison, [](float x) { return x - std::floor(x); })},
        {Op::Reciprocal, rowFor<float>(Reciprocal, [](float x) { return 1 / x; })},
        {Op::Sqrt, rowFor<float>(SquareRoot, [](float x) { return std::sqrt(x); })},
        {Op::InverseSqrt, rowFor<float>(SquareRoot, [](float x) { return 1 / std::sqrt(x); })},
        {Op::Exp2, rowFor<float>(Exponential, [](float x) { return std::exp2(x); })},
        {Op::Log2, rowFor<float>(Logarithm, [](float x) { return std::log2(x); })},
        {Op::Sin, rowFor<float>(Sine, [](float x) { return std::sin(x); })},
        {Op::Cos, rowFor<float>(Sine, [](float x) { return std::cos(x); })},
        {Op::DerivativeX, derivativeRow<1>()},
        {Op::DerivativeY, derivativeRow<2>()},
        {Op::Less, rowFor<float>(Comparison, [](float a, float b) { return a < b; })},
        {Op::LessOrEqual, rowFor<float>(Comparison, [](float a, float b) { return a <= b; })},
        {Op::Equal, commuting(rowFor<float>(Comparison, [](float a, float b) { return a == b; }))},
        {Op::IntLess, rowFor<Signed>(Integer, [](Signed a, Signed b) { return a < b; })},
        {Op::UintLess, rowFor<Bits>(Integer, [](Bits a, Bits b) { return a < b; })},
        {Op::IntEqual, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return a == b; }))},
        {Op::Not, rowFor<Bits>(None, [](Bits x) { return x == 0; })},
        {Op::Both, commuting(rowFor<Bits>(
                       Branch, [](Bits a, Bits b) { return a & b; }, 0.25F))},
        {Op::Either, commuting(rowFor<Bits>(
                         Branch, [](Bits a, Bits b) { return a | b; }, 0.25F))},
        {Op::IntAdd, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return a + b; }))},
        {Op::IntSubtract, rowFor<Bits>(Integer, [](Bits a, Bits b) { return a - b; })},
        {Op::IntMultiply, commuting(rowFor<Bits>(IntegerMultiply, [](Bits a, Bits b) { return a * b; }))},
        {Op::IntDivide,
         rowFor<Signed>(
             Integer,
             [](Signed a, Signed b) { return static_cast<Signed>(b == 0 ? 0 : std::int64_t{a} / b); },
             kDivision)},
        {Op::UintDivide, rowFor<Bits>(
                             Integer, [](Bits a, Bits b) { return b == 0 ? 0 : a / b; }, kDivision)},
        {Op::IntRemainder,
         rowFor<Signed>(
             Integer,
             [](Signed a, Signed b) { return static_cast<Signed>(b == 0 ? 0 : std::int64_t{a} % b); },
             kDivision)},
        {Op::UintRemainder, rowFor<Bits>(
                                Integer, [](Bits a, Bits b) { return b == 0 ? 0 : a % b; }, kDivision)},
        {Op::IntMin, commuting(rowFor<Signed>(Integer, [](Signed a, Signed b) { return std::min(a, b); }))},
        {Op::IntMax, commuting(rowFor<Signed>(Integer, [](Signed a, Signed b) { return std::max(a, b); }))},
        {Op::UintMin, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return std::min(a, b); }))},
        {Op::UintMax, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return std::max(a, b); }))},
        {Op::BitAnd, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return a & b; }))},
        {Op::BitOr, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return a | b; }))},
        {Op::BitXor, commuting(rowFor<Bits>(Integer, [](Bits a, Bits b) { return a ^ b; }))},
        {Op::ShiftLeft, rowFor<Bits>(Integer, [](Bits a, Bits b) { return a << (b & 31); })},
        {Op::IntShiftRight, rowFor<Signed>(Integer, [](Signed a, Signed b) { return a >> (b & 31); })},
        {Op::UintShiftRight, rowFor<Bits>(Integer, [](Bits a, Bits b) { return a >> (b & 31); })},
        {Op::BitCount, rowFor<Bits>(Integer, [](Bits x) { return std::popcount(x); })},
        {Op::HighestBit, rowFor<Bits>(Integer, [](Bits x) { return 31 - std::countl_zero(x); })},
        {Op::IntToFloat, rowFor<Signed>(Comparison, [](Signed x) { return static_cast<float>(x); })},
        {Op::UintToFloat, rowFor<Bits>(Comparison, [](Bits x) { return static_cast<float>(x); })},
        {Op::FloatToInt,
         rowFor<float>(
             Comparison,
             [](float x) { return static_cast<Signed>(limited(x, -2147483648.0F, 2147483520.0F)); })},
        {Op::FloatToUint,
         rowFor<float>(Comparison, [](float x) { return static_cast<Bits>(limited(x, 0, 4294967040.0F)); })},
        {Op::FloatToHalf, rowFor<float>(Comparison, [](float x) { return Bits{glm::packHalf1x16(x)}; })},
        {Op::HalfToFloat,
         rowFor<Bits>(Comparison, [](Bits x) { return glm::unpackHalf1x16(static_cast<std::uint16_t>(x)); })},
        {Op::ToHalf, rowFor<float>(Modifier, [](float x) { return x; })},
        // Each of these has the work of its costliest part, and an amount that stands for the rest.
        {Op::Subtract, rowFor<float>(Arithmetic, [](float a, float b) { return a - b; })},
        {Op::Divide, rowFor<float>(Reciprocal, [](float a, float b) { return a / b; })},
        {Op::Pow, rowFor<float>(
                      Exponential, [](float x, float y) { return std::exp2(y * std::log2(x)); }, 2.2F)},
        {Op::Exp, rowFor<float>(Exponential, [](float x) { return std::exp(x); })},
        {Op::Log, rowFor<float>(Logarithm, [](float x) { return std::log(x); })},
        {Op::Tan, rowFor<float>(
                      Sine, [](float x) { return std::tan(x); }, 3)},
        {Op::Asin, rowFor<float>(
                       SquareRoot, [](float x) { return std::asin(x); }, 2)},
        {Op::Acos, rowFor<float>(
                       SquareRoot, [](float x) { return std::acos(x); }, 2)},
        {Op::Atan, rowFor<float>(
                       Reciprocal, [](float x) { return std::atan(x); }, 4)},
        {Op::Atan2, rowFor<float>(
                        Reciprocal, [](float y, float x) { return std::atan2(y, x); }, 6)},
        {Op::Mod, rowFor<float>(
                      Arithmetic, [](float x, float y) { return x - y * std::floor(x / y); }, 4)},
        {Op::Mix, rowFor<float>(
                      Arithmetic, [](float a, float b, float t) { return a * (1 - t) + b * t; }, 2)},
        {Op::Clamp, rowFor<float>(Comparison, limitedBetween, 2)},
        {Op::Step, rowFor<float>(
                       Comparison, [](float edge, float x) { return x < edge ? 0.0F : 1.0F; }, 2)},
        {Op::Smoothstep, rowFor<float>(Arithmetic, smoothStep, 7)},
    };
}

}  // namespace

const Operation& operationOf(Op op) {
    static const auto table = [] {
        std::array<Operation, static_cast<std::size_t>(Op::Smoothstep) + 1> rows;
        for (const auto& [key, row] : operationRows()) {
            rows[static_cast<std::size_t>(key)] = row;
        }
        return rows;
    }();
    return table[static_cast<std::size_t>(op)];
}

}  // namespace shadelab::scalar
