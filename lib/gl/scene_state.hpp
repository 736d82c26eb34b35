#pragma once

#include <optional>

#include "gl/draw_state.hpp"
#include "gl/light_lists.hpp"
#include "gl/plan_runner.hpp"

namespace shadelab::gl {

/// A frame as one technique needs it on the device. What an earlier frame made is kept until it is stale.
class SceneState {
public:
    SceneState(Resources& resources, const Technique& technique, const RenderSettings& settings);

    /// Does all the work of a frame that comes before drawing. The frame must live until it is drawn.
    void update(const Frame& frame);
    /// Changes whenever a plan made for an earlier frame may no longer fit.
    [[nodiscard]] int revision() const { return revision_; }
    /// Does the scene's part of a pass that the runner has set up.
    void supply(const PlanRunner& runner, const PlannedPass& pass);

    [[nodiscard]] const Technique& technique() const { return base_.technique; }
    void retune(const Technique& technique);
    /// The vertices that this frame lights.
    [[nodiscard]] std::uint64_t litVertices();

private:
    void updateLights();
    void updateEnvironment();
    void updatePowerTable();
    void updateDraw(std::size_t index);
    void updateLevel(DrawLevel& level, const Draw& draw, const Model& model);
    void updateSplitMesh(DrawState& state, const Draw& draw);
    void uploadMaterials();
    void bake(const PlanRunner& runner, const PlannedPass& pass);
    /// Puts a program in use, with the uniforms of a draw.
    void use(Program& program, std::size_t index, const Model& model, const glm::mat4& clipFromWorld);
    void bindMaps(std::size_t index, const SurfaceFeatures& surface);
    void drawMesh(std::size_t index, bool culls);

    Resources& resources_;
    ShaderSpec base_;
    Size size_;
    const Frame* frame_ = nullptr;

    LightLayout arranged_;
    std::vector<ShaderLight> packedLights_;
    Buffer lightBuffer_ = Buffer::create();
    Texture normalCube_;
    Texture powerTable_;
    std::vector<float> tableRows_;
    std::vector<float> wantedRows_;
    Fineness wantedFineness_;
    LightLists lightLists_;
    std::vector<glm::vec4> materials_;
    ListTexture materialTexture_;

    std::vector<DrawState> states_;
    std::vector<std::size_t> order_;
    std::optional<std::uint64_t> bakedStamp_;
    bool showsEnvironment_ = false;
    int revision_ = 0;
    int tidiedRevision_ = 0;
};

}  // namespace shadelab::gl
