#pragma once

#include <array>
#include <cstdint>
#include <glm/mat3x3.hpp>

#include "cpu/prepared_draw.hpp"

// The shape of a triangle on the screen.
namespace shadelab::cpu {

/// How far MSAA's samples lie from a pixel's centre, in subpixels: Direct3D's pattern, as OpenGL drivers use.
constexpr std::array<std::array<int, 2>, kMaxSamples> kSampleOffsets = {
    {{-32, 96}, {96, 32}, {-96, -32}, {32, -96}}};
constexpr int kSampleSpread = 96;

/// Twice the area, in subpixels. Negative if the corners run counter-clockwise in the picture.
inline std::int64_t doubleArea(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c) {
    return std::int64_t{b.x - a.x} * (c.y - a.y) - std::int64_t{c.x - a.x} * (b.y - a.y);
}

/// The pixels of the image that have a sample within a triangle's box; `spread` is 0 without MSAA.
inline Rect pixelsAbout(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c, int spread) {
    constexpr int kHalf = kSubpixels / 2;
    return {(std::min(a.x, std::min(b.x, c.x)) + kHalf - 1 - spread) >> kSubpixelBits,
            (std::min(a.y, std::min(b.y, c.y)) + kHalf - 1 - spread) >> kSubpixelBits,
            (std::max(a.x, std::max(b.x, c.x)) + kHalf + spread) >> kSubpixelBits,
            (std::max(a.y, std::max(b.y, c.y)) + kHalf + spread) >> kSubpixelBits};
}

/// Functions that are 0 on the edge opposite each corner and rise to `area` at that corner. They take
/// subpixels from the centre of the pixel `origin`, and are exact. Pineda 1988.
struct EdgeFunctions {
    EdgeFunctions(const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c,
                  const glm::ivec2& origin) {
        const std::int64_t signedArea = doubleArea(a, b, c);
        const int sign = signedArea < 0 ? -1 : 1;
        isClockwise = signedArea > 0;
        area = sign * signedArea;
        const glm::ivec2 center = origin * kSubpixels + kSubpixels / 2;
        const auto set = [&](int edge, const ScreenVertex& from, const ScreenVertex& to) {
            perX[edge] = sign * (from.y - to.y);
            perY[edge] = sign * (to.x - from.x);
            atOrigin[edge] = std::int64_t{perX[edge]} * (center.x - from.x) +
                             std::int64_t{perY[edge]} * (center.y - from.y);
        };
        set(0, b, c);
        set(1, c, a);
        set(2, a, b);
    }

    [[nodiscard]] std::int64_t at(int edge, int x, int y) const {
        return atOrigin[edge] + std::int64_t{perX[edge]} * x + std::int64_t{perY[edge]} * y;
    }

    std::array<std::int32_t, 3> perX;
    std::array<std::int32_t, 3> perY;
    std::array<std::int64_t, 3> atOrigin;
    std::int64_t area;
    bool isClockwise;
};

/// What is left of a triangle within the near plane and the guard band: a fan about its first corner.
struct ClippedTriangle {
    ClippedTriangle(const PreparedDraw& draw, const std::uint32_t* vertices, const View& view);

    /// Of the whole triangle, for a tile.
    [[nodiscard]] Gradient weights(const View& view, const glm::ivec2& origin) const;

    static constexpr int kMaxCorners = 8;
    std::array<ScreenVertex, kMaxCorners> corners{};
    int count = 0;
    bool isClockwise = false;
    glm::dmat3 scaled{1.0};  ///< The original corners, as View::screenFromWorld gives them.
};

/// Keeps the part of a convex polygon where `height` is not negative, and returns its number of corners.
/// Sutherland and Hodgman 1974. `between(inside, outside, share)` makes a corner on an edge.
template <typename Corner, std::size_t kRoom, typename Height, typename Between>
int clipPolygon(std::array<Corner, kRoom>& corners, int count, const Height& height, const Between& between) {
    const std::array<Corner, kRoom> before = corners;
    std::size_t kept = 0;
    for (int i = 0; i < count; ++i) {
        const Corner& here = before[i];
        const Corner& next = before[(i + 1) % count];
        const auto a = height(here);
        const auto b = height(next);
        if (a >= 0 && kept < kRoom) {
            corners[kept++] = here;
        }
        // Always from the inside out, so that the two triangles of an edge get the same point.
        if ((a >= 0) != (b >= 0) && kept < kRoom) {
            corners[kept++] = a >= 0 ? between(here, next, a / (a - b)) : between(next, here, b / (b - a));
        }
    }
    return static_cast<int>(kept);
}

}  // namespace shadelab::cpu
