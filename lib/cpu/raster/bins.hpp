#pragma once

#include <vector>

#include "core/thread_pool.hpp"
#include "cpu/raster/outline.hpp"

namespace shadelab::cpu {

/// Consecutive triangles of a draw: a cluster, or any few hundred.
struct TriangleGroup {
    PreparedDraw* draw;
    std::uint32_t first;
    std::uint32_t count;
    const ClusterLights* lights;  ///< Null without culling.
    /// A translucent draw is listed for its solid points, and then for each side that is blended.
    enum class Layer { Opaque, BlendedBack, BlendedFront } layer;

    [[nodiscard]] bool shows(bool isBack) const {
        return isBack ? !draw->draw->cullsBackFaces && layer != Layer::BlendedFront
                      : layer != Layer::BlendedBack;
    }
};

/// The triangles that may touch each tile, in the order of drawing whatever the number of threads.
class Bins {
public:
    Bins(const FrameState& state, int threads);

    /// `order` is that in which to blend the translucent draws.
    void sort(const std::vector<std::unique_ptr<PreparedDraw>>& draws, std::span<const std::size_t> order,
              ThreadPool& pool);

    [[nodiscard]] std::size_t tileCount() const { return static_cast<std::size_t>(columns_) * rows_; }
    [[nodiscard]] glm::ivec2 originOf(std::size_t tile) const {
        return glm::ivec2(tile % columns_, tile / columns_) * kTileSide;
    }

    /// Calls visit(group, triangle's number in its draw).
    template <typename Visit>
    void forEach(std::size_t tile, const Visit& visit) const {
        for (const Slice& slice : slices_) {
            for (const Entry& entry : slice[tile]) {
                visit(groups_[entry.group], entry.triangle);
            }
        }
    }

private:
    struct Entry {
        std::uint32_t group;
        std::uint32_t triangle;
    };
    /// The bins of a range of groups, which one thread fills.
    using Slice = std::vector<std::vector<Entry>>;

    void listGroups(PreparedDraw& draw, TriangleGroup::Layer layer);
    void sortGroup(std::uint32_t group, Slice& slice) const;
    bool addClipped(const Entry& entry, Slice& slice) const;
    void add(const Entry& entry, const ScreenVertex& a, const ScreenVertex& b, const ScreenVertex& c,
             Slice& slice) const;

    const FrameState& state_;
    int columns_;
    int rows_;
    Rect extent_;
    glm::ivec2 apron_{0};
    int spread_;
    std::vector<TriangleGroup> groups_;
    std::vector<Slice> slices_;
};

}  // namespace shadelab::cpu
