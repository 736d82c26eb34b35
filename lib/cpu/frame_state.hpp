#pragma once

#include "cpu/raster/view.hpp"
#include "cpu/shade/lighting.hpp"
#include "render/renderer.hpp"

namespace shadelab::cpu {

/// What every thread reads while a frame is drawn.
struct FrameState {
    FrameState(const Kernels& simd, const Technique& chosen, const RenderSettings& asked)
        : lighting(simd, chosen), settings(asked) {}

    [[nodiscard]] const Technique& technique() const { return lighting.technique; }
    [[nodiscard]] const Kernels& kernels() const { return lighting.kernels; }

    /// The pixels to rasterize so that an adaptive rate has whole cells over `visible`.
    [[nodiscard]] Rect extentOf(const Rect& visible) const {
        const int step = technique().step;
        const auto padded = [step](int side) { return (side + step - 1) / step * step + 1; };
        const Rate rate = technique().rate;
        return {0, 0, interpolatesPixels(technique()) ? padded(visible.right) : visible.right,
                rate == Rate::Adaptive ? padded(visible.bottom) : visible.bottom};
    }

    Lighting lighting;
    RenderSettings settings;
    View view;
    glm::vec3 background{0.0F};
    Encoding encoding = Encoding::Srgb;
    ToneMapping tone;
    bool showsEnvironment = false;
    bool counting = false;
};

}  // namespace shadelab::cpu
