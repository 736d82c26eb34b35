// A quadtree over each tile. The corners of the coarsest cells are lit. A cell is then interpolated if its
// corners agree and no highlight fits between them, and otherwise split by lighting its midpoints. A 4x4 cell
// that an edge crosses is a "patch", whose pixels take light only from corners on their own side.
#include "cpu/adaptive/grid_sampler.hpp"

#include <glm/common.hpp>

namespace shadelab::cpu {
namespace {

constexpr std::array<std::int32_t, kPatchArea> kPatchPixels = [] {
    std::array<std::int32_t, kPatchArea> offsets{};
    for (int i = 0; i < kPatchArea; ++i) {
        offsets[i] = i / kPatchSide * kStride + i % kPatchSide;
    }
    return offsets;
}();

std::array<std::int32_t, 4> cornersOf(std::int32_t cell, int side) {
    return {cell, cell + side, cell + side * kStride, cell + side * (kStride + 1)};
}

/// The cells of a level over a tile.
Rect cellsOf(const Tile& tile, int level) {
    return {0, 0, (tile.extent.right - 1) >> level, (tile.extent.bottom - 1) >> level};
}

bool exceeds(const glm::vec3& change, float threshold) {
    return std::max({change.x, change.y, change.z}) > threshold;
}

}  // namespace

void GridSampler::sample(const Tile& tile, TileLight& light) {
    int level = std::countr_zero(static_cast<unsigned>(state_.technique().step));
    findBends(tile, level);
    startGrid(tile, level);
    // Levels alternate between two grids, and the last must land in `light`.
    TileLight* grid = level % 2 == 0 ? &light : &spare_;
    TileLight* finer = level % 2 == 0 ? &spare_ : &light;
    samples_.lightRequests(level, true, *grid);
    patches_.clear();
    for (; level > 0; --level, std::swap(grid, finer)) {
        smallerCells_.clear();
        for (const std::int32_t cell : cells_) {
            classifyCell(tile, cell, level);
        }
        cells_.swap(smallerCells_);
        refine(tile, level, *grid, *finer);
        if (level == 1) {
            fillPatches(tile, light);
        }
        samples_.lightRequests(level - 1, level > 1, *finer);
    }
}

void GridSampler::findBends(const Tile& tile, int levels) {
    const PlaneKernels& planes = state_.kernels().planes;
    planes.findBends(tile, samples_.keys(), samples_.depthStep(), bends_[0]);
    for (int level = 1; level <= levels; ++level) {
        planes.shrink(cellsOf(tile, level), bends_[level - 1], bends_[level]);
    }
}

void GridSampler::startGrid(const Tile& tile, int level) {
    const Rect cells = cellsOf(tile, level);
    cells_.clear();
    for (int y = 0; y <= cells.bottom; ++y) {
        for (int x = 0; x <= cells.right; ++x) {
            const std::int32_t pixel = (y * kStride + x) << level;
            samples_.request(pixel, SampleKind::Regular);
            if (x < cells.right && y < cells.bottom) {
                cells_.push_back(pixel);
            }
        }
    }
}

void GridSampler::classifyCell(const Tile& tile, std::int32_t cell, int level) {
    const int side = 1 << level;
    const float bend = bends_[level][cell >> level];
    if (bend == kBroken) {
        if (side != kPatchSide || !tryPatch(tile, cell)) {
            split(tile, cell, level, SampleKind::Edge);
        }
        return;
    }
    if (samples_.surfaceAt(cell) == 0) {
        return;
    }

    const Probe& first = samples_.probeAt(cell);
    glm::vec3 darkest = first.perceived;
    glm::vec3 lightest = first.perceived;
    float turnBudget = first.turnBudget;
    float cutoffReach = first.cutoffReach;
    std::int32_t otherSpots = 0;
    for (const std::int32_t corner : {cell + side, cell + side * kStride, cell + side * (kStride + 1)}) {
        const Probe& probe = samples_.probeAt(corner);
        darkest = glm::min(darkest, probe.perceived);
        lightest = glm::max(lightest, probe.perceived);
        turnBudget = std::min(turnBudget, probe.turnBudget);
        cutoffReach = std::min(cutoffReach, probe.cutoffReach);
        otherSpots |= probe.signature ^ first.signature;
    }
    if (otherSpots != 0 || cutoffReach < side) {
        if (side != kPatchSide || !tryPatch(tile, cell)) {
            split(tile, cell, level, SampleKind::Adaptive);
        }
    } else if (side * samples_.turnOf(bend) > turnBudget ||
               exceeds(lightest - darkest, state_.technique().threshold)) {
        split(tile, cell, level, SampleKind::Adaptive);
    }
}

/// A patch takes light from one side, so its error grows with the slope of the light rather than its curve.
/// Looks for slope along the cell's edges from a corner, and as far again away from the cell.
bool GridSampler::isSteep(const Tile& tile, const Probe& corner) const {
    constexpr int kDown = kPatchSide * kStride;
    const float limit = state_.technique().threshold / 2;
    for (const int offset : {-kPatchSide, kPatchSide, -kDown, kDown}) {
        const std::int32_t pixel = corner.pixel + offset;
        const Probe* other =
            pixel >= 0 && pixel < tile.extent.bottom * kStride ? samples_.find(pixel) : nullptr;
        if (other != nullptr && other->signature == corner.signature &&
            samples_.surfaceAt(pixel) == samples_.surfaceAt(corner.pixel) &&
            exceeds(glm::abs(other->perceived - corner.perceived), limit)) {
            return true;
        }
    }
    return false;
}

bool GridSampler::tryPatch(const Tile& tile, std::int32_t cell) {
    const std::array<std::int32_t, 4> corners = cornersOf(cell, kPatchSide);
    Patch patch = {cell};
    bool serves = false;
    for (int i = 0; i < 4; ++i) {
        if (const Probe* probe = samples_.find(corners[i])) {
            if (isSteep(tile, *probe)) {
                return false;
            }
            patch.corners[i] = {probe->signature, probe->turnBudget / kPatchSide - samples_.turnOf(0)};
            serves |= bendOf(samples_.keys()[corners[i]]) <= patch.corners[i].maxBend;
        }
    }
    if (serves) {
        patches_.push_back(patch);
    }
    return serves;
}

void GridSampler::split(const Tile& tile, std::int32_t cell, int level, SampleKind kind) {
    const int half = 1 << (level - 1);
    const std::array<std::int32_t, 4> quarters = cornersOf(cell, half);
    samples_.request(quarters[1], kind);
    samples_.request(quarters[2], kind);
    samples_.request(quarters[3], kind);
    // The right and bottom edges are pixels of the next cells, and matter here only as corners.
    if (half == 1) {
        return;
    }
    samples_.request(quarters[3] + half, kind);
    samples_.request(quarters[3] + half * kStride, kind);
    for (const std::int32_t quarter : quarters) {
        if (quarter % kStride < tile.visible.right && quarter / kStride < tile.visible.bottom) {
            smallerCells_.push_back(quarter);
        }
    }
}

void GridSampler::refine(const Tile& tile, int level, const TileLight& coarse, TileLight& fine) const {
    const PlaneKernels& planes = state_.kernels().planes;
    for (int channel = 0; channel < 3; ++channel) {
        planes.refine(cellsOf(tile, level), coarse.plain[channel], fine.plain[channel]);
        if (samples_.hasTinted()) {
            planes.refine(cellsOf(tile, level), coarse.tinted[channel], fine.tinted[channel]);
        }
    }
}

void GridSampler::fillPatches(const Tile& tile, TileLight& light) {
    ColumnOf<std::int32_t> pixels{};
    for (std::size_t first = 0; first < patches_.size(); first += kBatch / kPatchArea) {
        const int count =
            static_cast<int>(std::min<std::size_t>(kBatch / kPatchArea, patches_.size() - first));
        for (int patch = 0; patch < count; ++patch) {
            std::transform(
                kPatchPixels.begin(), kPatchPixels.end(), &pixels[patch * kPatchArea],
                [corner = patches_[first + patch].pixel](std::int32_t offset) { return corner + offset; });
        }
        const std::int32_t* signatures =
            samples_.hashSpotCoverage({&tile, nullptr, pixels.data(), nullptr, count * kPatchArea});
        for (int patch = 0; patch < count; ++patch) {
            const PatchSources sources = {samples_.keys(), tile.inverseDepths[0], samples_.lit(),
                                          signatures + patch * kPatchArea, samples_.depthStep()};
            unsigned unserved = state_.kernels().planes.fillPatch(patches_[first + patch], sources,
                                                                  samples_.hasTinted(), light);
            for (; unserved != 0; unserved &= unserved - 1) {
                samples_.request(pixels[patch * kPatchArea + std::countr_zero(unserved)], SampleKind::Edge);
            }
        }
    }
}

}  // namespace shadelab::cpu
