#pragma once

#include "technique/technique.hpp"

namespace shadelab {

/// The effect with the technique's rate written out as passes that Shadertoy can run: all of full size, with
/// no depth test, and none that reads an earlier frame. Each new pass has the `fragment.name` of the one that
/// it is made from. Throws InputError, with the reason, if no pass can have the rate.
Effect withRateAsTabs(const Effect& effect, const Technique& technique, std::size_t mostPasses);

}  // namespace shadelab
