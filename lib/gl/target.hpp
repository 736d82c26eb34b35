#pragma once

#include <glm/vec4.hpp>
#include <optional>
#include <vector>

#include "gl/handle.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab::gl {

/// A framebuffer, with the layers that one pass writes together.
class Target {
public:
    /// With `samples` it is made of renderbuffers. Without, it is made of textures that a later pass can
    /// read. They may have a `padded` size, of which only a corner is drawn.
    Target(const PlannedTarget& planned, Size size, std::optional<int> samples = std::nullopt,
           std::optional<Size> padded = std::nullopt);

    [[nodiscard]] Size size() const { return size_; }
    /// `face` is for a cube.
    void bind(int face = 0) const;
    /// Binds a layer, or PassInput::kDepth, to the active unit.
    void bindLayer(int layer) const;
    /// Fills the first layer, zeroes the others and resets depth. The target must be bound.
    void clear(const glm::vec4& color = {}, bool resetsDepth = true) const;
    /// The same with zero, for every face of a cube.
    void reset() const;
    /// Of the first layer.
    void makeMipmaps() const;
    /// Resolves the first layer, and the depth if the other target's can be sampled.
    void copyTo(const Target& other) const;
    void copyDepthTo(const Target& other) const;

    /// Top row first.
    [[nodiscard]] std::vector<glm::vec4> read(int layer) const;
    /// From the bottom left.
    [[nodiscard]] glm::vec4 read(int layer, glm::ivec2 texel) const;
    /// The bytes of the first layer, with no decoding.
    [[nodiscard]] Image readImage() const;
    [[nodiscard]] GLuint texture() const { return layers_.front().name(); }

private:
    void blit(const Target& other, GLbitfield buffers) const;
    void attachFace(int face) const;
    void readPixels(int layer, glm::ivec2 first, Size size, GLenum type, void* pixels) const;

    Size size_;
    GLenum kind_;  ///< Of the first layer.
    int layerCount_;
    std::vector<Texture> layers_;
    Texture depth_;
    std::vector<Renderbuffer> renderbuffers_;
    Framebuffer framebuffer_ = Framebuffer::create();
};

/// Where frames end up: eight-bit colour and depth, resolved in linear light when multisampled.
class Picture {
public:
    Picture(Size size, int samples, TargetFormat format);

    [[nodiscard]] TargetFormat format() const { return format_; }
    /// A driver may give more than were asked for.
    [[nodiscard]] int samples() const { return samples_; }
    [[nodiscard]] const Target& target() const { return drawn_; }
    void resolve() const;
    [[nodiscard]] Image read() const { return resolved().readImage(); }
    /// A copy of the encoded pixels that samples without decoding. GL_FRAMEBUFFER_SRGB must be off.
    GLuint texture();

private:
    [[nodiscard]] const Target& resolved() const { return resolved_ ? *resolved_ : drawn_; }

    TargetFormat format_;
    GLint samples_ = 1;
    Target drawn_;
    std::optional<Target> resolved_;
    std::optional<Target> copy_;
};

}  // namespace shadelab::gl
