#include "cpu/shade/texture.hpp"

#include <algorithm>
#include <cmath>
#include <glm/vec3.hpp>

#include "core/color.hpp"
#include "scene/mipmaps.hpp"
#include "technique/lookup_tables.hpp"

namespace shadelab::cpu {
namespace {

using TexelCodes = std::array<std::int32_t, 256>;

TexelCodes texelCodes(Texture::Content content) {
    TexelCodes codes{};
    for (int level = 0; level < 256; ++level) {
        const float value = static_cast<float>(level) / 255;
        const float stored = content == Texture::Content::Color ? std::sqrt(linearFromSrgb(value)) : value;
        codes[level] = static_cast<std::int32_t>(std::lround(stored * Texture::kFullScale));
    }
    return codes;
}

void appendLevel(Texture& texture, const Image& image, const TexelCodes& codes) {
    texture.levelStarts.at(texture.levels++) = static_cast<std::int32_t>(texture.texels.size());
    for (int y = image.size.height - 1; y >= 0; --y) {
        for (int x = 0; x < image.size.width; ++x) {
            const Rgba8 pixel = image.at(x, y);
            texture.texels.push_back(texture.content == Texture::Content::Alpha
                                         ? codes[pixel.a]
                                         : codes[pixel.r] | codes[pixel.g] << 10 | codes[pixel.b] << 20);
        }
    }
}

/// A signed axis of space.
struct CubeAxis {
    int index;
    int sign;
};

// Where a face's columns and rows lead. OpenGL 3.3, table 3.19.
constexpr std::array<CubeAxis, 6> kColumnAxes = {{{2, -1}, {2, 1}, {0, 1}, {0, 1}, {0, 1}, {0, -1}}};
constexpr std::array<CubeAxis, 6> kRowAxes = {{{1, -1}, {1, -1}, {2, 1}, {2, -1}, {1, -1}, {1, -1}}};

/// The texel across a face's edge is the mirror image of the one beside it: two components trade sizes.
glm::ivec3 acrossEdge(glm::ivec3 texel, int face, CubeAxis along, int direction, int maxLevel) {
    const int major = face / 2;
    std::swap(texel[major], texel[along.index]);
    if ((face % 2 == 0) != (along.sign * direction > 0)) {
        texel[major] = maxLevel - texel[major];
        texel[along.index] = maxLevel - texel[along.index];
    }
    return texel;
}

glm::ivec3 borderedTexel(const NormalCube& cube, const std::vector<std::uint16_t>& texels, int face,
                         int column, int row) {
    const int innerColumn = std::clamp(column, 0, cube.side - 1);
    const int innerRow = std::clamp(row, 0, cube.side - 1);
    const std::uint16_t* rgb = &texels[3 * (static_cast<std::size_t>(innerRow) * cube.side + innerColumn)];
    const glm::ivec3 inner(rgb[0], rgb[1], rgb[2]);
    if (column == innerColumn && row == innerRow) {
        return inner;
    }
    const glm::ivec3 beside = acrossEdge(inner, face, kColumnAxes[face], column - innerColumn, cube.maxLevel);
    const glm::ivec3 beyond = acrossEdge(inner, face, kRowAxes[face], row - innerRow, cube.maxLevel);
    // Only three faces meet at a corner.
    return row == innerRow ? beside : column == innerColumn ? beyond : (inner + beside + beyond + 1) / 3;
}

}  // namespace

Texture::Texture(const Image& image, Content what) : content(what), size(image.size) {
    const TexelCodes codes = texelCodes(content);
    const std::vector<Image> smaller =
        mipmapsBelow(image, content == Content::Color ? Encoding::Srgb : Encoding::Linear);
    std::size_t total = image.pixels.size();
    for (const Image& level : smaller) {
        total += level.pixels.size();
    }
    texels.reserve(total);
    appendLevel(*this, image, codes);
    for (const Image& level : smaller) {
        appendLevel(*this, level, codes);
    }
}

NormalCube::NormalCube(const Technique& technique) {
    if (technique.normalize != Normalize::Cube8 && technique.normalize != Normalize::Cube16) {
        return;
    }
    side = technique.cubeFace;
    maxLevel = technique.normalize == Normalize::Cube8 ? 255 : 65'535;
    channels.reserve(std::size_t{18} * (side + 2) * (side + 2) + 1);
    for (int face = 0; face < 6; ++face) {
        const std::vector<std::uint16_t> texels = normalCubeFace(face, side, maxLevel);
        for (int row = -1; row <= side; ++row) {
            for (int column = -1; column <= side; ++column) {
                const glm::ivec3 texel = borderedTexel(*this, texels, face, column, row);
                for (int channel = 0; channel < 3; ++channel) {
                    channels.push_back(static_cast<std::uint16_t>(texel[channel]));
                }
            }
        }
    }
    channels.push_back(0);
}

}  // namespace shadelab::cpu
