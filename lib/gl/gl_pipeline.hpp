#pragma once

#include "gl/plan_runner.hpp"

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
    Image read() override { return picture_.read(); }
    FrameCounts count(const Frame& frame) override;
    Recording record(const Frame& frame) override;
    glm::vec4 recordAgain(const Frame& frame, std::size_t unit, glm::ivec2 pixel) override;
    void inspect(const Frame& frame, FrameInspector& inspector) override;
    void retune(const Technique& technique) override { scene_.retune(technique); }
    [[nodiscard]] const RenderSettings& settings() const override { return settings_; }

    GLuint texture();

private:
    /// Readies the scene, the picture and a plan for this frame.
    PlanRunner& prepare(const Frame& frame, bool counts = false);

    Resources& resources_;
    RenderSettings settings_;
    SceneState scene_;
    Picture picture_;
    std::optional<Picture> otherPicture_;
    bool flushed_ = false;
    std::unique_ptr<PlanRunner> pictureRunner_;
    std::unique_ptr<PlanRunner> countingRunner_;
};

}  // namespace shadelab::gl
