#pragma once

#include <functional>

#include "cpu/shade/surface_reader.hpp"

namespace shadelab::cpu {

/// Puts a visible environment behind a tile's opaque pixels, and blends its translucent fragments over them.
class Compositor {
public:
    /// A batch's displayed colour, and what it lets through if it transmits.
    struct Shaded {
        const Columns3& color;
        const Columns3& passing;
    };
    using Shade = std::function<Shaded(const Batch&)>;

    Compositor(const FrameState& state, SurfaceReader& reader) : state_(state), reader_(reader) {}

    /// Leaves the whole picture in `colors`. `coverage` is read only under MSAA, and is always written.
    void composite(const Tile& tile, const Shade& shade, ColorPlanes& colors, Plane<float>& coverage);

private:
    void addBackground(const Tile& tile, ColorPlanes& colors, Plane<float>& coverage);
    void blend(const Batch& batch, const BlendedFragment* fragments, const Shaded& shaded);

    const FrameState& state_;
    SurfaceReader& reader_;
    Columns3 background_;
    std::vector<glm::vec4> samples_;  ///< Colour and coverage, with those of a pixel together.
    ColumnOf<std::int32_t> pixels_{};
    ColumnOf<std::int32_t> ids_{};
};

}  // namespace shadelab::cpu
