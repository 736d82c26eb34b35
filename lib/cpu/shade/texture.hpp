#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/image.hpp"
#include "technique/technique.hpp"

namespace shadelab::cpu {

/// An image and its mipmaps, bottom row first, with three channels of ten bits in each texel.
struct Texture {
    enum class Content {
        Color,  ///< Holds the square root of linear light, which one multiplication decodes.
        Data,
        Alpha,  ///< In the first channel.
    };
    static constexpr int kFullScale = 4 * 255;

    Texture(const Image& image, Content what);

    Content content;
    Size size;
    int levels = 0;
    std::array<std::int32_t, 32> levelStarts{};
    std::vector<std::int32_t> texels;
};

/// The cube map of normalize=cube8 or cube16. Each face has a border of its neighbours' texels, so that
/// filtering has no seams.
struct NormalCube {
    NormalCube() = default;
    explicit NormalCube(const Technique& technique);

    int side = 0;  ///< Without the border.
    int maxLevel = 0;
    std::vector<std::uint16_t> channels;  ///< RGB, and one spare at the end.
};

}  // namespace shadelab::cpu
