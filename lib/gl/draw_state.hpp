#pragma once

#include <array>
#include <memory>

#include "culling/highlight_splitter.hpp"
#include "culling/light_culler.hpp"
#include "gl/resources.hpp"

namespace shadelab::gl {

/// One of a draw's two levels of detail, ready to draw.
struct DrawLevel {
    SurfaceFeatures surface;  ///< Its model is null for a level that is not in use.
    MeshNeeds needs;
    std::shared_ptr<GpuMesh> mesh;
    VertexArray vertexArray;
    Buffer bakedLight;
    Buffer lightsSeen;

    // Each of these adds a precomputed attribute to the vertex array, which must be bound.

    /// `reaching` has the lights that reach each vertex of the source mesh.
    void attachVisibility(std::span<const LightMask> reaching, const LightLayout& lights);
    /// Runs the program in use, which is the level's Pass::Bake, over its vertices.
    void captureBakedLight();
};

/// What is kept from frame to frame for one draw.
struct DrawState {
    // Kept alive, because they are compared by address.
    std::shared_ptr<const Mesh> mesh;
    std::array<std::shared_ptr<const Image>, kMaterialMaps.size()> images;

    std::array<std::shared_ptr<Texture>, kMaterialMaps.size()> textures;
    std::array<DrawLevel, 2> levels;  ///< For the technique's model, and for its far model.

    // rate=split draws these in place of a level's mesh.
    std::unique_ptr<HighlightSplitter> splitter;
    GpuMesh splitMesh;
    VertexArray splitVertexArray;

    // For the frame being drawn.
    std::size_t levelIndex = 0;
    std::size_t firstLightList = 0;
    std::size_t visibleVertices = 0;
    std::vector<GLsizei> runLengths;  ///< The runs of indices that may be visible.
    std::vector<const void*> runStarts;

    DrawLevel& level() { return levels.at(levelIndex); }
    /// Makes the runs of the level's visible clusters, and returns all the lights that they keep.
    ClusterLights keepVisible(std::span<const ClusterLights> kept);
};

}  // namespace shadelab::gl
