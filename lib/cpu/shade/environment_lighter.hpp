#pragma once

#include "cpu/prepared_draw.hpp"

namespace shadelab::cpu {

/// Adds the environment's light to a batch of points, as add-environment.glsl of shadergen does.
class EnvironmentLighter {
public:
    explicit EnvironmentLighter(const FrameState& state) : state_(state), kernels_(state.kernels()) {}

    /// The samples' normals and view vectors are in world space. With `splitsTint`, the part that a texture
    /// has yet to multiply goes to `sums.tinted`.
    void add(const BoundMaterial& bound, Samples& samples, LightSums& sums, bool splitsTint = false);

private:
    /// Leaves the light in `light_`.
    void reflect(const CompiledModel& model, const Uniforms& uniforms, Samples& samples);
    static void addTerms(const CompiledModel& model, const EnvironmentJob& job, const Samples& samples,
                         Columns3& sum);

    const FrameState& state_;
    const Kernels& kernels_;
    Columns3 light_;
    Columns3 reflected_;
    Columns3 factor_;
};

}  // namespace shadelab::cpu
