#pragma once

#include "gl/image_frames.hpp"
#include "gl/scene_state.hpp"

namespace shadelab::gl {

class GlPipeline final : public Pipeline {
public:
    GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings);

    void catchUp(const Frame& frame, const Progress& progress) override;
    void draw(const Frame& frame) override;
    [[nodiscard]] std::vector<std::string> passes() const override;
    void drawPasses(const Frame& frame, std::size_t count) override;
    void finish() override { glFinish(); }
    void flush() override;
    [[nodiscard]] bool queuesFrames() const override { return !resources_.isSoftware(); }
    Image read() override;
    FrameCounts count(const Frame& frame) override;
    Recording record(const Frame& frame) override;
    glm::vec4 recordAgain(const Frame& frame, std::size_t tab, glm::ivec2 pixel) override;
    void retune(const Technique& technique) override { scene_.retune(technique); }
    [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    GLuint texture();

private:
    /// Readies the target for this frame, and drops the plans that it has outdated.
    void begin(const Frame& frame);
    const PlanRunner& drawMeshes(const Frame& frame, bool counts,
                                 std::optional<glm::ivec2> pixel = std::nullopt,
                                 std::size_t passes = kAllPasses);
    ImageFrames& imageFrames(const Frame& frame);
    void drawImage(const Frame& frame, FrameCounts* counts, std::size_t passes = kAllPasses);

    Resources& resources_;
    RenderSettings settings_;
    SceneState scene_;
    int plannedRevision_ = 0;
    ShaderNode plannedShader_;
    std::unique_ptr<ImageFrames> imageFrames_;
    std::unique_ptr<PlanRunner> picturePlan_;
    std::unique_ptr<PlanRunner> countingPlan_;
    ImageTarget target_;
    std::optional<ImageTarget> otherTarget_;
    bool flushed_ = false;
};

}  // namespace shadelab::gl
