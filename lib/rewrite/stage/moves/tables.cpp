// What depends only on the column, on the row, or on the position within a texel goes to a look-up table: the
// weights of a filter, or the shape of a beam. A small pass draws it, so it follows the parameters.
#include "rewrite/stage/move.hpp"

namespace shadelab::stage {

void proposeTables(const std::shared_ptr<const PassToMove>& from, Proposals& proposals) {
    using Kind = GridAxis::Kind;
    // At any usual whole scale, the centres of the pixels fall on these steps.
    constexpr int kStepsOfLine = 960;
    constexpr int kStepsOfSquare = 240;
    constexpr std::size_t kMostPhases = 4;
    const auto propose = [&](GridAxis across, GridAxis down, const char* purpose) {
        proposeGrid(from, {{across, down}, "Table", purpose}, proposals);
    };
    propose({Kind::Pixel}, {}, "once for each column");
    propose({}, {Kind::Pixel}, "once for each row");
    const std::size_t phases = std::min(from->geometry.phases.size(), kMostPhases);
    for (std::size_t phase = 0; phase < phases; ++phase) {
        const char* purpose = "once for each position between two texels";
        propose({Kind::Phase, phase, kStepsOfLine}, {}, purpose);
        propose({Kind::Phase, phase}, {}, purpose);
        propose({}, {Kind::Phase, phase}, purpose);
        for (std::size_t other = 0; other < phase; ++other) {
            propose({Kind::Phase, other, kStepsOfSquare}, {Kind::Phase, phase, kStepsOfSquare},
                    "once for each position within a texel");
        }
    }
}

}  // namespace shadelab::stage
