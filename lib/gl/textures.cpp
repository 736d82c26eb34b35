#include "gl/textures.hpp"

#include <fmt/core.h>

#include "buffers/lists.hpp"
#include "core/size_text.hpp"
#include "core/warning.hpp"
#include "scene/mipmaps.hpp"
#include "technique/lookup_tables.hpp"

namespace shadelab::gl {
namespace {

GLint wrapMode(Wrap wrap) {
    return wrap == Wrap::Repeat ? GL_REPEAT : wrap == Wrap::Clamp ? GL_CLAMP_TO_EDGE : GL_MIRRORED_REPEAT;
}

Texture uploadFloats(const Channel& channel, int maxSide) {
    const GLenum kind = textureKindOf(channel);
    const int faces = kind == GL_TEXTURE_CUBE_MAP ? 6 : 1;
    Texture texture = boundTexture(kind, GL_LINEAR);
    GLint index = 0;
    for (BasicImage<glm::vec3> level : *channel.floats) {
        const Size size{level.size.width, level.size.height / faces};
        if (std::max(size.width, size.height) > maxSide) {
            warn(fmt::format("{} is past this device's limit of {} texels a side, and is shrunk",
                             channel.source, maxSide));
            continue;
        }
        if (channel.flips) {
            flipRows(level.pixels, size.width);
        }
        for (int face = 0; face < faces; ++face) {
            glTexImage2D(faces == 1 ? kind : GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, index, GL_RGB32F,
                         size.width, size.height, 0, GL_RGB, GL_FLOAT, &level.at(0, face * size.height));
        }
        ++index;
    }
    return texture;
}

}  // namespace

Texture boundTexture(GLenum target, GLenum filter) {
    Texture texture = Texture::create();
    glBindTexture(target, texture.name());
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, static_cast<GLint>(filter));
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, static_cast<GLint>(filter));
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    return texture;
}

Texture uploadMap(const Image& image, Encoding encoding, int maxSide) {
    Image base = shrunkToFit(image, maxSide, encoding);
    if (base.size != image.size) {
        warn(fmt::format("a texture of {} is past this device's limit, and is shrunk to {}",
                         toString(image.size), toString(base.size)));
    }
    // Drivers differ in how they make mipmaps, so both renderers take the lab's own.
    std::vector<Image> levels = mipmapsBelow(base, encoding);
    levels.insert(levels.begin(), std::move(base));

    Texture texture = boundTexture(GL_TEXTURE_2D, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    GLint index = 0;
    for (Image& level : levels) {
        flipRows(level.pixels, level.size.width);
        glTexImage2D(GL_TEXTURE_2D, index++, encoding == Encoding::Srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8,
                     level.size.width, level.size.height, 0, GL_RGBA, GL_UNSIGNED_BYTE, level.pixels.data());
    }
    return texture;
}

void bindMap(const Texture& texture, const TextureMap& map) {
    glBindTexture(GL_TEXTURE_2D, texture.name());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrapMode(map.wrapU));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrapMode(map.wrapV));
    const GLint filter = map.showsTexels ? GL_NEAREST : GL_LINEAR;
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, map.usesMipmaps ? GL_LINEAR_MIPMAP_LINEAR : filter);
}

Texture uploadEnvironment(const EnvironmentMap& map) {
    Texture texture = boundTexture(GL_TEXTURE_2D, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB16F, map.atlas.size.width, map.atlas.size.height, 0, GL_RGB,
                 GL_FLOAT, map.atlas.pixels.data());
    return texture;
}

GLenum textureKindOf(const Channel& channel) {
    return channel.kind == Channel::Kind::Cube     ? GL_TEXTURE_CUBE_MAP
           : channel.kind == Channel::Kind::Volume ? GL_TEXTURE_3D
                                                   : GL_TEXTURE_2D;
}

Texture uploadChannel(const Channel& channel, int maxSide) {
    if (channel.floats) {
        return uploadFloats(channel, maxSide);
    }
    Image image = *channel.image;
    const auto [width, height] = image.size;
    if (channel.kind == Channel::Kind::Image) {
        if (!channel.flips) {
            flipRows(image.pixels, width);  // uploadMap turns it over again.
        }
        return uploadMap(image, channel.encoding, maxSide);
    }
    const GLenum kind = textureKindOf(channel);
    Texture texture = boundTexture(kind, GL_LINEAR);
    if (kind == GL_TEXTURE_3D) {
        glTexImage3D(kind, 0, GL_RGBA8, width, width, height / width, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     image.pixels.data());
    } else {
        for (int face = 0; face < 6; ++face) {
            glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, width, width, 0, GL_RGBA,
                         GL_UNSIGNED_BYTE, &image.at(0, face * width));
        }
    }
    glGenerateMipmap(kind);
    return texture;
}

Sampler samplerFor(const Channel& channel, bool compares) {
    const Channel::Filter filter = channel.filter.value_or(Channel::Filter::Mipmap);
    const GLint magnifies =
        filter == Channel::Filter::Nearest || channel.hasNearestMipmaps ? GL_NEAREST : GL_LINEAR;
    Sampler sampler = Sampler::create();
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MAG_FILTER, magnifies);
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MIN_FILTER,
                        filter != Channel::Filter::Mipmap ? magnifies
                        : channel.hasNearestMipmaps       ? GL_NEAREST_MIPMAP_NEAREST
                                                          : GL_LINEAR_MIPMAP_LINEAR);
    for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R}) {
        glSamplerParameteri(
            sampler.name(), axis,
            channel.hasBorder ? GL_CLAMP_TO_BORDER : wrapMode(channel.wrap.value_or(Wrap::Repeat)));
    }
    glSamplerParameteri(sampler.name(), GL_TEXTURE_COMPARE_MODE,
                        compares ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    return sampler;
}

Texture uploadPowerTable(std::span<const float> shininesses, int entries) {
    Texture texture = boundTexture(GL_TEXTURE_2D, GL_LINEAR);
    const std::vector<std::uint8_t> texels = powerTable(shininesses, entries);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, entries, static_cast<GLsizei>(shininesses.size()), 0, GL_RED,
                 GL_UNSIGNED_BYTE, texels.data());
    return texture;
}

Texture uploadNormalCube(const Technique& technique) {
    const bool deep = technique.normalize == Normalize::Cube16;
    if (!deep && technique.normalize != Normalize::Cube8) {
        return {};
    }
    Texture texture = boundTexture(GL_TEXTURE_CUBE_MAP, GL_LINEAR);
    const int side = technique.cubeFace;
    for (int face = 0; face < 6; ++face) {
        std::vector<std::uint16_t> texels = normalCubeFace(face, side, deep ? 65535 : 255);
        for (std::uint16_t& level : texels) {
            level *= deep ? 1 : 257;
        }
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, deep ? GL_RGBA16 : GL_RGBA8, side, side, 0,
                     GL_RGB, GL_UNSIGNED_SHORT, texels.data());
    }
    return texture;
}

void ListTexture::upload(const void* texels, std::size_t length, GLenum internalFormat, GLenum format,
                         GLenum type) {
    const auto rows = static_cast<GLsizei>(paddedListLength(length) / kListWidth);
    if (rows > rows_) {
        texture_ = boundTexture(GL_TEXTURE_2D, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(internalFormat), kListWidth, rows, 0, format, type,
                     nullptr);
        rows_ = rows;
    }
    glBindTexture(GL_TEXTURE_2D, texture_.name());
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kListWidth, rows, format, type, texels);
}

}  // namespace shadelab::gl
