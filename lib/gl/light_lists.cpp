#include "gl/light_lists.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace shadelab::gl {
namespace {

// Addresses pass through floats, and fill at most 16384 rows.
constexpr std::size_t kMostListTexels = (std::size_t{1} << 24) - kListWidth;

}  // namespace

void LightLists::update(const Frame& frame, Size size, const Technique& technique, const LightLayout& lights,
                        std::span<DrawState> states) {
    const std::size_t stride = lightListLength(lights);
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
    texels_.resize(std::max(texels_.size(), paddedListLength(length)));

    writeLightList(texels_, everyLight(lights), lights, {});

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
            const ClusterLights& kept = results_[number];
            if (!kept.visible) {
                continue;
            }
            whole.lights |= kept.lights;
            whole.highlights |= kept.highlights;
            writeLightList(std::span(texels_).subspan(state.firstLightList + number * stride), kept, lights,
                           surface);
            state.visibleVertices += state.level().mesh->verticesIn(number);
            state.addRun(clusters[number].firstTriangle, clusters[number].triangleCount);
        }
        // A split mesh is new in each frame and has no clusters, so it takes all that any of them keeps.
        if (state.splitter && !clusters.empty()) {
            writeLightList(std::span(texels_).subspan(state.firstLightList), whole, lights, surface);
        }
    }
    bindTexture(Unit::LightLists, GL_TEXTURE_2D, 0);
    texture_.upload(texels_.data(), length, GL_RGBA16UI, GL_RGBA_INTEGER, GL_UNSIGNED_SHORT);
}

}  // namespace shadelab::gl
