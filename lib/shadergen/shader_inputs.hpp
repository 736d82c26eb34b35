#pragma once

#include <span>

#include "shadergen/frame_plan.hpp"

// The values that the assembled shaders take, the same for the GL renderer and for export.
namespace shadelab {

/// One element of the Lights block of shadergen/templates/uniforms.glsl.
struct ShaderLight {
    glm::vec3 position;
    float positional;
    glm::vec3 color;
    float cosCutoff;
    glm::vec3 axis;
    float exponent;
    glm::vec3 attenuation;
    float tag;
    glm::vec3 ambient;
    float inverseSquaredRange;
};
static_assert(sizeof(ShaderLight) == 80, "std140");

/// In the layout's order, or one blank light if there are none, since a block is never empty. Reuses the
/// vector's memory.
void packLights(const Frame& frame, const LightLayout& layout, std::vector<ShaderLight>& packed);

/// The shininess of each row of a frame's power table. Reuses the memory of `rows`.
std::vector<float> powerTableRows(const Frame& frame, std::vector<float> rows = {});

/// materialMap: four texels for each draw, as lattice.frag.glsl reads them. Reuses the vector's memory.
void packMaterials(const Frame& frame, std::span<const float> tableRows, std::vector<glm::vec4>& texels);

/// Takes uniforms: a program on a device, or a list for a file. Of two values for one name, the later counts.
class UniformSink {
public:
    virtual ~UniformSink() = default;

    virtual void set(std::string_view name, std::span<const float> components) = 0;
    /// Slots count up from 0, and a name always has the same one, so a sink need look it up only once.
    virtual void setSlot(std::size_t /*slot*/, const char* name, std::span<const float> components) {
        set(name, components);
    }
    void setEach(std::span<const PassUniform> uniforms) {
        for (const PassUniform& uniform : uniforms) {
            set(uniform.name, uniform.values);
        }
    }
};

/// The uniforms that a plan's programs take in one frame.
class FrameUniforms {
public:
    /// The technique is the plan's whole one, perhaps retuned. `seconds` may be earlier than the frame's own.
    /// `tableRows` are powerTableRows(), under power=table. Throws InputError for a value that does not fit
    /// its uniform.
    FrameUniforms(const FramePlan& plan, const Frame& frame, const Technique& technique, double seconds,
                  std::span<const float> tableRows);

    /// Gives the sink what the pass's sources hold, for a draw that has this surface. Matrices are column by
    /// column.
    void bind(const PlannedPass& pass, std::size_t index, const SurfaceFeatures& surface,
              UniformSink& sink) const;

    /// One of the pass's parameters, for a draw.
    [[nodiscard]] std::vector<float> valueOf(const PassParameter& bound, const PlannedPass& pass,
                                             std::size_t index) const;

private:
    [[nodiscard]] const Draw& drawAt(std::size_t index) const;
    void bindDraw(const Draw& draw, const glm::mat4& clipFromWorld, UniformSink& sink) const;
    void bindModel(const Model& model, UniformSink& sink) const;

    const FramePlan& plan_;
    const Frame& frame_;
    const Technique& whole_;
    const Technique& technique_;  ///< That of the scene.
    SceneValues sceneValues_;
    std::span<const float> tableRows_;
    glm::mat4 clipFromWorld_{1.0F};
    std::vector<PassUniform> ofShader_;
};

}  // namespace shadelab
