#pragma once

#include "language/scalar/scalar_code.hpp"

namespace shadelab::scalar {

constexpr std::size_t kLanes = 64;
/// A value's bits in each lane. Every four lanes are a quad of pixels, row by row.
using Lanes = std::array<std::uint32_t, kLanes>;

struct Operation {
    Work work = Work::None;
    float amount = 0;  ///< Of that work, for each lane.
    bool commutes = false;
    std::uint32_t (*fold)(std::uint32_t, std::uint32_t, std::uint32_t) = nullptr;
    Lanes (*run)(const Lanes&, const Lanes&, const Lanes&) = nullptr;
};

/// For Op::Select and all that follow it.
const Operation& operationOf(Op op);

}  // namespace shadelab::scalar
