#pragma once

#include <bit>
#include <cstdint>
#include <limits>

#include "core/color.hpp"
#include "core/image.hpp"
#include "cpu/raster/tile.hpp"

namespace shadelab::cpu {

/// A pixel's key has in its low bits the number of its smooth surface, which is 0 where there is nothing to
/// interpolate. The rest are the leading bits of a float: the radians by which its normal turns in a pixel.
constexpr std::int32_t kSurfaceBits = (1 << 21) - 1;

inline float bendOf(std::int32_t key) {
    return std::bit_cast<float>(key & ~kSurfaceBits);
}

/// The bend of a cell that holds more than one surface.
constexpr float kBroken = std::numeric_limits<float>::max();

constexpr int kPatchSide = 4;
constexpr int kPatchArea = kPatchSide * kPatchSide;

/// By corner, then by pixel. Bilinear, but never 0, so that a far corner serves when it is the only one.
constexpr std::array<std::array<float, kPatchArea>, 4> kCornerShares = [] {
    std::array<std::array<float, kPatchArea>, 4> shares{};
    for (int i = 0; i < 4 * kPatchArea; ++i) {
        const int corner = i / kPatchArea;
        const int x = i % kPatchSide;
        const int y = i / kPatchSide % kPatchSide;
        shares[corner][i % kPatchArea] =
            (corner % 2 == 0 ? kPatchSide - x : x + 0.04F) * (corner < 2 ? kPatchSide - y : y + 0.04F);
    }
    return shares;
}();

/// A cell that an edge or a cutoff crosses. Each pixel takes its light from the corners on its own side.
struct Patch {
    struct Corner {
        std::int32_t signature = 0;
        float maxBend = -1;  ///< Pixels that bend more may not use this corner.
    };

    std::int32_t pixel = 0;
    std::array<Corner, 4> corners;
};

/// What a patch reads. `signatures` is for its own pixels, row by row.
struct PatchSources {
    const Plane<std::int32_t>& keys;
    const Plane<float>& inverseDepths;
    const Plane<std::int32_t>& lit;  ///< Not 0 where a pixel has its own light.
    const std::int32_t* signatures;
    float depthStep;
};

/// How light becomes pixels.
struct Output {
    glm::vec3 background;
    Encoding encoding;
    Rgba8* pixels;  ///< The tile's first.
    std::size_t stride;
    bool isComposited = false;  ///< The light already has the background in it.
};

/// Work on whole planes of a tile. Areas start at the tile's origin.
class PlaneKernels {
public:
    virtual void clear(int rows, float inverseDepth, Plane<float>& inverseDepths,
                       Plane<std::int32_t>& ids) const = 0;

    /// For MSAA: moves a covered sample of each pixel, if it has one, to the first planes. Gives the share
    /// of each pixel that is covered, and lists those that show several triangles; returns their number.
    virtual int chooseSamples(Tile& tile, Plane<float>& coverage, std::int32_t* mixed) const = 0;
    /// Divides the first three values by the fourth.
    virtual void divide(const Rect& area, const Plane<glm::vec4>& values, ColorPlanes& planes) const = 0;
    /// Without `coverage`, a pixel is covered if it has an id.
    virtual void encode(const Tile& tile, const ColorPlanes& light, const Plane<float>* coverage,
                        const Output& output) const = 0;

    /// For the square between each four pixels: its bend, or kBroken. Within a surface, depth changes by at
    /// most the fraction `depthStep` in a pixel.
    virtual void findBends(const Tile& tile, const Plane<std::int32_t>& keys, float depthStep,
                           Plane<float>& bends) const = 0;
    /// The largest of each two by two values. `area` is that of the result.
    virtual void shrink(const Rect& area, const Plane<float>& fine, Plane<float>& coarse) const = 0;
    /// Halves a grid's spacing, with the mean of their neighbours at the new points. `cells` are the old.
    virtual void refine(const Rect& cells, const Plane<float>& coarse, Plane<float>& fine) const = 0;
    /// Returns a bit for each pixel, row by row, that no corner could serve.
    virtual unsigned fillPatch(const Patch& patch, const PatchSources& sources, bool withTinted,
                               TileLight& light) const = 0;

protected:
    ~PlaneKernels() = default;
};

const PlaneKernels& planeKernels();

}  // namespace shadelab::cpu
