#pragma once

#include "cpu/shade/lighting.hpp"

namespace shadelab::cpu {

/// Which parts of a light to add.
struct Terms {
    bool ambient = true;
    bool diffuse = true;
    bool specular = true;
};

/// The linear light of a batch.
struct LightSums {
    Columns3 plain;
    Columns3 tinted;  ///< Only when split: the part that a texture has yet to multiply.
};

struct LightingMode {
    bool splitsTint = false;
    bool keepsEachLight = false;  ///< For lastLight().
    bool ignoresViewer = false;   ///< V and H are L, as for baking.
    bool givenVectors = false;    ///< The caller sets toViewer, and then each toLight and halfway.
};

/// Adds up the lighting equation for a batch of points. Fill `samples`, call begin(), and then for each light
/// computeIncidence(), prepareVectors(), any attenuate(), and add().
class LightAccumulator {
public:
    explicit LightAccumulator(const Lighting& lighting) : lighting_(lighting), kernels_(lighting.kernels) {}

    void begin(const BoundMaterial& bound, const LightingMode& mode = {});
    /// False when the light misses every sample.
    bool computeIncidence(const PreparedLight& light);
    void prepareVectors(const PreparedLight& light, const Terms& terms);
    /// Scales the light's reflectance, but not its ambient term.
    void attenuate(const Column& factor);
    /// `cosines`, if given, are the N.L of a Lambertian model.
    void add(const PreparedLight& light, const Terms& terms, const Column* cosines = nullptr);

    /// Adds light that the tint must multiply, such as baked light.
    void addTinted(const Columns3& light);
    /// Adds the same light to every sample.
    void addEmission(const glm::vec3& light);

    /// Sets samples.toViewer from samples.position.
    void computeViewVectors();
    /// Sets samples.halfway as the model needs it.
    void computeHalfVectors(const PreparedLight& light, const CompiledModel& model);

    [[nodiscard]] const LightSums& lastLight() const { return last_; }

    Samples samples;
    LightSums sums;

private:
    void clear(LightSums& light) const;
    void quantizeVectors(Columns3& vectors) const;
    void addTerm(TermKernel kernel, const Uniforms& uniforms, const glm::vec3& color, Columns3& sum) const;
    void addSpecular(const glm::vec3& color, LightSums& light) const;

    const Lighting& lighting_;
    Kernels kernels_;
    const BoundMaterial* bound_ = nullptr;
    LightingMode mode_;
    const Column* weight_ = nullptr;
    Column attenuated_{};
    Column occluded_{};
    LightSums last_;
};

}  // namespace shadelab::cpu
