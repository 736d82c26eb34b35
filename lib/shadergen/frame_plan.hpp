#pragma once

#include <algorithm>
#include <optional>

#include "core/target_description.hpp"
#include "shadergen/assembler.hpp"
#include "shadergen/shader_code.hpp"

// A frame as data. The GL renderer runs a FramePlan, and export writes the same plan out.
namespace shadelab {

struct PlannedTarget {
    enum class Depth { None, Tested, Sampled };

    std::string name;
    SizeRule size;  ///< Its inputs are the plan's earlier targets.
    TargetFormat format = TargetFormat::Rgba32f;
    int layers = 1;  ///< Colour attachments. They start at zero, and depth starts at 1.
    Depth depth = Depth::None;
    bool filtersLinearly = false;
    std::string help;
    bool isRectangle = true;  ///< Sampled in texels, not from 0 to 1.
    int history = 0;          ///< How many earlier frames are kept. Each frame draws over the oldest.
    bool isCube = false;      ///< Its first layer is a cube map, and its size is that of a face.
    /// It is cleared to the scene's background, which with Srgb is encoded as the scene is, and not to zero.
    std::optional<Encoding> background;
    std::optional<SizeRule> textureSize;  ///< If `size` is only the first rows and columns of its textures.
    bool startsAtTop = false;             ///< Its first row is the top of the picture.
};

struct PlannedProgram {
    std::string name;  ///< Of its exported files, without .vert and .frag.
    ShaderSources sources;
    std::optional<ShaderSpec> spec;  ///< Nothing for a program that does no lighting of the lab's.
};

/// A layer of a target, or a channel's image, bound to a sampler.
struct PassInput {
    static constexpr int kDepth = -1;  ///< The layer of Depth::Sampled. Only a comparison is filtered.

    std::string sampler;
    std::size_t target = 0;
    int layer = 0;
    std::optional<Channel> channel;  ///< For a user's sampler. A buffer is `target`, sampled as this says.
    int framesAgo = 0;               ///< At most the target's history.
    bool compares = false;           ///< It is a sampler2DShadow.
    bool isOfMaterial =
        false;  ///< Each draw binds its own of `ofDraws`, and `channel` only names the source.
    std::vector<Channel> ofDraws;

    [[nodiscard]] const Channel* image() const { return channel && channel->image ? &*channel : nullptr; }
};

/// A component of a uniform that is offset + scale * length, or the reciprocal of that.
struct SizedComponent {
    SizeRule size;  ///< Its inputs are the plan's targets.
    std::size_t index = 0;
    int Size::*axis = &Size::width;
    float scale = 1;
    float offset = 0;
    bool isReciprocal = false;
};

/// That component, and the next one, which is the same for the height.
std::vector<SizedComponent> widthAndHeight(const SizedComponent& width);

struct PassUniform {
    std::string name;
    std::vector<float> values;
    std::vector<SizedComponent> sized;  ///< resizePlan() writes these into `values`.
};

/// The uniforms that a pass takes from each frame. FrameUniforms binds them.
struct UniformSources {
    bool draw = false;       ///< The camera, the material and the model. A screen pass has the first draw's.
    bool shader = false;     ///< The clock, the mouse and the plan's parameters.
    bool threshold = false;  ///< The technique's, for the passes around a user's shader.
};

/// How the target of a pass lies in the camera's view.
struct PassView {
    int latticeSpacing = 0;  ///< Texel i lies on pixel latticeSpacing * i. With 0, the view fills the target.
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
    PassView view;
    std::vector<PassInput> inputs;
    std::vector<PassUniform> uniforms;
    UniformSources sources{.draw = true};
    /// For each of the plan's surfaces, its program unless the pass skips it. A screen pass has just one.
    std::vector<std::optional<std::size_t>> programs;

    /// Where a pass runs a user's whole shader: at all of its points, or at those that need it.
    enum class Samples { None, Regular, Adaptive };
    Samples samples = Samples::None;
    bool drawsImageTab = false;
    bool carriesState = false;  ///< Later frames depend on it, so it runs in every frame from 0.
    bool makesMipmaps = false;  ///< Of its target, afterwards.
    int face = 0;               ///< Of a target that is a cube.
    bool isPost = false;        ///< Its uniforms are set by the chain's technique, not by that of the scene.
    std::vector<PassParameter> parameters;  ///< They replace what `sources` give to the same names.
    SizeRule shadedSize;   ///< For their sources: that of the user's own pass, where this one draws a lattice
                           ///< of it.
    bool isQuad = false;   ///< On the screen, it draws a strip of four vertices in place of the triangle.
    bool isStill = false;  ///< It draws the same in every frame, so once is enough.
    bool isOfHost =
        false;  ///< It stands for work that the shader's own host does, such as uploading a frame.
};

/// Where one unit of code that records leaves its records.
struct RecordPlace {
    static constexpr int kOfFragments = 1;
    static constexpr int kOfVertices = 2;  ///< Each pixel has that of the last vertex of its triangle.
    static constexpr int kOfBackdrop = 3;

    std::size_t target = 0;
    int layer = kOfFragments;
    bool isOfMeshVertices = false;
};

struct FramePlan {
    ShaderSpec base;      ///< What all programs start from. Its technique is the one that draws the scene.
    Technique technique;  ///< With any post-processes.
    std::vector<SurfaceFeatures> surfaces;
    /// For each draw of the frame, its surface under the technique's model and under the far model.
    std::vector<std::array<std::size_t, 2>> drawSurfaces;
    std::vector<PlannedTarget> targets;  ///< The first is the result, and has the size of the output.
    std::vector<Size> sizes;             ///< Of the targets. Only resizePlan() writes them.
    std::vector<PlannedProgram> programs;
    std::vector<PlannedPass> passes;
    std::vector<std::size_t> sampleRecords;  ///< With PlanOptions::counts: the finest lattices.
    std::vector<Parameter> parameters;       ///< The uniforms of the scene's whole shader that can be set.
    bool fillsPicture = false;         ///< Every pixel is covered, and the scene's background does not show.
    std::vector<RecordPlace> records;  ///< In the order of UserCode::units.
    // What the images of its inputs were made from, if any were.
    std::vector<Material> boundMaterials;
    std::optional<Environment> boundEnvironment;

    [[nodiscard]] const Technique& techniqueOf(const PlannedPass& pass) const {
        return pass.isPost ? technique : base.technique;
    }
    [[nodiscard]] Size textureSizeOf(std::size_t target) const {
        const Size own = sizes[target];
        const Size texture =
            targets[target].textureSize ? targets[target].textureSize->sizeFor(sizes.front()) : own;
        return {std::max(own.width, texture.width), std::max(own.height, texture.height)};
    }
    [[nodiscard]] bool takes(bool UniformSources::*source) const {
        return std::ranges::any_of(passes, source, &PlannedPass::sources);
    }
    /// Whether the target is a result that can be shown, rather than numbers.
    [[nodiscard]] bool isPicture(std::size_t target) const {
        return target == 0 &&
               (targets[0].format == TargetFormat::Rgba8 || targets[0].format == TargetFormat::Srgb8Alpha8);
    }
};

struct PlanOptions {
    Size size;
    DebugView view = DebugView::Shaded;
    Dialect dialect = Dialect::Glsl330;
    bool encodesSrgb = false;  ///< In the shaders, rather than in the framebuffer.
    bool counts = false;       ///< The result is Pass::Count's numbers, not a picture.
    /// In any dialect, the code is that which a phone would compile: GL_ES is defined, and precisions are
    /// declared. Desktop OpenGL ignores those, but an estimate reads them.
    bool asGlslEs = false;

    [[nodiscard]] bool hasPrecisions() const { return asGlslEs || dialect == Dialect::Glsl300Es; }
};

/// The plan's first target. For code that records, it holds floats, and the records in a second layer.
PlannedTarget pictureTarget(const Technique& technique, const PlanOptions& options, Encoding encoding);

/// Returns the program's index, which is an earlier one's if the text is the same. A name in use gets a
/// number.
std::size_t addProgram(FramePlan& plan, PlannedProgram program);

/// The plan holds at any size, and for every frame with the same kinds of light and the same surface
/// features.
FramePlan planFrame(const Frame& frame, const Technique& technique, const PlanOptions& options);

/// False once a material or the environment has changed that the plan holds images of.
bool fitsFrame(const FramePlan& plan, const Frame& frame);

/// Which of a draw's two surfaces this frame shows.
inline std::size_t levelOfDetail(const Frame& frame, const Draw& draw, const Technique& technique) {
    return &modelFor(frame, draw, technique) == technique.model.get() ? 0 : 1;
}

/// Applies the plan's size rules for this output, to its targets and its uniforms.
void resizePlan(FramePlan& plan, Size output);

/// What the pass applies after the camera's projection.
glm::mat4 clipTransformOf(const FramePlan& plan, const PlannedPass& pass);

/// What a pass clears a target's first layer to. In the picture, alpha is coverage.
glm::vec4 backgroundOf(const FramePlan& plan, std::size_t target, const Frame& frame);

}  // namespace shadelab
