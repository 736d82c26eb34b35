// What depends only on the column, on the row, or on the position within a texel goes to a look-up table: the
// weights of a filter, or the shape of a beam. A small pass draws it, so it follows the parameters.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposeTables(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    using Kind = GridAxis::Kind;
    constexpr std::size_t kMostPhases = 4;
    proposeGrid(from, {{GridAxis{Kind::Pixel}, {}}, "Table", "once for each column"}, proposals);
    proposeGrid(from, {{GridAxis{}, {Kind::Pixel}}, "Table", "once for each row"}, proposals);
    for (const bool isFiltered : {false, true}) {
        // At any usual whole scale, the centres of the pixels fall on these steps.
        const int stepsOfLine = isFiltered ? 240 : 960;
        const int stepsOfSquare = isFiltered ? 120 : 240;
        for (std::size_t phase = 0; phase < std::min(from->geometry.phases.size(), kMostPhases); ++phase) {
            proposeGrid(from,
                        {{GridAxis{Kind::Phase, phase, stepsOfLine}, {}},
                         "Table",
                         "once for each position between two texels",
                         isFiltered},
                        proposals);
            for (std::size_t other = 0; other < phase; ++other) {
                proposeGrid(
                    from,
                    {{GridAxis{Kind::Phase, other, stepsOfSquare}, {Kind::Phase, phase, stepsOfSquare}},
                     "Table",
                     "once for each position within a texel",
                     isFiltered},
                    proposals);
            }
        }
    }
}

}  // namespace shadelab::stage
