#pragma once

#include <filesystem>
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
    enum class Kind { Image, Cube, Volume, Buffer };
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
    std::string source;          ///< An absolute path, or "builtin:NAME".
    std::string placeholderFor;  ///< What the shader asked for, if this is not it.

    bool operator==(const Channel&) const = default;
};

/// By a sampler's name, or by its number: see channelNumberOf().
using Channels = std::map<std::string, Channel>;

/// GLSL that a user wrote: a file, or a part of one.
struct CodeText {
    std::string name;  ///< As messages show it.
    std::string text;
};

/// One triangle that covers a target. The last pass draws the picture, so it has no size or format of its
/// own.
struct EffectPass {
    std::string name;  ///< Such as "Buffer A" or "Image".
    CodeText fragment;
    Channels inputs;
    CodeText vertex;  ///< Without a text, the lab's own.
    SizeRule size;
    std::string sizingInput;  ///< The one input that `size` may refer to: an image, or an earlier pass.
    std::optional<TargetFormat> format;  ///< 32-bit floats unless given.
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
};

/// Replaces the common text, if there is one, and then the fragment stage of each pass.
Effect withFragments(Effect effect, std::vector<std::string> texts);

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
