#pragma once

#include "cpu/adaptive/sample_set.hpp"

namespace shadelab::cpu {

/// The two rates that light some pixels of each scanline, and are linear between them.
/// rate=adaptive-1d (Bonello et al.) lights the ends of each smooth surface and every `step` pixels, and
/// halves a gap whose ends differ. rate=segment (Romanyuk, Hast and Lyashenko) cuts each triangle's span into
/// powers of two, and halves by curvature and the distance to a highlight alone.
class RowSampler {
public:
    RowSampler(const FrameState& state, SampleSet& samples) : state_(state), samples_(samples) {}

    void sample(const Tile& tile, TileLight& light);

private:
    /// Two lit pixels of one row.
    struct Gap {
        std::int32_t from;
        std::int32_t to;
    };

    void findSpans(const Tile& tile, int y);
    void cutSpan(std::int32_t first, std::int32_t last, int rowLength);
    [[nodiscard]] bool isLinear(const Gap& gap) const;

    const FrameState& state_;
    SampleSet& samples_;
    std::vector<Gap> gaps_;
    std::vector<Gap> smallerGaps_;
};

}  // namespace shadelab::cpu
