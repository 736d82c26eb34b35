#pragma once

#include <glm/vec3.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "core/color.hpp"
#include "core/image.hpp"
#include "gl/handle.hpp"

namespace shadelab::gl {

/// Where a picture is drawn: eight-bit colour and depth, resolved in linear light when multisampled.
class ImageTarget {
public:
    ImageTarget(Size size, int samples, Encoding encoding);

    [[nodiscard]] Encoding encoding() const { return encoding_; }
    /// A driver may give more than were asked for.
    [[nodiscard]] int samples() const { return samples_; }
    void bind() const;
    /// To no coverage. It must be bound.
    static void clear(const glm::vec3& background);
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

/// RGBA32F rectangle textures that one pass writes together.
class FloatTarget {
public:
    FloatTarget(Size size, int layers, bool withDepth, GLenum filter = GL_NEAREST);

    [[nodiscard]] Size size() const { return size_; }
    [[nodiscard]] const std::vector<Texture>& layers() const { return layers_; }
    void bind() const;
    /// Zeroes the first layer and resets depth. It must be bound.
    void clear() const;
    /// Bottom row first.
    [[nodiscard]] std::vector<glm::vec4> read(int layer) const;

private:
    Size size_;
    std::vector<Texture> layers_;
    Renderbuffer depth_;
    Framebuffer framebuffer_;
};

}  // namespace shadelab::gl
