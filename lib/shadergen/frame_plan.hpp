#pragma once

#include <optional>

#include "shadergen/assembler.hpp"

// A frame as data. The GL renderer runs a FramePlan, and export writes the same plan out.
namespace shadelab {

struct PlannedTarget {
    enum class Format { Picture, Rgba32f, Rgba8 };

    std::string name;
    Size size;
    Format format = Format::Rgba32f;
    int layers = 1;  ///< Colour attachments. They start at zero.
    bool hasDepth = false;
    bool filtersLinearly = false;
    std::string help;
    bool isRectangle = true;     ///< Sampled in texels, not from 0 to 1.
    bool keepsPrevious = false;  ///< There are two of it, which change places before each frame.
};

struct PlannedProgram {
    std::string name;  ///< Of its exported files, without .vert and .frag.
    ShaderSources sources;
    std::optional<ShaderSpec> spec;  ///< Nothing for a program that does no lighting of the lab's.
};

/// A layer of a target, or a channel's image, bound to a sampler.
struct PassInput {
    std::string sampler;
    std::size_t target = 0;
    int layer = 0;
    std::optional<Channel> channel;  ///< For a user's sampler. A buffer is `target`, sampled as this says.
    bool readsPrevious = false;      ///< The target as the last frame left it.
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
    enum class Blend {
        Off,
        AddsAlpha,      ///< Colours replace, and alphas add up.
        Premultiplied,  ///< ONE, ONE_MINUS_SRC_ALPHA. A mesh's back faces are drawn before its front faces.
        Filtered,       ///< The same with ONE, SRC1_COLOR.
    };

    std::string help;
    Geometry geometry = Geometry::Meshes;
    std::size_t target = 0;
    bool clears = false;  ///< The target's first layer, any records, and its depth.
    DepthTest depthTest = DepthTest::Less;
    bool writesDepth = true;
    bool writesColor = true;
    Blend blend = Blend::Off;
    glm::mat4 clipTransform{1.0F};  ///< Applied after the camera's projection.
    std::vector<PassInput> inputs;
    std::vector<PassUniform> uniforms;
    /// For each of the plan's surfaces, its program unless the pass skips it. A screen pass has just one.
    std::vector<std::optional<std::size_t>> programs;

    /// Where a pass runs a user's whole shader: at all of its points, or at those that need it.
    enum class Samples { None, Regular, Adaptive };
    Samples samples = Samples::None;
    bool drawsImageTab = false;
    bool carriesState = false;  ///< Later frames depend on it, so it runs in every frame from 0.
    bool makesMipmaps = false;  ///< Of its target, afterwards.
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
    std::vector<Parameter> parameters;       ///< The uniforms of a user's whole shader that can be set.
};

struct PlanOptions {
    Size size;
    DebugView view = DebugView::Shaded;
    Dialect dialect = Dialect::Glsl330;
    bool encodesSrgb = false;  ///< In the shaders, rather than in the framebuffer.
    bool counts = false;       ///< The result is Pass::Count's numbers, not a picture.
};

/// The plan's first target. For code that records, it holds floats, and the records in a second layer.
PlannedTarget pictureTarget(const Technique& technique, const PlanOptions& options, bool hasDepth);

/// Returns the program's index, which is an earlier one's if the text is the same. A name in use gets a
/// number.
std::size_t addProgram(FramePlan& plan, PlannedProgram program);

/// The plan holds for every frame with the same kinds of light and the same surface features.
FramePlan planFrame(const Frame& frame, const Technique& technique, const PlanOptions& options);

}  // namespace shadelab
