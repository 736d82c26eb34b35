#include "gl/target.hpp"

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "gl/program.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {
namespace {

// In the order of TargetFormat.
constexpr std::array<GLenum, 7> kInternalFormats = {GL_RGBA8,   GL_SRGB8_ALPHA8, GL_RGB10_A2, GL_R8,
                                                    GL_RGBA16F, GL_RGBA32F,      GL_R32F};

Renderbuffer attachRenderbuffer(GLenum attachment, GLenum format, Size size, int samples) {
    Renderbuffer buffer = Renderbuffer::create();
    glBindRenderbuffer(GL_RENDERBUFFER, buffer.name());
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format, size.width,
                                     size.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.name());
    return buffer;
}

Texture attachTexture(GLenum attachment, GLenum format, Size size, GLenum kind, GLenum filter) {
    bindTexture(Unit::PassInputs, kind, 0);
    Texture texture = boundTexture(kind, filter);
    const GLenum first = kind == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : kind;
    for (GLenum face = 0; face < (kind == GL_TEXTURE_CUBE_MAP ? 6 : 1); ++face) {
        glTexImage2D(first + face, 0, static_cast<GLint>(format), size.width, size.height, 0,
                     attachment == GL_DEPTH_ATTACHMENT ? GL_DEPTH_COMPONENT : GL_RGBA, GL_FLOAT, nullptr);
    }
    glFramebufferTexture2D(GL_FRAMEBUFFER, attachment, first, texture.name(), 0);
    glBindTexture(kind, 0);
    return texture;
}

}  // namespace

Target::Target(const PlannedTarget& planned, Size size, std::optional<int> samples,
               std::optional<Size> padded)
    : size_(size),
      kind_(planned.isCube        ? GL_TEXTURE_CUBE_MAP
            : planned.isRectangle ? GL_TEXTURE_RECTANGLE
                                  : GL_TEXTURE_2D),
      layerCount_(planned.layers) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
    const GLenum format = kInternalFormats.at(static_cast<std::size_t>(planned.format));
    std::vector<GLenum> attachments;
    for (int layer = 0; layer < planned.layers; ++layer) {
        const GLenum attachment = attachments.emplace_back(GL_COLOR_ATTACHMENT0 + layer);
        if (samples) {
            renderbuffers_.push_back(attachRenderbuffer(attachment, format, size, *samples));
        } else {
            layers_.push_back(attachTexture(attachment, format, padded.value_or(size),
                                            planned.isCube && layer > 0 ? GL_TEXTURE_2D : kind_,
                                            planned.filtersLinearly ? GL_LINEAR : GL_NEAREST));
        }
    }
    glDrawBuffers(planned.layers, attachments.data());
    if (planned.depth == PlannedTarget::Depth::Sampled) {
        depth_ = attachTexture(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size, kind_, GL_NEAREST);
    } else if (planned.depth == PlannedTarget::Depth::Tested) {
        renderbuffers_.push_back(
            attachRenderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size, samples.value_or(1)));
    }
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw InputError("the device cannot hold a picture of " + toString(size) +
                         "; try a smaller size or less MSAA");
    }
    // New memory may hold NaN, which even a weight of zero would spread.
    reset();
}

void Target::reset() const {
    for (int face = 0; face < (kind_ == GL_TEXTURE_CUBE_MAP ? 6 : 1); ++face) {
        attachFace(face);
        clear();
    }
}

void Target::attachFace(int face) const {
    if (kind_ == GL_TEXTURE_CUBE_MAP) {
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_POSITIVE_X + face,
                               texture(), 0);
    }
}

void Target::bind(int face) const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
    attachFace(face);
    glViewport(0, 0, size_.width, size_.height);
    glEnable(GL_FRAMEBUFFER_SRGB);
}

void Target::bindLayer(int layer) const {
    glBindTexture(kind_, (layer == PassInput::kDepth ? depth_ : layers_.at(layer)).name());
}

void Target::clear(const glm::vec4& color, bool resetsDepth) const {
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_TRUE);
    for (int layer = 0; layer < layerCount_; ++layer) {
        const glm::vec4 value = layer == 0 ? color : glm::vec4(0);
        glClearBufferfv(GL_COLOR, layer, &value.x);
    }
    if (resetsDepth) {
        glClear(GL_DEPTH_BUFFER_BIT);
    }
}

void Target::makeMipmaps() const {
    bindTexture(Unit::PassInputs, kind_, texture());
    glGenerateMipmap(kind_);
}

void Target::copyTo(const Target& other) const {
    blit(other, GL_COLOR_BUFFER_BIT | (other.depth_ ? GL_DEPTH_BUFFER_BIT : 0));
}

void Target::copyDepthTo(const Target& other) const {
    blit(other, GL_DEPTH_BUFFER_BIT);
}

void Target::blit(const Target& other, GLbitfield buffers) const {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_.name());
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, other.framebuffer_.name());
    glBlitFramebuffer(0, 0, size_.width, size_.height, 0, 0, size_.width, size_.height, buffers, GL_NEAREST);
}

void Target::readPixels(int layer, glm::ivec2 first, Size size, GLenum type, void* pixels) const {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_.name());
    glReadBuffer(GL_COLOR_ATTACHMENT0 + layer);
    glReadPixels(first.x, first.y, size.width, size.height, GL_RGBA, type, pixels);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
}

std::vector<glm::vec4> Target::read(int layer) const {
    std::vector<glm::vec4> texels(size_.area());
    readPixels(layer, {0, 0}, size_, GL_FLOAT, texels.data());
    flipRows(texels, size_.width);
    return texels;
}

glm::vec4 Target::read(int layer, glm::ivec2 texel) const {
    glm::vec4 value(0);
    readPixels(layer, texel, {1, 1}, GL_FLOAT, &value);
    return value;
}

Image Target::readImage() const {
    Image image(size_);
    readPixels(0, {0, 0}, size_, GL_UNSIGNED_BYTE, image.pixels.data());
    flipRows(image.pixels, size_.width);
    return image;
}

Picture::Picture(Size size, int samples, TargetFormat format)
    : format_(format), drawn_({.format = format, .depth = PlannedTarget::Depth::Tested}, size, samples) {
    if (samples > 1) {
        glGetIntegerv(GL_SAMPLES, &samples_);
        resolved_.emplace(PlannedTarget{.format = format}, size, 1);
    }
}

void Picture::resolve() const {
    if (resolved_) {
        drawn_.copyTo(*resolved_);
    }
}

GLuint Picture::texture() {
    if (!copy_) {
        copy_.emplace(PlannedTarget{.format = TargetFormat::Rgba8, .isRectangle = false}, drawn_.size());
    }
    resolved().copyTo(*copy_);
    return copy_->texture();
}

}  // namespace shadelab::gl
