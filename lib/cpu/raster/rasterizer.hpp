#pragma once

#include "cpu/raster/bins.hpp"
#include "cpu/raster/fragment_list.hpp"
#include "cpu/shade/surface_reader.hpp"

namespace shadelab::cpu {

/// Finds the triangle that each sample of a tile sees.
class Rasterizer {
public:
    /// The reader and the list are borrowed, for alpha cut-outs.
    Rasterizer(const FrameState& state, SurfaceReader& reader, FragmentList& list)
        : state_(state), reader_(reader), list_(list) {}

    void rasterize(const Bins& bins, std::size_t index, Tile& tile);

private:
    void startRun(const PreparedDraw& draw, Tile& tile) const;
    void add(const TriangleGroup& group, std::uint32_t number, Tile& tile);
    void cover(const EdgeFunctions& edges, const Rect& pixels, Tile& tile);
    void coverOnTrial(const Coverage& coverage, int sample, const Tile& tile);
    void coverBlended(const Coverage& coverage, int sample, Tile& tile);
    void coverCutOut(const Coverage& coverage, int sample, Tile& tile);

    const FrameState& state_;
    SurfaceReader& reader_;
    FragmentList& list_;
    Plane<std::int32_t> trialIds_{};
    Plane<float> trialDepths_{};
    Plane<std::uint8_t> trialSamples_{};
    bool isBlending_ = false;
};

}  // namespace shadelab::cpu
