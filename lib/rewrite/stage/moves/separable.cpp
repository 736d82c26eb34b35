// What depends on the pixel's column and on one row of the input is the same for every pixel down that row,
// as the first half of a separable filter is. It goes to a pass of that shape, or of the reverse one.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposeSeparable(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    const GridAxis pixels{GridAxis::Kind::Pixel};
    const GridAxis texels{GridAxis::Kind::Texel};
    proposeGrid(from,
                {{pixels, texels}, "Horizontal", "once for each column of the output and row of the input"},
                proposals);
    proposeGrid(from,
                {{texels, pixels}, "Vertical", "once for each column of the input and row of the output"},
                proposals);
}

}  // namespace shadelab::stage
