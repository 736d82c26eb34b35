// What depends on one texel, or on its neighbours too, is the same for every pixel within it: a conversion to
// linear light, or a scaler's tests for edges. It goes to a pass at the input's size.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposePerTexel(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    const GridAxis texels{GridAxis::Kind::Texel};
    proposeGrid(from, {{texels, texels}, "PerTexel", "once for each texel of the input"}, proposals);
}

}  // namespace shadelab::stage
