// What depends on the pixel, but not on the time or on anything else that changes, goes to a texture that is
// drawn once. And where a pass has no vertex stage of its own, what is the same for all pixels goes to one
// texel.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposeWholePicture(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    const GridAxis pixels{GridAxis::Kind::Pixel};
    if (from->task.setup.drawsOnce) {
        proposeGrid(from,
                    {.axes = {pixels, pixels},
                     .stem = "Still",
                     .purpose = "only in the first frame",
                     .isStill = true},
                    proposals);
    }
    if (!from->task.setup.hasVertexStage) {
        proposeGrid(from, {.stem = "PerFrame", .purpose = "once for each frame"}, proposals);
    }
}

}  // namespace shadelab::stage
