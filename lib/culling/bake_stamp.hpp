#pragma once

#include <cstdint>

#include "scene/frame.hpp"

namespace shadelab {

/// A hash of all that baked light depends on: the meshes, places and materials of the draws that do not
/// move, and the lights that do not move. Bake again when it changes. Meshes and images count by address,
/// so keep those of the last bake alive.
std::uint64_t bakeStamp(const Frame& frame);

}  // namespace shadelab
