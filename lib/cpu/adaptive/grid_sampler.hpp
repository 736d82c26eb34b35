#pragma once

#include "cpu/adaptive/sample_set.hpp"

namespace shadelab::cpu {

/// rate=adaptive: Bonello et al.'s method in two dimensions. It lights a grid, and halves the spacing until
/// it is one pixel. New points take the mean of their neighbours, but are lit in cells where that will not
/// do.
class GridSampler {
public:
    GridSampler(const FrameState& state, SampleSet& samples) : state_(state), samples_(samples) {}

    void sample(const Tile& tile, TileLight& light);

private:
    /// Cells are up to 2^6 pixels wide.
    static constexpr int kLevels = 7;

    void findBends(const Tile& tile, int levels);
    void startGrid(const Tile& tile, int level);
    void classifyCell(const Tile& tile, std::int32_t cell, int level);
    [[nodiscard]] bool isSteep(const Tile& tile, const Probe& corner) const;
    bool tryPatch(const Tile& tile, std::int32_t cell);
    void split(const Tile& tile, std::int32_t cell, int level, SampleKind kind);
    void refine(const Tile& tile, int level, const TileLight& coarse, TileLight& fine) const;
    void fillPatches(const Tile& tile, TileLight& light);

    const FrameState& state_;
    SampleSet& samples_;
    std::array<Plane<float>, kLevels> bends_{};  ///< The most in each cell of each level.
    std::vector<std::int32_t> cells_;            ///< Each is its top left pixel.
    std::vector<std::int32_t> smallerCells_;
    std::vector<Patch> patches_;
    TileLight spare_;
};

}  // namespace shadelab::cpu
