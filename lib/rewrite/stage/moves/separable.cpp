// What depends on the pixel's column and on one row of the input is the same for every pixel down that row,
// as the first half of a separable filter is. It goes to a pass of that shape, or of the reverse one.
#include "rewrite/stage/move.hpp"
#include "rewrite/stage/row_sums.hpp"

namespace shadelab::stage {

void proposeSeparable(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    const Setup& setup = from->task.setup;
    for (const std::size_t axis : {1, 0}) {
        for (const bool isFiltered : {false, true}) {
            Grid grid{.stem = axis == 1 ? "Horizontal" : "Vertical",
                      .purpose = axis == 1 ? "once for each column of the output and row of the input"
                                           : "once for each column of the input and row of the output",
                      .isFiltered = isFiltered};
            grid.axes[axis].kind = GridAxis::Kind::Texel;
            grid.axes[1 - axis].kind = GridAxis::Kind::Pixel;
            proposeGrid(from, grid, proposals);
            if (std::optional<Graph> summed = withRowSums(
                    from->graph(), valuesOnGrid(setup, from->plan[from->pass], from->geometry, grid),
                    from->geometry.samples, axis)) {
                Plan plan = from->plan;
                plan[from->pass].graph = std::move(*summed);
                proposeGrid(
                    std::make_shared<const PassToMove>(PassToMove{from->task, std::move(plan), from->pass}),
                    grid, proposals);
            }
        }
    }
}

}  // namespace shadelab::stage
