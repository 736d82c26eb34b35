#pragma once

#include <list>
#include <optional>

#include "gl/draw_plan.hpp"
#include "gl/light_lists.hpp"

namespace shadelab::gl {

/// A frame as one technique needs it on the device. What an earlier frame made is kept until it is stale.
class SceneState {
public:
    SceneState(Resources& resources, const Technique& technique, const RenderSettings& settings);

    /// Does all the work of a frame that comes before drawing. The frame must live until it is drawn.
    void update(const Frame& frame);
    /// Draws every object for which wanted(surface) holds, nearest first, into the bound framebuffer.
    template <typename Wanted>
    void drawAll(Pass pass, const glm::mat4& clipFromWorld, const Wanted& wanted) {
        for (const std::size_t index : order_) {
            if (wanted(surfaceOf(index))) {
                drawOne(index, pass, clipFromWorld);
            }
        }
    }
    /// Puts a program in use, with the uniforms of a draw.
    void use(Program& program, std::size_t index, const Model& model, const glm::mat4& clipFromWorld);

    [[nodiscard]] const Technique& technique() const { return base_.technique; }
    void retune(const Technique& technique);
    /// The specification that all variants start from.
    [[nodiscard]] const ShaderSpec& baseSpec() const { return base_; }
    [[nodiscard]] const SurfaceFeatures& surfaceOf(std::size_t index) {
        return plans_[index].level().variant->spec().surface;
    }
    [[nodiscard]] float powerTableRow(const Material& material) const;
    /// The vertices that this frame lights.
    [[nodiscard]] std::uint64_t litVertices();

private:
    void updateLights();
    void updatePowerTable();
    void updatePlan(std::size_t index);
    void updateLevel(DrawLevel& level, const Draw& draw, const Model& model);
    void updateSplitMesh(DrawPlan& plan, const Draw& draw);
    void bake();
    void bindMaps(std::size_t index, const SurfaceFeatures& surface);
    void drawOne(std::size_t index, Pass pass, const glm::mat4& clipFromWorld);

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
    LightLists lightLists_;

    std::list<Variant> variants_;
    std::vector<DrawPlan> plans_;
    std::vector<std::size_t> order_;
    std::optional<std::uint64_t> bakedStamp_;
    bool madeResources_ = false;
};

}  // namespace shadelab::gl
