#pragma once

#include <functional>
#include <optional>

#include "buffers/lists.hpp"
#include "gl/draw_state.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {

/// A frame as one technique needs it on the device. What an earlier frame made is kept until it is stale.
class SceneState {
public:
    SceneState(Resources& resources, const Technique& technique, const RenderSettings& settings);

    /// Does all the work of a frame that comes before drawing, and returns whether a plan made for an earlier
    /// frame may no longer fit. The frame must live until it is drawn.
    bool update(const Frame& frame);

    /// Puts the program for a draw at a level of detail in use, with its uniforms. Null if the pass skips it.
    using UseProgram = std::function<Program*(std::size_t draw, std::size_t level)>;
    /// Draws or bakes the meshes, for a pass that has been set up. `drawn` follows each draw.
    void draw(const PlannedPass& pass, const UseProgram& use, const std::function<void(std::size_t)>& drawn);

    [[nodiscard]] const Frame& frame() const { return *frame_; }
    [[nodiscard]] std::span<const float> tableRows() const { return tableRows_; }
    /// That which draws the scene.
    [[nodiscard]] const Technique& technique() const { return base_.technique; }
    /// With any post-processes.
    [[nodiscard]] const Technique& wholeTechnique() const { return chain_ ? *chain_ : base_.technique; }
    void retune(const Technique& technique);
    /// The vertices that this frame lights.
    [[nodiscard]] std::uint64_t litVertices();

private:
    void updateBackdrop();
    void updateDraws();
    void updateLights();
    void updatePowerTable();
    void updateDraw(std::size_t index);
    void updateLevel(DrawLevel& level, const Draw& draw, const Model& model);
    void updateSplitMesh(DrawState& state, const Draw& draw);
    void updateLightLists();
    void uploadMaterials();
    void bake(const UseProgram& use);
    void bindMaps(std::size_t index, const SurfaceFeatures& surface);
    void drawMesh(std::size_t index, bool culls);

    Resources& resources_;
    ShaderSpec base_;
    std::optional<Technique> chain_;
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
    ListTexture lightListTexture_;
    std::vector<glm::vec4> materials_;
    ListTexture materialTexture_;

    std::vector<DrawState> states_;
    std::vector<std::size_t> order_;
    std::optional<std::uint64_t> bakedStamp_;
    bool showsEnvironment_ = false;
    Encoding encoding_ = Encoding::Srgb;
    ShaderNode shader_;
    bool outdatesPlans_ = false;
};

}  // namespace shadelab::gl
