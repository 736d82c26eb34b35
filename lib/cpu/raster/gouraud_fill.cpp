#include "cpu/raster/gouraud_fill.hpp"

#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "cpu/raster/outline.hpp"

namespace shadelab::cpu {
namespace {

void fillByGradient(glm::vec4 value, const glm::vec4& step, int count, glm::vec4* out) {
    for (int i = 0; i < count; ++i, value += step) {
        out[i] = value;
    }
}

/// Equation 2: two chains of additions, of which neither waits for the other.
void fillEvenAndOdd(glm::vec4 even, const glm::vec4& step, int count, glm::vec4* out) {
    glm::vec4 odd = even + step;
    const glm::vec4 doubleStep = step + step;
    int i = 0;
    for (; i + 1 < count; i += 2, even += doubleStep, odd += doubleStep) {
        out[i] = even;
        out[i + 1] = odd;
    }
    if (i < count) {
        out[i] = even;
    }
}

Gradient gradientOf(const PreparedDraw& draw, const Triangle& triangle, const BothSides<Varying>& light) {
    const Varying& side = light[triangle.isBack ? 1 : 0];
    const auto at = [&](int corner) {
        return side[draw.isFlat ? triangle.number : triangle.vertices[corner]];
    };
    return blend(triangle.weights, at(0), at(1), at(2));
}

using TilePolygon = std::array<glm::dvec2, 8>;

/// The part of a triangle in a box of pixels, a little enlarged against rounding. Returns its corner count.
int partWithin(const Gradient& weights, const Rect& box, TilePolygon& corners) {
    const glm::dvec2 low = glm::dvec2(box.left, box.top) - 0.5;
    const glm::dvec2 high = glm::dvec2(box.right, box.bottom) - 0.5;
    corners = {low, {high.x, low.y}, high, {low.x, high.y}};
    int count = 4;
    for (int edge = 0; edge < 3; ++edge) {
        const glm::dvec2 slope(weights.perX[edge], weights.perY[edge]);
        const double base = weights.origin[edge] + (std::abs(slope.x) + std::abs(slope.y)) / 32;
        count = clipPolygon(
            corners, count, [&](const glm::dvec2& point) { return base + glm::dot(slope, point); },
            [](const glm::dvec2& in, const glm::dvec2& out, double share) {
                return glm::mix(in, out, share);
            });
    }
    return count;
}

/// Calls visit(y, first x, last x) for the rows of pixels within one pixel, either way, of a triangle.
template <typename Visit>
void forEachRowNear(const std::array<glm::dvec2, 3>& corners, const Visit& visit) {
    const double top = std::min({corners[0].y, corners[1].y, corners[2].y});
    const double bottom = std::max({corners[0].y, corners[1].y, corners[2].y});
    for (int y = static_cast<int>(std::ceil(top - 1)); y <= bottom + 1; ++y) {
        double left = kStride;
        double right = -kStride;
        for (int edge = 0; edge < 3; ++edge) {
            const glm::dvec2& from = corners[edge];
            const glm::dvec2& to = corners[(edge + 1) % 3];
            if (std::max(from.y, to.y) < y - 1 || std::min(from.y, to.y) > y + 1) {
                continue;
            }
            for (const int side : {-1, 1}) {
                const double share = from.y == to.y ? side : (y + side - from.y) / (to.y - from.y);
                const double x = glm::mix(from.x, to.x, std::clamp(share, 0.0, 1.0));
                left = std::min(left, x);
                right = std::max(right, x);
            }
        }
        visit(y, static_cast<int>(std::ceil(left - 1)), static_cast<int>(std::floor(right + 1)));
    }
}

}  // namespace

void GouraudFill::fill(const Tile& tile, TileLight& light) {
    fillPart(tile, Plain, light.plain);
    if (std::any_of(tile.runs.begin(), tile.runs.end(),
                    [](const Run& run) { return run.draw->defersMaps; })) {
        fillPart(tile, Tinted, light.tinted);
    }
}

/// Calls fillSpan(id, x, y, count) for each unbroken piece of a row that shows one triangle.
template <typename FillSpan>
void GouraudFill::forEachSpan(const Tile& tile, Part part, const FillSpan& fillSpan) {
    for (const Run& run : tile.runs) {
        const Rect& area = run.bounds;
        for (int y = area.top; y < area.bottom && (part == Plain || run.draw->defersMaps); ++y) {
            const std::int32_t* ids = &tile.ids[0][y * kStride];
            for (int x = area.left, end = x; x < area.right; x = end) {
                do {
                    ++end;
                } while (end < area.right && ids[end] == ids[x]);
                if (ids[x] >= run.firstId && ids[x] < run.endId) {
                    fillSpan(ids[x], x, y, end - x);
                }
            }
        }
    }
}

void GouraudFill::fillPart(const Tile& tile, Part part, ColorPlanes& planes) {
    std::vector<Gradient>& gradients = gradients_[part];
    gradients.resize(std::max(gradients.size(), tile.triangles.size()));
    for (const Run& run : tile.runs) {
        const PreparedDraw& draw = *run.draw;
        for (std::int32_t id = run.firstId; id < run.endId && (part == Plain || draw.defersMaps); ++id) {
            gradients[id] =
                gradientOf(draw, tile.triangles[id], part == Plain ? draw.plainLight : draw.tintedLight);
        }
    }

    const Fill method = state_.technique().fill;
    if (method == Fill::Sierpinski) {
        boxes_.assign(tile.triangles.size(), {kStride, kStride, 0, 0});
        forEachSpan(tile, part, [&](std::int32_t id, int x, int y, int count) {
            boxes_[id] = enclosing(boxes_[id], {x, y, x + count, y + 1});
        });
        for (std::size_t id = 1; id < boxes_.size(); ++id) {
            if (!boxes_[id].empty()) {
                fillQuarters(tile, static_cast<std::int32_t>(id), gradients[id]);
            }
        }
    } else {
        forEachSpan(tile, part, [&](std::int32_t id, int x, int y, int count) {
            const Gradient& gradient = gradients[id];
            if (method == Fill::EvenOdd) {
                fillEvenAndOdd(gradient.at(x, y), gradient.perX, count, &scaled_[y * kStride + x]);
            } else {
                fillByGradient(gradient.at(x, y), gradient.perX, count, &scaled_[y * kStride + x]);
            }
        });
    }
    state_.kernels().planes.divide(tile.visible, scaled_, planes);
}

// The midpoints of its edges cut a triangle into a quarter at its first corner, two shifted copies of that,
// and one turned half way round. Only the first is shaded: the others' light differs by a constant. The
// shifts are rounded to whole pixels, so the quarter is grown by a pixel to leave no holes at odd lengths.
void GouraudFill::fillQuarters(const Tile& tile, std::int32_t id, const Gradient& gradient) {
    const Rect& box = boxes_[id];
    const auto put = [&](const glm::ivec2& at, const glm::vec4& value) {
        const bool inBox = at.x >= box.left && at.x < box.right && at.y >= box.top && at.y < box.bottom;
        if (inBox && tile.ids[0][at.y * kStride + at.x] == id) {
            scaled_[at.y * kStride + at.x] = value;
        }
    };
    const auto change = [&](const glm::ivec2& by) {
        return gradient.perX * float(by.x) + gradient.perY * float(by.y);
    };

    TilePolygon fan;
    const int count = partWithin(tile.triangles[id].weights, box, fan);
    for (int i = 2; i < count; ++i) {
        const glm::dvec2 toSecond = (fan[i - 1] - fan[0]) / 2.0;
        const glm::dvec2 toThird = (fan[i] - fan[0]) / 2.0;
        const glm::ivec2 second = glm::round(toSecond);
        const glm::ivec2 third = glm::round(toThird);
        const glm::ivec2 pivots = glm::round(2.0 * fan[0] + toSecond + toThird);
        const glm::vec4 atSecond = change(second);
        const glm::vec4 atThird = change(third);
        const glm::vec4 turned = 2.0F * gradient.origin + change(pivots);
        forEachRowNear({fan[0], fan[0] + toSecond, fan[0] + toThird}, [&](int y, int left, int right) {
            glm::vec4 value = gradient.at(left, y);
            for (glm::ivec2 at(left, y); at.x <= right; ++at.x, value += gradient.perX) {
                put(at, value);
                put(at + second, value + atSecond);
                put(at + third, value + atThird);
                put(pivots - at, turned - value);
            }
        });
    }
}

void GouraudFill::read(const Batch& batch, LightSums& light) const {
    for (int i = 0; i < batch.count; ++i) {
        const auto lightOf = [&](Part part) {
            const glm::vec4 scaled =
                gradients_[part][batch.ids[i]].at(batch.pixels[i] % kStride, batch.pixels[i] / kStride);
            return glm::vec3(scaled) / scaled.w;
        };
        light.plain.set(i, lightOf(Plain));
        if (batch.run->draw->defersMaps) {
            light.tinted.set(i, lightOf(Tinted));
        }
    }
}

}  // namespace shadelab::cpu
