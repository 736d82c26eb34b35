#pragma once

#include <utility>

#include "cpu/shade/surface_reader.hpp"

namespace shadelab::cpu {

/// Called for each light while a batch is lit.
class LightObserver {
public:
    virtual void beforeLights(const Batch& batch, const Samples& samples, const Placement& placement) = 0;
    virtual void afterLight(std::size_t light, const Terms& terms, const LightAccumulator& accumulator) = 0;

protected:
    ~LightObserver() = default;
};

/// One thread's lighting of pixels.
class PixelShader {
public:
    PixelShader(const FrameState& state, SurfaceReader& reader)
        : state_(state), vectors_(state.kernels().vectors), reader_(reader), accumulator_(state.lighting) {}

    /// The whole colour, not yet clamped.
    const Columns3& shade(const Batch& batch);
    /// The light that may be interpolated. If the draw defers its maps, applyMaps() makes a colour of it.
    const LightSums& light(const Batch& batch, LightObserver* observer);
    /// Leaves the colour in `light.plain`.
    void applyMaps(const Batch& batch, LightSums& light);

    /// The points at which the lighting equation has run since the last call.
    std::uint64_t takeLitSamples() { return std::exchange(litSamples_, 0); }

private:
    void addLights(const Batch& batch, LightingMode mode, LightObserver* observer);
    bool addLight(const PreparedDraw& draw, std::size_t index, const Terms& terms);
    void addEmissiveMap(const PreparedDraw& draw, int count, Columns3& color);

    const FrameState& state_;
    const VectorKernels& vectors_;
    SurfaceReader& reader_;
    LightAccumulator accumulator_;
    Columns3 smoothNormal_;
    Columns3 scratch_;
    std::uint64_t litSamples_ = 0;
};

}  // namespace shadelab::cpu
