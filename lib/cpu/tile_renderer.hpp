#pragma once

#include <memory>

#include "cpu/adaptive/grid_sampler.hpp"
#include "cpu/adaptive/row_sampler.hpp"
#include "cpu/compositor.hpp"
#include "cpu/raster/gouraud_fill.hpp"
#include "cpu/raster/rasterizer.hpp"
#include "cpu/shade/debug_shader.hpp"

namespace shadelab::cpu {

/// One thread's drawing of tiles. A tile's pixels depend on nothing that an earlier tile left here.
class TileRenderer {
public:
    explicit TileRenderer(const FrameState& state);

    void render(const Bins& bins, std::size_t index, Image& image);
    /// Adds what was drawn since the last call. Pixels are counted only under FrameState::counting.
    void takeCounts(FrameCounts& total);

private:
    void lightTile();
    void showTile();
    template <typename Visit>
    void forEachBatch(const Run& run, const Visit& visit);
    void findKinds();
    void countPixels();

    void listOtherTriangles(int mixedCount);
    const Columns3& colorOf(const Batch& batch, bool lit);
    void blendOtherTriangles(int mixedCount, bool lit);

    const FrameState& state_;
    Tile tile_;
    TileLight light_;
    FragmentList list_;
    LightSums sums_;
    Plane<SampleKind> kinds_{};
    FrameCounts counts_;

    SurfaceReader reader_;
    Rasterizer rasterizer_;
    PixelShader shader_;
    DebugShader debugShader_;
    Compositor compositor_;
    // Only those that the technique's rate needs.
    std::unique_ptr<GouraudFill> gouraud_;
    std::unique_ptr<SampleSet> samples_;
    std::unique_ptr<GridSampler> grid_;
    std::unique_ptr<RowSampler> rows_;

    // For MSAA.
    Plane<float> coverage_{};
    Plane<std::int32_t> mixed_{};      ///< The pixels that show several triangles.
    Plane<std::uint8_t> samplesIn_{};  ///< For those: how many samples their colour so far stands for.
};

}  // namespace shadelab::cpu
