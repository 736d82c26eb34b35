#include "language/scalar/builder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"

namespace shadelab::scalar {

Builder::Builder(ScalarCode& code) : Algebra(code.form), code_(code) {
    append(Op::Start, {});
}

Id Builder::append(Op op, Ids operands, std::uint32_t immediate) {
    const std::size_t most = isAsWritten() ? limits::kStagedOperations : limits::kScalarOperations;
    if (code_.instructions.size() == most) {
        throw InputError(fmt::format("it has over {} operations once its calls are inlined", most));
    }
    code_.instructions.push_back(
        {op, std::move(operands), immediate, op <= Op::Sampler ? 0 : mask, isHalf, origin, expression});
    size += op >= Op::Element && op != Op::Merge && op != Op::Negate ? 1 : 0;
    return static_cast<Id>(code_.instructions.size() - 1);
}

Id Builder::constant(std::uint32_t bits) {
    const auto [known, isNew] = constants_.try_emplace(bits);
    return isNew ? known->second = append(Op::Constant, {}, bits) : known->second;
}

// A mask comes after the one that holds it.
bool Builder::holdsCurrentLanes(Id outer) const {
    Id inner = mask;
    while (inner > outer) {
        inner = (*this)[inner].mask;
    }
    return inner == outer;
}

Id Builder::emit(Op op, Ids operands, std::uint32_t immediate) {
    if (const Id simpler = simplify(op, operands); simpler != kNoId) {
        return simpler;
    }
    std::size_t hash = static_cast<std::size_t>(op) * 257 + immediate;
    for (const Id operand : operands) {
        hash = hash * 1'000'003 + operand;
    }
    // Only the latest few are tried, so that a long run of branches stays linear.
    constexpr std::size_t kMostTried = 8;
    Ids& known = byHash_[hash];
    for (std::size_t back = 1; back <= std::min(known.size(), kMostTried); ++back) {
        const Id id = known[known.size() - back];
        const Instruction& other = (*this)[id];
        if (other.op == op && other.immediate == immediate && other.operands == operands &&
            holdsCurrentLanes(other.mask)) {
            return id;
        }
    }
    return known.emplace_back(append(op, std::move(operands), immediate));
}

}  // namespace shadelab::scalar
