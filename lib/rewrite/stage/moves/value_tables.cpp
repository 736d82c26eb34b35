// A function of one value from 0 to 1, and perhaps of the position between two texels, goes to a look-up
// table. The beam of a CRT is one: its shape depends on its brightness. One table serves all three colours.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposeValueTables(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    using Kind = GridAxis::Kind;
    constexpr std::size_t kMostPhases = 3;
    for (const bool isFiltered : {false, true}) {
        // A texel of 8 bits falls on these steps.
        const GridAxis values{Kind::Value, 0, 255};
        proposeGrid(from, {{values, {}}, "Table", "once for each level of a value", isFiltered}, proposals);
        for (std::size_t phase = 0; phase < std::min(from->geometry.phases.size(), kMostPhases); ++phase) {
            const GridAxis positions{Kind::Phase, phase, isFiltered ? 60 : 240};
            proposeGrid(from,
                        {{values, positions},
                         "Table",
                         "once for each level of a value and position between two texels",
                         isFiltered},
                        proposals);
        }
    }
}

}  // namespace shadelab::stage
