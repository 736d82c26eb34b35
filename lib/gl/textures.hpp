#pragma once

#include <algorithm>
#include <span>

#include "core/color.hpp"
#include "core/image.hpp"
#include "gl/handle.hpp"
#include "scene/material.hpp"
#include "technique/technique.hpp"

namespace shadelab::gl {

/// A new texture, bound to the active unit, clamped and without mipmaps.
Texture boundTexture(GLenum target, GLenum filter);

/// Between an Image's order of rows and OpenGL's.
template <typename Texel>
void flipRows(std::vector<Texel>& texels, int width) {
    for (auto top = texels.begin(), end = texels.end(); end - top > width; top += width, end -= width) {
        std::swap_ranges(top, top + width, end - width);
    }
}

/// Mipmapped. An image past the device's limit is shrunk, with a warning.
Texture uploadMap(const Image& image, Encoding encoding, int maxSide);
/// Binds a material's map to the active unit, with the map's wrap modes and filters.
void bindMap(const Texture& texture, const TextureMap& map);

Texture uploadEnvironment(const EnvironmentMap& map);

/// GL_TEXTURE_2D, GL_TEXTURE_CUBE_MAP or GL_TEXTURE_3D.
GLenum textureKindOf(const Channel& channel);
/// Mipmapped.
Texture uploadChannel(const Channel& channel, int maxSide);
Sampler samplerFor(const Channel& channel, bool compares = false);

Texture uploadPowerTable(std::span<const float> shininesses, int entries);
/// Nothing if the technique does not normalize by cube map.
Texture uploadNormalCube(const Technique& technique);

/// A long list of texels in rows. See buffers/lists.hpp.
class ListTexture {
public:
    /// Sends the first `length` RGBA texels of a padded list, and leaves the texture bound to the active
    /// unit.
    void upload(const void* texels, std::size_t length, GLenum internalFormat, GLenum format, GLenum type);

private:
    Texture texture_;
    GLsizei rows_ = 0;
};

}  // namespace shadelab::gl
