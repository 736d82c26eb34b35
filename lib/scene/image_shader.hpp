#pragma once

#include <array>
#include <filesystem>
#include <glm/vec2.hpp>
#include <map>
#include <vector>

#include "scene/material.hpp"

namespace shadelab {

/// What a sampler of a user's shader reads.
struct Channel {
    enum class Kind { Image, Cube, Volume, Buffer };
    enum class Filter { Nearest, Linear, Mipmap };

    Kind kind = Kind::Image;
    std::shared_ptr<const Image>
        image;                     ///< The faces of a cube, or slices of a volume, are squares in a column.
    std::size_t tab = 0;           ///< The one that draws a buffer.
    std::optional<Filter> filter;  ///< Mipmap unless given.
    std::optional<Wrap> wrap;      ///< Repeat unless given.
    bool flips = true;             ///< An image's bottom row is at v = 0.
    Encoding encoding = Encoding::Linear;
    std::string source;       ///< An absolute path, or "builtin:NAME".
    std::string standsInFor;  ///< What the shader asked for, if this is not it.

    bool operator==(const Channel&) const = default;
};

/// One pass of an image shader: a buffer, or the image.
struct ShaderTab {
    std::string name;  ///< "Buffer A" or "Image".
    std::string code;
    std::array<std::optional<Channel>, 4> channels;
    bool discards = false;  ///< Its code, or the Common tab, has a discard statement.
};

/// A fragment shader that fills the picture by itself.
struct ImageShader {
    std::string name;    ///< As messages show it.
    std::string source;  ///< An absolute path, or "builtin:NAME".
    std::string description;
    bool isShadertoyJson = false;              ///< Its tabs name all their channels.
    std::string common;                        ///< Comes before the code of every tab.
    std::vector<ShaderTab> tabs;               ///< In the order that they run. The last draws the picture.
    std::vector<std::filesystem::path> files;  ///< It and its textures.
};

/// Small square tiles of a larger picture, side by side. They stand for it at a fraction of its cost.
struct Mosaic {
    Size whole;
    int tile = 4;
    glm::vec2 first{0.0F};   ///< Where the first tile is in the whole, in pixels from the bottom left.
    glm::vec2 stride{4.0F};  ///< From one tile to the next.
};

/// An image shader in a scene, and its inputs.
struct ShaderNode {
    /// Null in a scene of meshes, where the inputs are for a fragment shader that is given as the technique.
    std::shared_ptr<const ImageShader> shader;
    std::map<std::string, Channel> channels;  ///< By a channel's number or a sampler's name.
    glm::vec2 mouse{0.0F};                    ///< In pixels from the bottom left.
    std::map<std::string, std::vector<float>> uniforms;
    /// Where the button went down, as iMouse.zw has it: negative once it is up. By default it is held at
    /// `mouse`.
    std::optional<glm::vec2> click;
    /// Only for a shader of one tab at rate=pixel. A pipeline takes frames that all have one, or none.
    std::optional<Mosaic> mosaic;
};

constexpr double kShaderFramesPerSecond = 60;

/// iFrame at this time.
int shaderFrameNumber(double seconds);

struct BufferUse {
    bool keepsPrevious = false;  ///< The next frame reads it.
    bool carriesState = false;   ///< That, or a buffer which does so reads it.
    bool needsMipmaps = false;
};

/// For each tab.
std::vector<BufferUse> bufferUses(const ImageShader& shader);

/// Whether a buffer is read in the frame after it was drawn, so that a frame depends on all before it.
bool hasFeedback(const ImageShader& shader);

}  // namespace shadelab
