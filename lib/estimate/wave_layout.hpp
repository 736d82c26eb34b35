#pragma once

#include "estimate/gpu.hpp"
#include "render/inspection.hpp"

namespace shadelab {

/// The waves that one draw is shaded in. A quad that two triangles share is shaded for each.
struct WaveLayout {
    std::vector<glm::ivec2> quads;  ///< The first pixel of each.
    /// Each wave has the quads from its entry here up to the next.
    std::vector<std::uint32_t> starts;
    double pixels = 0;  ///< Those that show the draw at the end of its pass.
};

/// By draw. A pass that has no parts is covered by draw 0.
std::map<std::size_t, WaveLayout> waveLayoutsOf(const InspectedPass& pass, const GpuTraits& traits);

}  // namespace shadelab
