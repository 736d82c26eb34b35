#pragma once

#include <atomic>
#include <memory>
#include <span>

#include "cpu/frame_state.hpp"
#include "cpu/raster/geometry.hpp"
#include "cpu/shade/light_accumulator.hpp"
#include "cpu/weak_cache.hpp"
#include "culling/highlight_splitter.hpp"
#include "culling/light_culler.hpp"
#include "technique/surface_features.hpp"

namespace shadelab::cpu {

using TextureCache = WeakCache<Image, Texture::Content, Texture>;
using GeometryCache = WeakCache<Mesh, Tangents, Geometry>;

/// The lights that a batch adds.
struct LightChoice {
    LightMask diffuse;  ///< And ambient.
    LightMask specular;

    /// Without those that culling dropped.
    [[nodiscard]] LightChoice within(const ClusterLights& kept) const;

    [[nodiscard]] LightMask either() const {
        LightMask both = diffuse;
        return both |= specular;
    }
    [[nodiscard]] Terms termsOf(std::size_t light) const {
        return {diffuse.has(light), diffuse.has(light), specular.has(light)};
    }
};

/// Adds another cluster's lights.
inline void merge(ClusterLights& all, const ClusterLights& one) {
    all.lights |= one.lights;
    all.highlights |= one.highlights;
    all.spotEdges |= one.spotEdges;
}

/// One value for each vertex, with room for a kernel to run past the last.
using Varying = std::vector<glm::vec4>;

/// The front of a surface, then its back.
template <typename Value>
using BothSides = std::array<Value, 2>;

/// A draw, with all that is kept for it from frame to frame. A "site" is a vertex, or under rate=flat a
/// triangle.
struct PreparedDraw {
    /// Makes or finds what the draw needs. Does little unless its mesh or its images have changed.
    void update(const FrameState& state, const Frame& frame, const Draw& current, GeometryCache& geometries,
                TextureCache& textures);
    /// Makes room for the results of the vertex stage, once `mesh` is final.
    void allocate(const FrameState& state);

    [[nodiscard]] const Material& material() const { return draw->material; }
    [[nodiscard]] const Geometry& geometry() const { return geometryHandle->value; }
    [[nodiscard]] std::size_t siteCount() const {
        return isFlat ? indices.size() / 3 : mesh->positions.size();
    }
    [[nodiscard]] bool hasEnvironment() const { return features.environment != EnvironmentLight::Off; }
    /// Whether there is any light to add.
    [[nodiscard]] bool isLitBy(const LightMask& lights) const {
        return hasEnvironment() || lights != LightMask();
    }
    /// 1 if the map reads the second UVs, else 0.
    [[nodiscard]] int uvSetOf(const TextureMap& map) const {
        return map.usesSecondUvs && !mesh->secondUvs.empty() ? 1 : 0;
    }
    [[nodiscard]] const std::vector<glm::vec2>& uvs(int set) const {
        return set == 0 ? mesh->uvs : mesh->secondUvs;
    }

    const Draw* draw = nullptr;
    const Mesh* mesh = nullptr;  ///< With tangents or split, as the technique needs.
    std::span<const std::uint32_t> indices;
    SurfaceFeatures features;
    BoundMaterial boundMaterial;
    BoundMaterial coatMaterial;  ///< A white metal, which reflects as a clear coat does before Fresnel.
    LightChoice liveLights;      ///< What is neither baked nor hidden by the debug view.
    glm::vec3 emissive{0.0F};
    glm::dmat4x3 screenFromMesh{1.0};
    std::uint32_t firstSurface = 0;  ///< Its smooth surfaces are numbered from here within a frame.

    bool isFlat = false;
    bool needsTangents = false;
    bool defersMaps = false;  ///< Its light is interpolated, and then its textures are applied.
    bool lightsEachPixel = false;
    std::array<bool, 2> readsUvs{};

    GeometryCache::Handle geometryHandle;
    std::array<TextureCache::Handle, kMapSlots> maps;
    TextureCache::Handle alphaMap;
    std::unique_ptr<HighlightSplitter> splitter;

    // Made in each frame.
    std::vector<ClusterLights> clusterLights;
    ClusterLights allClusters;  ///< rate=split: its triangles are in no cluster.
    std::atomic<bool> showsBackFaces = false;
    std::vector<ScreenVertex> screen;
    Varying normals;
    Varying tangents;
    Varying bitangents;
    Varying tangentViewer;
    std::vector<Varying> tangentLights;
    std::vector<Varying> tangentHalfways;
    BothSides<Varying> plainLight;  ///< By site.
    BothSides<Varying> tintedLight;

    // Made when what they depend on changes. By site.
    const Model* bakedModel = nullptr;  ///< Null when they are out of date.
    BothSides<Varying> baked;
    std::vector<Varying> visibility;  ///< Of four lights in each.

private:
    void updateTextures(TextureCache& textures);
    void chooseLights(const FrameState& state);
};

}  // namespace shadelab::cpu
