#pragma once

#include "gl/scene_state.hpp"

namespace shadelab::gl {

class GlPipeline final : public Pipeline {
public:
    GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings);

    void draw(const Frame& frame) override;
    void finish() override { glFinish(); }
    void flush() override;
    [[nodiscard]] bool queuesFrames() const override { return !resources_.isSoftware(); }
    Image read() override;
    FrameCounts count(const Frame& frame) override;
    void retune(const Technique& technique) override { scene_.retune(technique); }
    [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    GLuint texture();

private:
    const PlanRunner& run(const Frame& frame, bool counts);

    Resources& resources_;
    RenderSettings settings_;
    SceneState scene_;
    int plannedRevision_ = 0;
    std::unique_ptr<PlanRunner> picturePlan_;
    std::unique_ptr<PlanRunner> countingPlan_;
    ImageTarget target_;
    std::optional<ImageTarget> otherTarget_;
    bool flushed_ = false;
};

}  // namespace shadelab::gl
