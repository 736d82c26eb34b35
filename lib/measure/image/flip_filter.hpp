#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "core/image.hpp"

// The inner loops of LDR-FLIP: Andersson et al. 2020, "FLIP: A Difference Evaluator for Alternating Images".
// They work on tiles that fit the cache, in rows of a fixed width that compilers vectorise.
namespace shadelab::flip {

constexpr int kTileWidth = 64;
constexpr int kTileHeight = 128;

using Row = std::array<float, kTileWidth>;

/// Part of an image, at most kTileWidth by kTileHeight.
struct Tile {
    int left = 0;
    int top = 0;
    Size size;
};

/// What the eye makes of one row of a tile.
struct Appearance {
    Row lightness;  ///< With a and b: L*a*b*, its chroma fading with lightness (the Hunt effect).
    Row a;
    Row b;
    Row edge;
    Row point;
};

/// Half of a one-dimensional filter, from the centre outward.
struct Kernel {
    std::vector<float> weights;
    bool odd = false;  ///< The other half has the opposite sign.
};

/// The paper's filters for one viewing distance, each split into a horizontal and a vertical pass.
class Filters {
public:
    /// Working memory, for one thread.
    struct Scratch {
        std::vector<float> opponent;
        std::vector<float> horizontal;
    };

    explicit Filters(double pixelsPerDegree);

    /// How far a pixel's influence reaches.
    [[nodiscard]] int radius() const { return radius_; }
    /// Fills one Appearance for each row of the tile. Pixels beyond the image repeat its border.
    void apply(const Image& image, const Tile& tile, Scratch& scratch, std::span<Appearance> rows) const;

private:
    void filterHorizontally(const Image& image, int left, int y, Scratch& scratch, float* out) const;
    void filterVertically(const float* centre, Appearance& out) const;

    Kernel achromatic_;
    Kernel redGreen_;
    std::array<Kernel, 2> blueYellow_;  ///< A sum of two Gaussians, each of which is separable.
    Kernel smooth_;
    Kernel edge_;
    Kernel point_;
    int radius_ = 0;
};

/// FLIP of each pixel of a row.
Row difference(const Appearance& reference, const Appearance& test);

}  // namespace shadelab::flip
