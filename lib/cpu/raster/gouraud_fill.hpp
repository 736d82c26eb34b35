#pragma once

#include "cpu/prepared_draw.hpp"

namespace shadelab::cpu {

/// Blends the light of vertices across triangles, by the methods of Romanyuk, Hast and Lyashenko. Their
/// gradients hold on the screen, so each steps light / depth and 1 / depth, and pixels divide the two.
class GouraudFill {
public:
    explicit GouraudFill(const FrameState& state) : state_(state) {}

    void fill(const Tile& tile, TileLight& light);
    /// The light of pixels that fill() gave to another triangle, under MSAA.
    void read(const Batch& batch, LightSums& light) const;

private:
    enum Part { Plain, Tinted };

    void fillPart(const Tile& tile, Part part, ColorPlanes& planes);
    template <typename FillSpan>
    void forEachSpan(const Tile& tile, Part part, const FillSpan& fillSpan);
    void fillQuarters(const Tile& tile, std::int32_t id, const Gradient& gradient);

    const FrameState& state_;
    std::array<std::vector<Gradient>, 2> gradients_;  ///< For each part, by id.
    std::vector<Rect> boxes_;                         ///< By id: of the pixels that show it.
    Plane<glm::vec4> scaled_{};
};

}  // namespace shadelab::cpu
