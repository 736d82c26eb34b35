#include "cpu/raster/outline.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace shadelab::cpu {
namespace {

struct ClipCorner {
    glm::dvec3 scaled{0.0};
    const ScreenVertex* projected = nullptr;  ///< Set for an original corner that needs no clipping.
};

ScreenVertex projectClipped(const glm::dvec3& scaled, const View& view) {
    const auto snap = [&](double value, int side) {
        const double pixels = std::clamp<double>(value / scaled.z, -kGuardBand, kGuardBand);
        return static_cast<std::int32_t>(std::lround(pixels * kSubpixels)) + side * kSubpixels / 2;
    };
    return {snap(scaled.x, view.size.width), snap(scaled.y, view.size.height),
            static_cast<float>(1 / scaled.z), ScreenVertex::None};
}

}  // namespace

ClippedTriangle::ClippedTriangle(const PreparedDraw& draw, const std::uint32_t* vertices, const View& view) {
    std::array<ClipCorner, kMaxCorners> polygon;
    for (int i = 0; i < 3; ++i) {
        const ScreenVertex& projected = draw.screen[vertices[i]];
        scaled[i] = draw.screenFromMesh * glm::dvec4(draw.mesh->positions[vertices[i]], 1);
        polygon[i] = {scaled[i], projected.clipCode == ScreenVertex::None ? &projected : nullptr};
    }
    const double volume = glm::determinant(scaled);
    if (volume == 0 || !std::isfinite(volume)) {
        return;
    }
    isClockwise = volume > 0;

    const std::array<glm::dvec4, 5> planes = {{{0, 0, 1, -view.nearPlane},
                                               {1, 0, kGuardBand, 0},
                                               {-1, 0, kGuardBand, 0},
                                               {0, 1, kGuardBand, 0},
                                               {0, -1, kGuardBand, 0}}};
    count = 3;
    for (const glm::dvec4& plane : planes) {
        // A corner that needs no clipping is kept despite rounding, because unclipped neighbours use it.
        const auto height = [&](const ClipCorner& corner) {
            const double value = glm::dot(plane, glm::dvec4(corner.scaled, 1));
            return corner.projected != nullptr ? std::max(value, 0.0) : value;
        };
        count = clipPolygon(polygon, count, height,
                            [](const ClipCorner& in, const ClipCorner& out, double share) {
                                return ClipCorner{in.scaled + (out.scaled - in.scaled) * share};
                            });
    }
    for (int i = 0; i < count; ++i) {
        if (!(polygon[i].scaled.z > 0)) {
            count = 0;
            return;
        }
        corners[i] =
            polygon[i].projected != nullptr ? *polygon[i].projected : projectClipped(polygon[i].scaled, view);
    }
}

// The inverse takes a pixel's (x, y, 1) to the weights over the depth. Olano and Greer 1997.
Gradient ClippedTriangle::weights(const View& view, const glm::ivec2& origin) const {
    const glm::dmat3 inverse = glm::inverse(scaled);
    const auto withSum = [](const glm::dvec3& w) { return glm::vec4(w, w.x + w.y + w.z); };
    const glm::dvec2 first = glm::dvec2(origin) + 0.5 - glm::dvec2(view.size.width, view.size.height) / 2.0;
    return {withSum(inverse * glm::dvec3(first, 1)), withSum(inverse[0]), withSum(inverse[1])};
}

}  // namespace shadelab::cpu
