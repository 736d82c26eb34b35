// Sort-middle binning: each thread lists its own range of triangles by tile, so that drawing order is kept.
#include "cpu/raster/bins.hpp"

namespace shadelab::cpu {
namespace {

constexpr std::uint32_t kTrianglesInGroup = 256;

int tilesAcross(int pixels) {
    return (pixels + kTileSide - 1) / kTileSide;
}

/// Whether a tile, with its apron and its outermost samples, is wholly outside one edge.
bool missesTile(const EdgeFunctions& edges, int column, int row) {
    constexpr int kSide = kTileSide * kSubpixels;
    for (int edge = 0; edge < 3; ++edge) {
        const int x = column * kSide + (edges.perX[edge] > 0 ? kSide + kSubpixels : -kSubpixels);
        const int y = row * kSide + (edges.perY[edge] > 0 ? kSide + kSubpixels : -kSubpixels);
        if (edges.at(edge, x, y) < 0) {
            return true;
        }
    }
    return false;
}

}  // namespace

Bins::Bins(const FrameState& state, int threads)
    : state_(state),
      columns_(tilesAcross(state.settings.size.width)),
      rows_(tilesAcross(state.settings.size.height)),
      extent_(state.extentOf({0, 0, state.settings.size.width, state.settings.size.height})),
      spread_(state.settings.msaa > 1 ? kSampleSpread : 0),
      // Several for each thread, since some ranges are all back faces.
      slices_(threads == 1 ? 1 : std::min(4 * threads, 64), Slice(tileCount())) {
    const Rect tile = state.extentOf({0, 0, kTileSide, kTileSide});
    apron_ = glm::ivec2(tile.right, tile.bottom) - kTileSide;
}

void Bins::sort(const std::vector<std::unique_ptr<PreparedDraw>>& draws, std::span<const std::size_t> order,
                ThreadPool& pool) {
    groups_.clear();
    for (const std::unique_ptr<PreparedDraw>& draw : draws) {
        if (!draw->features.blends() || draw->features.hasSolidTexels) {
            listGroups(*draw, TriangleGroup::Layer::Opaque);
        }
    }
    for (const std::size_t index : order) {
        if (draws[index]->features.blends()) {
            listGroups(*draws[index], TriangleGroup::Layer::BlendedBack);
            listGroups(*draws[index], TriangleGroup::Layer::BlendedFront);
        }
    }
    pool.forEach(slices_.size(), [&](std::size_t index, int /*worker*/) {
        for (std::vector<Entry>& bin : slices_[index]) {
            bin.clear();
        }
        const std::size_t end = groups_.size() * (index + 1) / slices_.size();
        for (std::size_t group = groups_.size() * index / slices_.size(); group < end; ++group) {
            sortGroup(static_cast<std::uint32_t>(group), slices_[index]);
        }
    });
}

void Bins::listGroups(PreparedDraw& draw, TriangleGroup::Layer layer) {
    const bool culls = !draw.clusterLights.empty();
    if (culls && !draw.splitter) {
        for (std::size_t index = 0; index < draw.clusterLights.size(); ++index) {
            const Cluster& cluster = draw.geometry().clustered.clusters[index];
            if (draw.clusterLights[index].visible) {
                groups_.push_back(
                    {&draw, cluster.firstTriangle, cluster.triangleCount, &draw.clusterLights[index], layer});
            }
        }
        return;
    }
    const auto total = static_cast<std::uint32_t>(draw.indices.size() / 3);
    for (std::uint32_t first = 0; first < total; first += kTrianglesInGroup) {
        groups_.push_back({&draw, first, std::min(kTrianglesInGroup, total - first),
                           culls ? &draw.allClusters : nullptr, layer});
    }
}

void Bins::sortGroup(std::uint32_t group, Slice& slice) const {
    const TriangleGroup& triangles = groups_[group];
    PreparedDraw& draw = *triangles.draw;
    const ScreenVertex* screen = draw.screen.data();
    const bool mirrored = draw.draw->mirrored;
    const std::array<bool, 2> shows = {triangles.shows(false), triangles.shows(true)};
    bool showsBack = false;
    for (std::uint32_t triangle = triangles.first; triangle < triangles.first + triangles.count; ++triangle) {
        const std::uint32_t* vertices = &draw.indices[std::size_t{3} * triangle];
        const ScreenVertex& a = screen[vertices[0]];
        const ScreenVertex& b = screen[vertices[1]];
        const ScreenVertex& c = screen[vertices[2]];
        if ((a.clipCode | b.clipCode | c.clipCode) != ScreenVertex::None) {
            if ((a.clipCode & b.clipCode & c.clipCode) != ScreenVertex::TooNear) {
                showsBack |= addClipped({group, triangle}, slice);
            }
            continue;
        }
        const std::int64_t area = doubleArea(a, b, c);
        const bool isBack = (area > 0) != mirrored;
        if (area != 0 && shows[isBack ? 1 : 0]) {
            showsBack |= isBack;
            add({group, triangle}, a, b, c, slice);
        }
    }
    if (showsBack) {
        draw.showsBackFaces.store(true, std::memory_order_relaxed);
    }
}

/// Returns whether it added a back face.
bool Bins::addClipped(const Entry& entry, Slice& slice) const {
    const PreparedDraw& draw = *groups_[entry.group].draw;
    const ClippedTriangle clipped(draw, &draw.indices[std::size_t{3} * entry.triangle], state_.view);
    const bool isBack = clipped.isClockwise != draw.draw->mirrored;
    if (!groups_[entry.group].shows(isBack)) {
        return false;
    }
    for (int i = 2; i < clipped.count; ++i) {
        add(entry, clipped.corners[0], clipped.corners[i - 1], clipped.corners[i], slice);
    }
    return isBack;
}

inline void Bins::add(const Entry& entry, const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c,
                      Slice& slice) const {
    const Rect pixels = overlap(pixelsAbout(a, b, c, spread_), extent_);
    if (pixels.empty()) {
        return;
    }
    const Rect tiles = {
        std::max(pixels.left - apron_.x, 0) / kTileSide, std::max(pixels.top - apron_.y, 0) / kTileSide,
        std::min(tilesAcross(pixels.right), columns_), std::min(tilesAcross(pixels.bottom), rows_)};
    const bool isLarge = (tiles.right - tiles.left) * (tiles.bottom - tiles.top) > 4;
    for (int row = tiles.top; row < tiles.bottom; ++row) {
        for (int column = tiles.left; column < tiles.right; ++column) {
            std::vector<Entry>& bin = slice[static_cast<std::size_t>(row) * columns_ + column];
            // The pieces of a clipped triangle share one entry.
            const bool isIn =
                !bin.empty() && bin.back().triangle == entry.triangle && bin.back().group == entry.group;
            if (!isIn && !(isLarge && missesTile(EdgeFunctions(a, b, c, glm::ivec2(0)), column, row))) {
                bin.push_back(entry);
            }
        }
    }
}

}  // namespace shadelab::cpu
