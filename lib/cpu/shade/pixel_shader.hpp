#pragma once

#include <utility>

#include "cpu/shade/environment_lighter.hpp"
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
        : state_(state),
          vectors_(state.kernels().vectors),
          reader_(reader),
          accumulator_(state.lighting),
          environment_(state) {}

    /// The whole colour, not yet clamped.
    Columns3& shade(const Batch& batch);
    /// What the batch that was shaded last lets through, if it transmits.
    [[nodiscard]] const Columns3& passing() const { return passing_; }
    /// The light that may be interpolated. If the draw defers its maps, applyMaps() makes a colour of it.
    const LightSums& light(const Batch& batch, LightObserver* observer);
    /// Leaves the colour in `light.plain`.
    void applyMaps(const Batch& batch, LightSums& light);

    /// The points at which the lighting equation has run since the last call.
    std::uint64_t takeLitSamples() { return std::exchange(litSamples_, 0); }

private:
    /// Fills in the samples, but for their tint.
    void readSurface(const Batch& batch, Space space);
    /// Leaves `amount` times the map, if the draw reads it, in `factor_`.
    void readFactor(const Batch& batch, MapSlot slot, float amount);
    void letThrough(const Batch& batch);
    /// The coat takes the place of the surface in the samples.
    void readCoat(const Batch& batch, Space space);
    void addCoat(const Batch& batch);
    void addEnvironment(const BoundMaterial& bound, LightSums& light);
    void addLights(const Batch& batch, const BoundMaterial& bound, LightingMode mode,
                   LightObserver* observer);
    bool addLight(const PreparedDraw& draw, std::size_t index, const Terms& terms);
    void addEmissiveMap(const PreparedDraw& draw, int count, Columns3& color);

    const FrameState& state_;
    const VectorKernels& vectors_;
    SurfaceReader& reader_;
    LightAccumulator accumulator_;
    EnvironmentLighter environment_;
    Columns3 passing_;
    Columns3 factor_;
    Columns3 underCoat_;
    Columns3 smoothNormal_;
    Columns3 scratch_;
    std::uint64_t litSamples_ = 0;
};

}  // namespace shadelab::cpu
