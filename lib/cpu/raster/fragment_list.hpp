#pragma once

#include <algorithm>
#include <vector>

#include "cpu/simd/raster_kernels.hpp"

namespace shadelab::cpu {

/// Pixels of a tile, each with a triangle.
class FragmentList {
public:
    FragmentList() : pixels_(kRoom), ids_(kRoom), sortedPixels_(kRoom), sortedIds_(kRoom) {}

    void clear() { count_ = 0; }
    void add(std::int32_t pixel, std::int32_t id) {
        pixels_[count_] = pixel;
        ids_[count_++] = id;
    }

    /// Replaces the list by the pixels of `area` that show a run. It goes down strips of that width, so that
    /// a batch covers a compact part of the picture, which few lights reach.
    void collect(const RasterKernels& raster, const Plane<std::int32_t>& seen, const Rect& area,
                 const Run& run, int stripWidth) {
        count_ = 0;
        for (int left = area.left; left < area.right; left += stripWidth) {
            const Rect strip = {left, area.top, std::min(left + stripWidth, area.right), area.bottom};
            count_ += raster.collect(seen, strip, run, &pixels_[count_], &ids_[count_]);
        }
    }

    /// Calls visit(Batch) over the list, in which each run's fragments must be together.
    template <typename Visit>
    void forEachBatch(const Tile& tile, const Visit& visit) const {
        for (int first = 0; first < count_;) {
            const Run& run = tile.runs[tile.triangles[ids_[first]].run];
            const auto begin = ids_.begin() + first;
            const auto end = std::partition_point(begin, begin + std::min(kBatch, count_ - first),
                                                  [&](std::int32_t id) { return id < run.endId; });
            const auto count = static_cast<int>(end - begin);
            visit(Batch{&tile, &run, &pixels_[first], &ids_[first], count});
            first += count;
        }
    }

    /// Puts each run's fragments together, and otherwise keeps their order.
    void groupByRun(const Tile& tile) {
        if (tile.runs.size() < 2) {
            return;
        }
        starts_.assign(tile.runs.size() + 1, 0);
        for (int i = 0; i < count_; ++i) {
            ++starts_[tile.triangles[ids_[i]].run + 1];
        }
        for (std::size_t run = 1; run < starts_.size(); ++run) {
            starts_[run] += starts_[run - 1];
        }
        for (int i = 0; i < count_; ++i) {
            const int place = starts_[tile.triangles[ids_[i]].run]++;
            sortedPixels_[place] = pixels_[i];
            sortedIds_[place] = ids_[i];
        }
        pixels_.swap(sortedPixels_);
        ids_.swap(sortedIds_);
    }

private:
    static constexpr int kRoom = (kMaxSamples - 1) * kTileSide * kTileSide + kMaxLanes;

    int count_ = 0;
    std::vector<std::int32_t> pixels_;
    std::vector<std::int32_t> ids_;
    std::vector<std::int32_t> sortedPixels_;
    std::vector<std::int32_t> sortedIds_;
    std::vector<int> starts_;
};

}  // namespace shadelab::cpu
