#pragma once

#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "core/color.hpp"
#include "core/image.hpp"
#include "gl/handle.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab::gl {

/// Where a picture is drawn: eight-bit colour and depth, resolved in linear light when multisampled.
class ImageTarget {
public:
    ImageTarget(Size size, int samples, Encoding encoding);

    [[nodiscard]] Encoding encoding() const { return encoding_; }
    /// A driver may give more than were asked for.
    [[nodiscard]] int samples() const { return samples_; }
    void bind() const;
    /// The background's alpha is its coverage. The target must be bound.
    static void clear(const glm::vec4& background);
    void resolve() const;
    [[nodiscard]] Image read() const;
    /// A copy of the encoded pixels that samples without decoding.
    GLuint texture();

private:
    [[nodiscard]] GLuint resolved() const { return (resolved_ ? resolved_ : drawn_).name(); }

    Size size_;
    Encoding encoding_;
    GLint samples_ = 1;
    Renderbuffer color_;
    Renderbuffer depth_;
    Renderbuffer resolvedColor_;
    Framebuffer drawn_;
    Framebuffer resolved_;
    Texture copy_;
    Framebuffer copyFramebuffer_;
};

/// Textures that one pass writes together, and a later one reads.
class TextureTarget {
public:
    explicit TextureTarget(const PlannedTarget& planned);

    [[nodiscard]] Size size() const { return size_; }
    [[nodiscard]] GLenum kind() const { return kind_; }
    [[nodiscard]] const std::vector<Texture>& layers() const { return layers_; }
    void bind() const;
    /// Zeroes the first layers and resets depth. It must be bound.
    void clear(int layers = 1) const;
    /// Of the first layer, which is left bound to the active unit.
    void makeMipmaps() const;
    /// Bottom row first.
    [[nodiscard]] std::vector<glm::vec4> read(int layer) const;
    [[nodiscard]] glm::vec4 read(int layer, glm::ivec2 texel) const;

private:
    Size size_;
    GLenum kind_;
    std::vector<Texture> layers_;
    Renderbuffer depth_;
    Framebuffer framebuffer_;
};

}  // namespace shadelab::gl
