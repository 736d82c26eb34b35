#pragma once

#include "cpu/simd/light_kernels.hpp"
#include "technique/surface_features.hpp"

namespace shadelab::cpu {

/// What the formulas of glsl/environment need to know of a model and a technique.
struct EnvironmentJob {
    const EnvironmentInputs& inputs;
    const Uniforms& uniforms;
    Lobe lobe = Lobe::None;
    bool isGgx = false;
    bool isAnalytic = false;
    bool addsDiffuse = true;
    bool addsSpecular = true;
    SampleCounts counts;
};

/// Environment light, and what else is done once for each point rather than for each light. Results are in
/// the map's own unit, and the samples' vectors are in world space.
class EnvironmentKernels {
public:
    virtual void splitSum(const EnvironmentJob& job, const Samples& samples, Columns3& out) const = 0;
    virtual void irradiance(const EnvironmentInputs& inputs, const Samples& samples, Columns3& out) const = 0;
    /// Sets toLight, halfway and strength for one of the eight directions that measure a broad model's
    /// albedo.
    virtual void aimMatteSample(int index, Samples& samples) const = 0;
    /// The same for environment=sampled. What the model then reflects is to be multiplied by `radiance`.
    virtual void aimSample(const EnvironmentJob& job, int index, Samples& samples,
                           Columns3& radiance) const = 0;
    /// Replaces directions by the radiance that is seen along them, scaled.
    virtual void look(const EnvironmentInputs& inputs, int count, Columns3& directions) const = 0;

    virtual void mapTones(const ToneMapping& tone, int count, Columns3& light) const = 0;
    /// Takes what passes through out of the samples' tint, which they must have.
    virtual void transmit(const Uniforms& uniforms, const Column& transmission, Samples& samples,
                          Columns3& passing) const = 0;
    /// Mixes the coat's light into `color`.
    virtual void coat(const Samples& samples, const Column& amount, const Columns3& light,
                      Columns3& color) const = 0;

protected:
    ~EnvironmentKernels() = default;
};

const EnvironmentKernels& environmentKernels();

}  // namespace shadelab::cpu
