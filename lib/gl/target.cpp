#include "gl/target.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/size_text.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {
namespace {

Framebuffer boundFramebuffer() {
    Framebuffer framebuffer = Framebuffer::create();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
    return framebuffer;
}

Renderbuffer attachRenderbuffer(GLenum attachment, GLenum format, Size size, int samples) {
    Renderbuffer buffer = Renderbuffer::create();
    glBindRenderbuffer(GL_RENDERBUFFER, buffer.name());
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format, size.width,
                                     size.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer.name());
    return buffer;
}

void blit(GLuint from, GLuint to, Size size) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to);
    glBlitFramebuffer(0, 0, size.width, size.height, 0, 0, size.width, size.height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
}

void checkFramebuffer(Size size) {
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
        throw InputError("the device cannot hold a picture of " + toString(size) +
                         "; try a smaller size or less MSAA");
    }
}

std::vector<glm::vec4> readTexels(const Framebuffer& framebuffer, int layer, glm::ivec2 first, Size size) {
    std::vector<glm::vec4> texels(size.area());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer.name());
    glReadBuffer(GL_COLOR_ATTACHMENT0 + layer);
    glReadPixels(first.x, first.y, size.width, size.height, GL_RGBA, GL_FLOAT, texels.data());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    return texels;
}

}  // namespace

ImageTarget::ImageTarget(Size size, int samples, Encoding encoding) : size_(size), encoding_(encoding) {
    const GLenum format = encoding == Encoding::Srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8;
    drawn_ = boundFramebuffer();
    color_ = attachRenderbuffer(GL_COLOR_ATTACHMENT0, format, size, samples);
    depth_ = attachRenderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size, samples);
    checkFramebuffer(size);
    if (samples > 1) {
        glGetIntegerv(GL_SAMPLES, &samples_);
        resolved_ = boundFramebuffer();
        resolvedColor_ = attachRenderbuffer(GL_COLOR_ATTACHMENT0, format, size, 1);
        checkFramebuffer(size);
    }
}

void ImageTarget::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, drawn_.name());
    glViewport(0, 0, size_.width, size_.height);
    glEnable(GL_FRAMEBUFFER_SRGB);
}

void ImageTarget::clear(const glm::vec4& background) {
    glClearColor(background.r, background.g, background.b, background.a);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

void ImageTarget::resolve() const {
    if (resolved_) {
        blit(drawn_.name(), resolved_.name(), size_);
    }
}

Image ImageTarget::read() const {
    Image image(size_);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved());
    glReadPixels(0, 0, size_.width, size_.height, GL_RGBA, GL_UNSIGNED_BYTE, image.pixels.data());
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    flipRows(image);
    return image;
}

GLuint ImageTarget::texture() {
    if (!copy_) {
        copy_ = boundTexture(GL_TEXTURE_2D, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size_.width, size_.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     nullptr);
        copyFramebuffer_ = boundFramebuffer();
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, copy_.name(), 0);
    }
    glDisable(GL_FRAMEBUFFER_SRGB);
    glDisable(GL_SCISSOR_TEST);
    blit(resolved(), copyFramebuffer_.name(), size_);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    return copy_.name();
}

TextureTarget::TextureTarget(const PlannedTarget& planned)
    : size_(planned.size),
      kind_(planned.isRectangle ? GL_TEXTURE_RECTANGLE : GL_TEXTURE_2D),
      framebuffer_(boundFramebuffer()) {
    std::vector<GLenum> attachments;
    for (int layer = 0; layer < planned.layers; ++layer) {
        layers_.push_back(boundTexture(kind_, planned.filtersLinearly ? GL_LINEAR : GL_NEAREST));
        glTexImage2D(kind_, 0, planned.format == PlannedTarget::Format::Rgba8 ? GL_RGBA8 : GL_RGBA32F,
                     size_.width, size_.height, 0, GL_RGBA, GL_FLOAT, nullptr);
        attachments.push_back(GL_COLOR_ATTACHMENT0 + layer);
        glFramebufferTexture2D(GL_FRAMEBUFFER, attachments.back(), kind_, layers_.back().name(), 0);
    }
    glBindTexture(kind_, 0);
    glDrawBuffers(planned.layers, attachments.data());
    if (planned.hasDepth) {
        depth_ = attachRenderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, size_, 1);
    }
    checkFramebuffer(size_);
    // New memory may hold NaN, which even a weight of zero would spread.
    glDisable(GL_SCISSOR_TEST);
    glClearColor(0, 0, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
}

void TextureTarget::bind() const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.name());
    glViewport(0, 0, size_.width, size_.height);
}

void TextureTarget::clear(int layers) const {
    const glm::vec4 zero(0);
    for (int layer = 0; layer < layers; ++layer) {
        glClearBufferfv(GL_COLOR, layer, &zero.x);
    }
    if (depth_) {
        glClear(GL_DEPTH_BUFFER_BIT);
    }
}

void TextureTarget::makeMipmaps() const {
    glBindTexture(kind_, layers_.front().name());
    glGenerateMipmap(kind_);
}

std::vector<glm::vec4> TextureTarget::read(int layer) const {
    return readTexels(framebuffer_, layer, {0, 0}, size_);
}

glm::vec4 TextureTarget::read(int layer, glm::ivec2 texel) const {
    return readTexels(framebuffer_, layer, texel, {1, 1}).front();
}

}  // namespace shadelab::gl
