#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "cpu/simd/columns.hpp"

namespace shadelab {
struct ClusterLights;
}

// A tile is rasterized first, to find the triangle that each pixel sees, and shaded afterwards.
namespace shadelab::cpu {

constexpr int kTileSide = 64;
constexpr int kMaxSamples = 4;

/// A pixel of a tile is numbered y * kStride + x. There is room for an apron of one more row and column,
/// which gives the last cells of an adaptive rate their far corners.
constexpr int kStride = kTileSide + kMaxLanes;

template <typename Value>
struct alignas(64) Plane : std::array<Value, std::size_t{kStride} * (kTileSide + 3)> {};

using ColorPlanes = std::array<Plane<float>, 3>;

/// Pixels from (left, top) up to, but not including, (right, bottom). Y runs down.
struct Rect {
    int left = 0;
    int top = 0;
    int right = 0;
    int bottom = 0;

    [[nodiscard]] bool empty() const { return left >= right || top >= bottom; }
};

inline Rect overlap(const Rect& a, const Rect& b) {
    return {std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right),
            std::min(a.bottom, b.bottom)};
}

inline Rect enclosing(const Rect& a, const Rect& b) {
    return {std::min(a.left, b.left), std::min(a.top, b.top), std::max(a.right, b.right),
            std::max(a.bottom, b.bottom)};
}

/// Four values that are linear on the screen.
struct Gradient {
    glm::vec4 origin;  ///< At the centre of the tile's first pixel.
    glm::vec4 perX;
    glm::vec4 perY;

    [[nodiscard]] glm::vec4 at(int x, int y) const {
        return origin + perX * static_cast<float>(x) + perY * static_cast<float>(y);
    }
};

struct Triangle {
    Gradient weights;  ///< Each corner's barycentric weight over the depth; then their sum, 1 / depth.
    std::array<std::uint32_t, 3> vertices;
    std::uint32_t number;         ///< Among its draw's triangles.
    const ClusterLights* lights;  ///< Null without culling.
    std::int32_t run;
    bool isBack;
};

/// The gradient that, divided by its fourth value, blends three corners with correct perspective.
inline Gradient blend(const Gradient& weights, const glm::vec3& a, const glm::vec3& b, const glm::vec3& c) {
    // Differences keep a value that is the same at every corner exact, even across a sliver.
    const auto apply = [first = glm::vec4(a, 1), toB = glm::vec4(b - a, 0), toC = glm::vec4(c - a, 0)](
                           const glm::vec4& w) { return first * w.w + toB * w.y + toC * w.z; };
    return {apply(weights.origin), apply(weights.perX), apply(weights.perY)};
}

struct PreparedDraw;

/// The triangles of one draw in a tile.
struct Run {
    const PreparedDraw* draw = nullptr;
    std::int32_t firstId = 0;
    std::int32_t endId = 0;
    Rect bounds;
    bool hasBackFaces = false;
};

/// A pixel of a translucent triangle that nothing opaque hides.
struct BlendedFragment {
    std::int32_t pixel;
    std::int32_t id;
    std::uint8_t samples;  ///< A bit for each that it covers.
};

struct Tile {
    glm::ivec2 origin{0};  ///< In the image.
    Rect visible;          ///< The part within the image.
    Rect extent;           ///< The part that is rasterized: that and any apron.

    std::vector<Triangle> triangles;           ///< By id. Id 0 is the background.
    std::array<std::vector<Gradient>, 2> uvs;  ///< By id, for both sets; only for draws that need them.
    std::vector<Run> runs;
    std::vector<BlendedFragment> blended;  ///< In the order of blending.

    std::array<Plane<std::int32_t>, kMaxSamples> ids{};
    std::array<Plane<float>, kMaxSamples> inverseDepths{};
};

/// Clamps to [0, 1], and takes NaN to 0.
inline float clampLight(float light) {
    return light > 0 ? std::min(light, 1.0F) : 0;
}

/// A tile's linear light.
struct TileLight {
    ColorPlanes plain{};
    ColorPlanes tinted{};  ///< The diffuse and ambient light, which a texture has yet to multiply.
};

/// Up to kBatch pixels, each with a triangle of one run.
struct Batch {
    const Tile* tile = nullptr;
    const Run* run = nullptr;
    const std::int32_t* pixels = nullptr;
    const std::int32_t* ids = nullptr;
    int count = 0;

    [[nodiscard]] const Triangle& triangle(int index) const { return tile->triangles[ids[index]]; }
};

}  // namespace shadelab::cpu
