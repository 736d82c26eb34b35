#pragma once

#include <list>

#include "gl/lattice.hpp"

namespace shadelab::gl {

class GlPipeline final : public Pipeline {
public:
    GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings);

    void draw(const Frame& frame) override;
    void finish() override { glFinish(); }
    Image read() override;
    FrameCounts count(const Frame& frame) override;
    void retune(const Technique& technique) override { scene_.retune(technique); }
    [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    GLuint texture();

private:
    /// Everything before the picture's own passes. A framebuffer is bound, as even baking needs one.
    void prepare(const Frame& frame, bool countsSamples);
    void drawObjects(const Frame& frame, Pass pass);

    RenderSettings settings_;
    SceneState scene_;
    std::list<Lattice> lattices_;
    ImageTarget target_;
};

}  // namespace shadelab::gl
