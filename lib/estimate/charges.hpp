#pragma once

#include <functional>

#include "estimate/gpu.hpp"
#include "language/scalar/scalar_code.hpp"

namespace shadelab::scalar {

/// Work that each lane does whenever its wave runs the instructions of a mask.
struct Charge {
    Id mask = 0;
    Work work = Work::None;  ///< For a look-up, the bound texture decides.
    float amount = 1;
    std::uint32_t origin = 0;
    Id lookup = kNoId;
};

/// The instructions that the roots need, with the masks under which they run.
std::vector<bool> liveInstructions(const ScalarCode& code, Ids roots);

/// What a GPU with these traits does for the instructions that are live.
std::vector<Charge> chargesFor(const ScalarCode& code, const std::vector<bool>& isLive,
                               const GpuTraits& traits);

}  // namespace shadelab::scalar
