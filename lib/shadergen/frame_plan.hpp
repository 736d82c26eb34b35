#pragma once

#include <optional>

#include "shadergen/assembler.hpp"

// A frame as data. The GL renderer runs a FramePlan, and export writes the same plan out.
namespace shadelab {

struct PlannedTarget {
    enum class Format { Picture, Rgba32f };

    std::string name;
    Size size;
    Format format = Format::Rgba32f;
    int layers = 1;  ///< Colour attachments. They start at zero.
    bool hasDepth = false;
    bool filtersLinearly = false;
    std::string help;
};

struct PlannedProgram {
    std::string name;  ///< Of its exported files, without .vert and .frag.
    ShaderSources sources;
    ShaderSpec spec;
};

/// A layer of an earlier pass's target, bound to a sampler.
struct PassInput {
    std::string sampler;
    std::size_t target = 0;
    int layer = 0;
};

struct PassUniform {
    std::string name;
    std::vector<float> values;
};

struct PlannedPass {
    enum class Geometry {
        Meshes,
        Screen,    ///< One triangle over the whole target.
        Vertices,  ///< Each mesh's vertices, captured by transform feedback when the scene has changed.
    };
    enum class DepthTest { Off, Less, LessOrEqual };

    std::string help;
    Geometry geometry = Geometry::Meshes;
    std::size_t target = 0;
    bool clears = false;  ///< The target's first layer and its depth.
    DepthTest depthTest = DepthTest::Less;
    bool writesDepth = true;
    bool writesColor = true;
    bool addsAlpha = false;
    glm::mat4 clipTransform{1.0F};  ///< Applied after the camera's projection.
    std::vector<PassInput> inputs;
    std::vector<PassUniform> uniforms;
    /// For each of the plan's surfaces, its program unless the pass skips it. A screen pass has just one.
    std::vector<std::optional<std::size_t>> programs;
};

struct FramePlan {
    ShaderSpec base;  ///< What all programs start from.
    std::vector<SurfaceFeatures> surfaces;
    /// For each draw of the frame, its surface under the technique's model and under the far model.
    std::vector<std::array<std::size_t, 2>> drawSurfaces;
    std::vector<PlannedTarget> targets;  ///< The first is the result.
    std::vector<PlannedProgram> programs;
    std::vector<PlannedPass> passes;
    std::vector<std::size_t> sampleRecords;  ///< With PlanOptions::counts: the finest lattices.
};

struct PlanOptions {
    Size size;
    DebugView view = DebugView::Shaded;
    Dialect dialect = Dialect::Glsl330;
    bool encodesSrgb = false;  ///< In the shaders, rather than in the framebuffer.
    bool counts = false;       ///< The result is Pass::Count's numbers, not a picture.
};

/// The plan holds for every frame with the same kinds of light and the same surface features.
FramePlan planFrame(const Frame& frame, const Technique& technique, const PlanOptions& options);

}  // namespace shadelab
