#pragma once

#include <any>
#include <filesystem>
#include <glm/vec3.hpp>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/color.hpp"
#include "core/target_description.hpp"

namespace shadelab {

/// What a sampler of a user's shader reads.
struct Channel {
    /// A Scene channel is something that the lab draws or takes from a material, and `source` names it.
    enum class Kind { Image, Cube, Volume, Buffer, Scene };
    enum class Filter { Nearest, Linear, Mipmap };

    Kind kind = Kind::Image;
    /// The faces of a cube, or slices of a volume, are squares in a column.
    std::shared_ptr<const Image> image;
    std::size_t pass = 0;          ///< The one that draws a buffer.
    int framesAgo = 0;             ///< At least 1 for a buffer that is not drawn before its reader.
    std::optional<Filter> filter;  ///< Mipmap unless given.
    std::optional<Wrap> wrap;      ///< Repeat unless given.
    bool flips = true;             ///< An image's bottom row is at v = 0.
    Encoding encoding = Encoding::Linear;
    std::string source;          ///< An absolute path, "builtin:NAME", or "@NAME".
    std::string placeholderFor;  ///< What the shader asked for, if this is not it.
    /// The same picture without bounds, which is then drawn in place of `image`, and all its mipmaps.
    std::shared_ptr<const std::vector<BasicImage<glm::vec3>>> floats;
    std::shared_ptr<const Image> depth;  ///< The depth map of a photo that has one.
    bool hasBorder =
        false;  ///< With Clamp, it is transparent black past its edges, where the device can do that.
    bool hasNearestMipmaps = false;  ///< With Mipmap, nothing is interpolated.
    int scroll = 0;                  ///< A game's frame moves left by this many texels in each frame.

    bool operator==(const Channel&) const = default;
};

/// By a sampler's name, or by its number: see channelNumberOf().
using Channels = std::map<std::string, Channel>;
/// The key of a pass's input for each sampler that has none of its own.
constexpr const char* kOtherSamplers = "*";

/// GLSL that a user wrote: a file, or a part of one.
struct CodeText {
    std::string name;  ///< As messages show it.
    std::string text;
    std::filesystem::path file;  ///< What its includes are beside, if that is not the effect's own file.

    bool operator==(const CodeText&) const = default;
};

using Macros = std::map<std::string, std::string, std::less<>>;

/// What a scene has, as far as a host's defines tell a shader.
struct SceneTraits {
    bool hasMeshes = false;
    bool hasEnvironment = false;
    bool hasMaterials = false;  ///< Named ones.
    bool hasColorMaps = false;
    bool hasNormalMaps = false;

    bool operator==(const SceneTraits&) const = default;
};

struct SceneMacro {
    std::string name;
    std::string value;
    bool SceneTraits::*condition;
    bool isForMeshes = true;  ///< Only the passes that shade meshes get it.
};

/// One of several runs of a pass's code, such as a level of a pyramid.
struct PassStep {
    std::size_t slot = 0;  ///< The buffer that it draws. 0 is the pass's own, and the others are private.
    double scale = 1;      ///< Of that buffer, to the pass's own.
    /// The samplers that read a slot, in place of what the pass's inputs say.
    std::map<std::string, std::size_t> reads;
    std::map<std::string, float> uniforms;
    Channel::Filter filter = Channel::Filter::Linear;  ///< For the slots that it reads.
};

/// What a host gives a uniform or an attribute of one pass.
struct HostValue {
    enum class Kind {
        Numbers,
        Source,         ///< Such as "@frame".
        Size,           ///< Of the picture that `pass` draws: its width and height, and their reciprocals.
        TextureSize,    ///< The same for the texture that holds that picture.
        GameAspect,     ///< The width of the game's frame over its height.
        GameScroll,     ///< Its Channel::scroll.
        Corner,         ///< An attribute: this corner of a quad, from 0 to 1.
        FlippedCorner,  ///< The same with y from 1 to 0.
        Coordinates,    ///< That corner of the picture of `pass`, in its texture.
    };

    Kind kind = Kind::Numbers;
    std::size_t pass = 0;
    std::vector<float> numbers;
    std::string source;
};

/// The key of the HostValue for an attribute at this location.
inline std::string keyOfLocation(int location) {
    return "location " + std::to_string(location);
}

/// A float uniform that its host lets the player adjust.
struct HostParameter {
    std::string name;
    std::string label;
    float initial = 0;
    float min = 0;
    float max = 0;
    float step = 0;
};

/// The last pass draws the picture, so it has no size or format of its own.
struct EffectPass {
    enum class Role {
        Screen,    ///< One triangle covers its target. The last pass of an effect that has no Main is one.
        Main,      ///< It shades the scene's meshes if there are any, and otherwise the screen.
        Meshes,    ///< It shades the meshes, and runs only if there are any.
        Backdrop,  ///< It fills the next pass's target before the meshes, and runs only if there are any.
        Cube,      ///< It draws the six faces of a cube map.
    };

    std::string name;  ///< Such as "Buffer A" or "Image".
    CodeText fragment;
    Channels inputs;
    CodeText vertex;  ///< Without a text, the lab's own.
    SizeRule size;
    std::string sizingInput;  ///< The one input that `size` may refer to: an image, or an earlier pass.
    std::optional<TargetFormat> format;  ///< 32-bit floats unless given.
    Role role = Role::Screen;
    Macros defines;
    std::vector<CodeText> preludes;  ///< Its host puts these before all of the fragment stage.
    bool isBuiltIn = false;          ///< Its code is the host's, so it takes no common text and no edits.
    bool isStill = false;            ///< It draws the same in every frame.
    bool clears = false;             ///< A pixel that it discards keeps nothing of an earlier frame.
    std::vector<PassStep> (*steps)(Size buffer) = nullptr;  ///< Null for a pass that runs once.
    std::map<std::string, HostValue, std::less<>> hostValues;
    /// If its buffer is a corner of a larger texture. An Input is the texture of the game's frame.
    std::optional<SizeRule> textureSize;
    /// It is a preset's. It clears its target and draws a strip of four corners, and its two stages share a
    /// text.
    bool isOfPreset = false;
    /// `#pragma stage` parts that text, and not the macros VERTEX and FRAGMENT. Its blocks are plain
    /// uniforms.
    bool isVulkanGlsl = false;
    bool isForGlslEs = false;     ///< GL_ES is defined for it, and it keeps its default precisions.
    bool hasOriginAtTop = false;  ///< Its gl_FragCoord.y is 0 at the top of the picture.
};

/// A user's passes, free of the program that they were written for.
struct Effect {
    std::string name;    ///< As messages show it.
    std::string source;  ///< An absolute path, or "builtin:NAME".
    std::string description;
    CodeText common;                           ///< Comes before every fragment stage.
    std::vector<EffectPass> passes;            ///< In the order that they run.
    bool isOpaque = false;                     ///< Its host ignores the alpha of the picture.
    bool listsAllInputs = false;               ///< Any other sampler reads black, not a placeholder.
    std::vector<std::filesystem::path> files;  ///< It and its textures.
    std::string options;  ///< Those of a technique that its file holds too, such as "rate=half,gain=2".
    std::vector<SceneMacro> sceneMacros;
    std::vector<std::string> directives;   ///< The starts of the names of those that its host reads.
    std::filesystem::path idleVertexFile;  ///< A vertex shader of the same name that it does not need.
    bool filtersGame = false;              ///< It is a preset, and works on a game's frame.
    std::vector<HostParameter> parameters;
    std::any hostLayout;  ///< What only its host knows of its passes, to write them again.
};

/// The pass that shades meshes, and that takes a vertex shader.
std::size_t mainPassOf(const Effect& effect);

enum class Drawing { Screen, Meshes, Backdrop, Cube, Nothing };
/// What a pass draws in a scene with or without meshes.
Drawing drawingOf(const Effect& effect, std::size_t pass, bool hasMeshes);

/// The effect with those of its scene macros that hold among the defines of its passes.
Effect withSceneMacros(Effect effect, const SceneTraits& scene);

inline bool hasCubePass(const Effect& effect) {
    return std::ranges::count(effect.passes, EffectPass::Role::Cube, &EffectPass::role) > 0;
}

/// The common text, if there is one, and then each fragment stage that the user wrote.
std::vector<const CodeText*> editableTextsOf(const Effect& effect);
/// Replaces those, also in a vertex stage that shares one.
Effect withFragments(Effect effect, std::vector<std::string> texts);

/// An EffectPass::textureSize that needs no input, for a game's frame of this size.
SizeRule textureSizeFor(SizeRule rule, Size gameFrame);

/// For two rules with the same input, the one that gives `size` from a pass of the size `before`. Nothing if
/// none is exact.
std::optional<SizeRule> sizeAfter(const SizeRule& before, const SizeRule& size);

/// Adds a last pass that shows what the one before it drew, which later frames can then read.
void addCopyingPass(Effect& effect);

struct BufferUse {
    int history = 0;            ///< How many of its earlier frames are read.
    bool carriesState = false;  ///< A later frame depends on it, directly or through another buffer.
    bool needsMipmaps = false;
};

/// For each pass. Throws InputError if an input is a buffer that cannot be read.
std::vector<BufferUse> bufferUses(const Effect& effect);

/// Whether a buffer is read in a later frame, so that a frame depends on those before it.
bool hasFeedback(const Effect& effect);

}  // namespace shadelab
