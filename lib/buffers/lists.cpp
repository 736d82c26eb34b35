#include "buffers/lists.hpp"

namespace shadelab {
namespace {

constexpr std::size_t kListHeader = 2;

enum ListPart { kWholeLights, kDiffuseOnly, kHighlightOnly, kNotListed };

ListPart partFor(const LightLayout::Slot& slot, const ClusterLights& kept, const SurfaceFeatures& surface) {
    const bool highlight = kept.highlights.has(slot.light);
    if (slot.baked && surface.baked) {
        return highlight && surface.bakedHighlights ? kHighlightOnly : kNotListed;
    }
    return highlight ? kWholeLights : kept.lights.has(slot.light) ? kDiffuseOnly : kNotListed;
}

}  // namespace

std::size_t lightListLength(const LightLayout& lights) {
    return kListHeader + lights.slots.size();
}

ClusterLights everyLight(const LightLayout& lights) {
    ClusterLights all;
    for (const LightLayout::Slot& slot : lights.slots) {
        all.lights.set(slot.light);
    }
    all.highlights = all.lights;
    return all;
}

void writeLightList(std::span<LightListTexel> texels, const ClusterLights& kept, const LightLayout& lights,
                    const SurfaceFeatures& surface) {
    texels[0] = texels[1] = {};
    std::size_t next = kListHeader;
    for (const ListPart part : {kWholeLights, kDiffuseOnly, kHighlightOnly}) {
        if ((part == kDiffuseOnly && kept.lights == kept.highlights) ||
            (part == kHighlightOnly && !surface.baked)) {
            continue;
        }
        for (const bool points : {true, false}) {
            for (std::size_t index = 0; index < lights.slots.size(); ++index) {
                const LightLayout::Slot& slot = lights.slots[index];
                if ((slot.type == LightType::Point) == points && partFor(slot, kept, surface) == part) {
                    texels[next++][0] = static_cast<std::uint16_t>(index);
                    ++texels[points ? 0 : 1][part];
                }
            }
        }
    }
}

}  // namespace shadelab
