#pragma once

#include "tune/situation.hpp"
#include "tune/varied_inputs.hpp"

namespace shadelab {

/// Whether the alpha of an image shader differs between the pixels of any situation.
bool hasVaryingAlpha(Renderer& renderer, const UserCode& code, std::span<const Situation> situations);

/// For code whose pictures in these views are each one flat colour, beside which any edit would look right.
/// Throws InputError with the likely cause, unless its colours do vary, by less than a level.
void refuseIfBlank(Renderer& renderer, const UserCode& code, std::span<const Frame> views,
                   const VariedInputs& inputs);

}  // namespace shadelab
