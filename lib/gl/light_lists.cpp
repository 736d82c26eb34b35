#include "gl/light_lists.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace shadelab::gl {
namespace {

// Addresses pass through floats, and fill at most 16384 rows.
constexpr std::size_t kMostListTexels = (std::size_t{1} << 24) - ListTexture::kWidth;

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

void LightLists::write(std::size_t address, const ClusterLights& kept, const LightLayout& lights,
                       const SurfaceFeatures& surface) {
    texels_[address] = texels_[address + 1] = {};
    std::size_t next = address + kListHeader;
    for (const ListPart part : {kWholeLights, kDiffuseOnly, kHighlightOnly}) {
        if ((part == kDiffuseOnly && kept.lights == kept.highlights) ||
            (part == kHighlightOnly && !surface.baked)) {
            continue;
        }
        for (const bool points : {true, false}) {
            for (std::size_t index = 0; index < lights.slots.size(); ++index) {
                const LightLayout::Slot& slot = lights.slots[index];
                if ((slot.type == LightType::Point) == points && partFor(slot, kept, surface) == part) {
                    texels_[next++][0] = static_cast<std::uint16_t>(index);
                    ++texels_[address + (points ? 0 : 1)][part];
                }
            }
        }
    }
}

void LightLists::update(const Frame& frame, Size size, const Technique& technique, const LightLayout& lights,
                        std::span<DrawState> states) {
    const std::size_t stride = lights.slots.size() + kListHeader;
    std::size_t length = stride;
    for (DrawState& state : states) {
        state.firstLightList = static_cast<int>(length);
        length += state.level().mesh->clusters().size() * stride;
        if (length > kMostListTexels) {
            throw InputError(
                "the scene has too many objects and lights to keep a list of lights for each "
                "cluster; draw it without cull and rate=hybrid");
        }
    }
    texels_.resize(std::max(texels_.size(), ListTexture::padded(length)));

    ClusterLights all;
    for (const LightLayout::Slot& slot : lights.slots) {
        all.highlights.set(slot.light);
    }
    write(0, all, lights, {});

    culler_.beginFrame(frame, size, technique);
    for (std::size_t index = 0; index < states.size(); ++index) {
        DrawState& state = states[index];
        const SurfaceFeatures& surface = state.level().surface;
        const std::vector<Cluster>& clusters = state.level().mesh->clusters();
        results_.resize(std::max(results_.size(), clusters.size()));
        culler_.cull(frame.draws[index], *surface.model, clusters,
                     std::span(results_).first(clusters.size()));

        state.runStarts.reserve(clusters.size());
        state.runLengths.reserve(clusters.size());
        state.visibleVertices = 0;
        ClusterLights whole;
        for (std::size_t number = 0; number < clusters.size(); ++number) {
            ClusterLights& kept = results_[number];
            if (!kept.visible) {
                continue;
            }
            // Without a loop for lights that lack a highlight, every light that is kept is whole.
            if (!dropsHighlights(technique)) {
                kept.highlights = kept.lights;
            }
            whole.lights |= kept.lights;
            whole.highlights |= kept.highlights;
            write(state.firstLightList + number * stride, kept, lights, surface);
            state.visibleVertices += state.level().mesh->verticesIn(number);
            state.addRun(clusters[number].firstTriangle, clusters[number].triangleCount);
        }
        // A split mesh is new in each frame and has no clusters, so it takes all that any of them keeps.
        if (state.splitter && !clusters.empty()) {
            write(state.firstLightList, whole, lights, surface);
        }
    }
    bindTexture(Unit::LightLists, GL_TEXTURE_2D, 0);
    texture_.upload(texels_.data(), length, GL_RGBA16UI, GL_RGBA_INTEGER, GL_UNSIGNED_SHORT);
}

}  // namespace shadelab::gl
