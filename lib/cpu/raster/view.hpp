#pragma once

#include <cstdint>
#include <glm/mat3x3.hpp>
#include <glm/mat4x3.hpp>

#include "scene/frame.hpp"

namespace shadelab::cpu {

/// Screen positions are whole numbers of 1/256 pixel, as on most GPUs.
constexpr int kSubpixelBits = 8;
constexpr int kSubpixels = 1 << kSubpixelBits;

/// Triangles are clipped this many pixels from the image's centre. That is outside the largest image, and
/// near enough for an edge function to fit 32 bits within a tile.
constexpr float kGuardBand = 12'288;

struct ScreenVertex {
    enum Fault : std::int32_t { None = 0, TooNear = 1, OffGuardBand = 2 };

    std::int32_t x;  ///< From the image's top left corner.
    std::int32_t y;
    float inverseDepth;
    std::int32_t clipCode;  ///< Unless None, the other members are invalid and its triangles need clipping.
};

/// The camera and the image of one frame.
struct View {
    View() = default;
    View(const Frame& frame, Size imageSize);

    Size size;
    /// Gives (x * depth, y * depth, depth), with x and y in pixels from the image's centre.
    glm::dmat4x3 screenFromWorld{1.0};
    /// Takes a pixel's (column, row, 1) to the view ray that ends at a depth of 1.
    glm::mat3 rayFromPixel{1.0F};
    glm::vec3 eye{0.0F};
    float nearPlane = 0;
    float farPlane = 0;
    float pixelAngle = 0;  ///< Radians, at the image's centre.
};

}  // namespace shadelab::cpu
