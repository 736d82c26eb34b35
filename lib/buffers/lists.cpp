#include "buffers/lists.hpp"

#include "core/error.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kListHeader = 2;
// Addresses pass through floats, and fill at most 16384 rows.
constexpr std::size_t kMostListTexels = (std::size_t{1} << 24) - kListWidth;

enum ListPart { kWholeLights, kDiffuseOnly, kHighlightOnly, kNotListed };

ListPart partFor(const LightLayout::Slot& slot, const ClusterLights& kept, const SurfaceFeatures& surface) {
    const bool highlight = kept.highlights.has(slot.light);
    if (slot.baked && surface.baked) {
        return highlight && surface.bakedHighlights ? kHighlightOnly : kNotListed;
    }
    return highlight ? kWholeLights : kept.lights.has(slot.light) ? kDiffuseOnly : kNotListed;
}

}  // namespace

void LightLists::beginFrame(const Frame& frame, Size size, const Technique& technique,
                            const LightLayout& lights) {
    culler_.beginFrame(frame, size, technique);
    lights_ = &lights;
    length_ = 0;
    grow(1);
    write(0, {true, culler_.frame().allLights, culler_.frame().allLights}, {});
}

void LightLists::grow(std::size_t lists) {
    length_ += lists * (kListHeader + lights_->slots.size());
    if (length_ > kMostListTexels) {
        throw InputError(
            "the scene has too many objects and lights to keep a list of lights for each "
            "cluster; draw it without cull and rate=hybrid");
    }
    texels_.resize(std::max(texels_.size(), paddedListLength(length_)));
}

std::span<const ClusterLights> LightLists::add(const Draw& draw, const SurfaceFeatures& surface,
                                               std::span<const Cluster> clusters) {
    const std::size_t first = length_;
    grow(clusters.size());
    results_.resize(std::max(results_.size(), clusters.size()));
    const std::span kept = std::span(results_).first(clusters.size());
    culler_.cull(draw, *surface.model, clusters, kept);
    for (std::size_t number = 0; number < kept.size(); ++number) {
        if (kept[number].visible) {
            write(first + number * (kListHeader + lights_->slots.size()), kept[number], surface);
        }
    }
    return kept;
}

void LightLists::write(std::size_t address, const ClusterLights& kept, const SurfaceFeatures& surface) {
    const std::span texels = std::span(texels_).subspan(address);
    texels[0] = texels[1] = {};
    std::size_t next = kListHeader;
    for (const ListPart part : {kWholeLights, kDiffuseOnly, kHighlightOnly}) {
        if ((part == kDiffuseOnly && kept.lights == kept.highlights) ||
            (part == kHighlightOnly && !surface.baked)) {
            continue;
        }
        for (const bool points : {true, false}) {
            for (std::size_t index = 0; index < lights_->slots.size(); ++index) {
                const LightLayout::Slot& slot = lights_->slots[index];
                if ((slot.type == LightType::Point) == points && partFor(slot, kept, surface) == part) {
                    texels[next++][0] = static_cast<std::uint16_t>(index);
                    ++texels[points ? 0 : 1][part];
                }
            }
        }
    }
}

}  // namespace shadelab
