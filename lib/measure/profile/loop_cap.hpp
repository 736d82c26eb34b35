#pragma once

#include "render/renderer.hpp"

namespace shadelab {

/// llvmpipe leaves a shader's loops after this many iterations in all, where a GPU would go on.
constexpr int kLlvmpipeLoopCap = 65'535;

/// On llvmpipe, warns of a loop of the user's that reaches the cap in a sample of the frame's pixels. It
/// draws nothing if all the loops are counted ones that stay below the cap.
void warnOfCappedLoops(Renderer& renderer, const Technique& technique, Frame frame,
                       const RenderSettings& settings);

}  // namespace shadelab
