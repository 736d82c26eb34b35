#pragma once

#include <span>
#include <vector>

#include "cpu/simd/kernels.hpp"

namespace shadelab::cpu {

/// A model's kernels, and the facts of its row that the inner loops ask for.
struct CompiledModel {
    CompiledModel() = default;
    CompiledModel(const Kernels& simd, const Model& model, const Technique& technique);

    [[nodiscard]] bool needsHalfway(bool withHighlight) const {
        return withHighlight ? readsHalfway || movesHighlight : metallicRoughness;
    }

    ModelKernels kernels;
    Lobe lobe = Lobe::None;
    bool readsViewer = false;
    bool readsHalfway = false;
    bool metallicRoughness = false;
    bool movesHighlight = false;
    bool isLambertian = false;  ///< Its diffuse term is the diffuse colour times N.L.
    bool isBroad = false;
    SampleCounts sampleCounts;
};

/// A technique, with the lights and the viewer of one frame.
struct Lighting {
    /// Throws InputError if the CPU renderer refuses the technique.
    Lighting(const Kernels& simd, const Technique& chosen);

    void place(std::span<const PlacedLight> placed, const Camera& camera);
    [[nodiscard]] const CompiledModel& compiled(const Model& model) const;

    Kernels kernels;
    Technique technique;
    NormalCube cube;
    CompiledModel nearModel;
    CompiledModel farModel;

    std::vector<PreparedLight> lights;
    EnvironmentInputs environment;
    glm::vec3 eye{0.0F};
    glm::vec3 toInfiniteViewer{0, 0, 1};
};

/// A material's values, bound to the kernels of one model.
class BoundMaterial {
public:
    void set(const Lighting& lighting, const Model& model, const Material& material);

    [[nodiscard]] const CompiledModel& model() const { return *model_; }
    [[nodiscard]] const Uniforms& uniforms() const { return uniforms_; }
    /// As a black texture would leave them.
    [[nodiscard]] Uniforms untinted() const;
    [[nodiscard]] const glm::vec3& ambient() const { return ambient_; }

private:
    const CompiledModel* model_ = nullptr;
    Uniforms uniforms_;
    glm::vec3 ambient_{0.0F};
    std::vector<float> powerTable_;
};

}  // namespace shadelab::cpu
