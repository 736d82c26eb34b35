#pragma once

#include "gl/scene_state.hpp"
#include "gl/target.hpp"

namespace shadelab::gl {

/// The passes of rate=adaptive that come before the picture, for the objects that one model lights:
/// a guide to the surface, then lattices of light from `step` pixels apart down to finestSpacing().
class Lattice {
public:
    Lattice(Resources& resources, const Model& model, Size size, int step);

    /// With `countsSamples` the last lattice records why each of its points was lit.
    void build(const Frame& frame, SceneState& scene, const glm::mat4& clipFromWorld, bool countsSamples);
    [[nodiscard]] bool serves(const SurfaceFeatures& surface) const { return surface.model == &model_; }
    /// For the shading pass to read.
    void bind() const;
    /// After a build that counts.
    [[nodiscard]] std::uint64_t litPoints() const;

private:
    void prepare(SceneState& scene, bool tinted, bool countsSamples);
    void uploadMaterials(const Frame& frame, const SceneState& scene);
    [[nodiscard]] Size sizeAt(int spacing) const;
    [[nodiscard]] glm::mat4 guideFromClip() const;

    Resources& resources_;
    const Model& model_;
    Size size_;
    int step_;
    int finest_;

    // What the program and the levels were made for.
    LightLayout lights_;
    bool tinted_ = false;
    bool countsSamples_ = false;

    std::shared_ptr<Program> program_;
    FloatTarget guide_;
    std::vector<FloatTarget> levels_;  ///< An empty one for the first pass to read, then coarse to fine.
    std::vector<glm::vec4> materials_;
    ListTexture materialTexture_;
    VertexArray noVertices_ = VertexArray::create();
};

}  // namespace shadelab::gl
