// Rasterization by integer edge functions with the top-left rule, into a visibility buffer of ids and depths.
#include "cpu/raster/rasterizer.hpp"

namespace shadelab::cpu {
namespace {

Gradient weightsOf(const EdgeFunctions& edges, const ScreenVertex& a, const ScreenVertex& b,
                   const ScreenVertex& c) {
    const double scale = 1 / static_cast<double>(edges.area);
    const glm::dvec3 factors = glm::dvec3(a.inverseDepth, b.inverseDepth, c.inverseDepth) * scale;
    // The sum is taken from differences, which keeps it exact across a sliver.
    const auto apply = [&](const auto& values, double step, double base) {
        const glm::dvec3 edge = glm::dvec3(values[0], values[1], values[2]) * step;
        return glm::vec4(edge * factors,
                         base + edge.y * (factors.y - factors.x) + edge.z * (factors.z - factors.x));
    };
    return {apply(edges.atOrigin, 1, a.inverseDepth), apply(edges.perX, kSubpixels, 0),
            apply(edges.perY, kSubpixels, 0)};
}

void addTriangle(const TriangleGroup& group, std::uint32_t number, const Gradient& weights, bool isClockwise,
                 Tile& tile) {
    const PreparedDraw& draw = *group.draw;
    const std::uint32_t* vertices = &draw.indices[std::size_t{3} * number];
    const bool isBack = isClockwise != draw.draw->mirrored;
    Run& run = tile.runs.back();
    run.hasBackFaces |= isBack;
    for (int set = 0; set < 2; ++set) {
        if (draw.readsUvs[set]) {
            const std::vector<glm::vec2>& uvs = draw.uvs(set);
            tile.uvs[set].resize(std::max<std::size_t>(tile.uvs[set].size(), run.endId + 1));
            tile.uvs[set][run.endId] =
                blend(weights, {uvs[vertices[0]], 0}, {uvs[vertices[1]], 0}, {uvs[vertices[2]], 0});
        }
    }
    ++run.endId;
    tile.triangles.push_back({weights,
                              {vertices[0], vertices[1], vertices[2]},
                              number,
                              group.lights,
                              static_cast<std::int32_t>(tile.runs.size()) - 1,
                              isBack});
}

}  // namespace

void Rasterizer::rasterize(const Bins& bins, std::size_t index, Tile& tile) {
    const Size size = state_.settings.size;
    tile.origin = bins.originOf(index);
    tile.visible = {0, 0, std::min(kTileSide, size.width - tile.origin.x),
                    std::min(kTileSide, size.height - tile.origin.y)};
    tile.extent = state_.extentOf(tile.visible);
    tile.runs.clear();
    tile.blended.clear();
    tile.triangles.resize(1);
    bins.forEach(index, [&](const TriangleGroup& group, std::uint32_t number) {
        if (tile.runs.empty() || tile.runs.back().draw != group.draw) {
            startRun(*group.draw, tile);
        }
        isBlending_ = group.layer != TriangleGroup::Layer::Opaque;
        add(group, number, tile);
    });
}

void Rasterizer::startRun(const PreparedDraw& draw, Tile& tile) const {
    // Starting at the far plane's depth clips to it.
    for (int sample = 0; tile.runs.empty() && sample < state_.settings.msaa; ++sample) {
        state_.kernels().planes.clear(tile.extent.bottom, 1 / state_.view.farPlane,
                                      tile.inverseDepths[sample], tile.ids[sample]);
    }
    const auto id = static_cast<std::int32_t>(tile.triangles.size());
    tile.runs.push_back({&draw, id, id, {kStride, kStride, 0, 0}});
}

void Rasterizer::add(const TriangleGroup& group, std::uint32_t number, Tile& tile) {
    const PreparedDraw& draw = *group.draw;
    const std::uint32_t* vertices = &draw.indices[std::size_t{3} * number];
    const int spread = state_.settings.msaa > 1 ? kSampleSpread : 0;
    const ScreenVertex& a = draw.screen[vertices[0]];
    const ScreenVertex& b = draw.screen[vertices[1]];
    const ScreenVertex& c = draw.screen[vertices[2]];
    if ((a.clipCode | b.clipCode | c.clipCode) == ScreenVertex::None) {
        const EdgeFunctions edges(a, b, c, tile.origin);
        addTriangle(group, number, weightsOf(edges, a, b, c), edges.isClockwise, tile);
        cover(edges, pixelsAbout(a, b, c, spread), tile);
        return;
    }
    const ClippedTriangle clipped(draw, vertices, state_.view);
    addTriangle(group, number, clipped.weights(state_.view, tile.origin), clipped.isClockwise, tile);
    for (int i = 2; i < clipped.count; ++i) {
        const auto& fan = clipped.corners;
        const EdgeFunctions edges(fan[0], fan[i - 1], fan[i], tile.origin);
        if (edges.area != 0) {
            cover(edges, pixelsAbout(fan[0], fan[i - 1], fan[i], spread), tile);
        }
    }
}

/// Rasterizes the tile's last triangle, or a clipped piece of it. `pixels` is in the image.
void Rasterizer::cover(const EdgeFunctions& edges, const Rect& pixels, Tile& tile) {
    const glm::ivec2 origin = tile.origin;
    const Rect bounds = overlap(
        {pixels.left - origin.x, pixels.top - origin.y, pixels.right - origin.x, pixels.bottom - origin.y},
        tile.extent);
    if (bounds.empty()) {
        return;
    }
    Run& run = tile.runs.back();
    run.bounds = enclosing(run.bounds, bounds);
    const Gradient& weights = tile.triangles.back().weights;
    Coverage coverage = {bounds,         {},           edges.perX, edges.perY, 0, weights.perX.w,
                         weights.perY.w, run.endId - 1};

    const int samples = state_.settings.msaa;
    for (int sample = 0; sample < samples; ++sample) {
        const int x = bounds.left * kSubpixels + (samples > 1 ? kSampleOffsets[sample][0] : 0);
        const int y = bounds.top * kSubpixels + (samples > 1 ? kSampleOffsets[sample][1] : 0);
        for (int edge = 0; edge < 3; ++edge) {
            // A sample on an edge belongs to the triangle only if that is a left edge, or a level top one.
            const bool ownsEdge = 2 * edges.perX[edge] + (edges.perY[edge] > 0 ? 1 : 0) > 0;
            // Past this an edge cannot change sign within the tile.
            constexpr std::int64_t kFar = 1 << 30;
            const std::int64_t value = (edges.at(edge, x, y) - (ownsEdge ? 0 : 1)) >> kSubpixelBits;
            coverage.edges[edge] = static_cast<std::int32_t>(std::clamp(value, -kFar, kFar));
        }
        coverage.inverseDepth =
            weights.origin.w + (weights.perX.w * x + weights.perY.w * y) * (1.0F / kSubpixels);
        if (isBlending_) {
            coverBlended(coverage, sample, tile);
        } else if (run.draw->features.cutout || run.draw->features.hasSolidTexels) {
            coverCutOut(coverage, sample, tile);
        } else {
            state_.kernels().raster.cover(coverage, tile.inverseDepths[sample], tile.ids[sample]);
        }
    }
}

/// Rasterizes into a copy of the planes.
void Rasterizer::coverOnTrial(const Coverage& coverage, int sample, const Tile& tile) {
    const Rect& bounds = coverage.bounds;
    for (int first = bounds.top * kStride + bounds.left; first < bounds.bottom * kStride; first += kStride) {
        std::copy_n(&tile.inverseDepths[sample][first], bounds.right - bounds.left, &trialDepths_[first]);
        std::fill_n(&trialIds_[first], bounds.right - bounds.left, 0);
    }
    state_.kernels().raster.cover(coverage, trialDepths_, trialIds_);
}

/// Gathers the samples of each pixel, and lists the pixel after the last of them.
void Rasterizer::coverBlended(const Coverage& coverage, int sample, Tile& tile) {
    coverOnTrial(coverage, sample, tile);
    const Rect area = overlap(coverage.bounds, tile.visible);
    for (int y = area.top; y < area.bottom; ++y) {
        for (std::int32_t pixel = y * kStride + area.left; pixel < y * kStride + area.right; ++pixel) {
            std::uint8_t& samples = trialSamples_[pixel];
            samples = (sample > 0 ? samples : 0) | (trialIds_[pixel] != 0 ? 1 << sample : 0);
            if (sample + 1 == state_.settings.msaa && samples != 0) {
                tile.blended.push_back({pixel, coverage.id, samples});
            }
        }
    }
}

/// Keeps the pixels whose alpha is high enough.
void Rasterizer::coverCutOut(const Coverage& coverage, int sample, Tile& tile) {
    coverOnTrial(coverage, sample, tile);
    list_.collect(state_.kernels().raster, trialIds_, coverage.bounds, tile.runs.back(), kStride);
    const float cutoff = tile.runs.back().draw->material().alphaCutoff.value_or(kSolidAlpha);
    list_.forEachBatch(tile, [&](const Batch& batch) {
        reader_.begin(batch);
        const Column& alpha = reader_.alpha();
        for (int i = 0; i < batch.count; ++i) {
            if (alpha[i] >= cutoff) {
                tile.ids[sample][batch.pixels[i]] = coverage.id;
                tile.inverseDepths[sample][batch.pixels[i]] = trialDepths_[batch.pixels[i]];
            }
        }
    });
}

}  // namespace shadelab::cpu
