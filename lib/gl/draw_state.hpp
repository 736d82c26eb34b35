#pragma once

#include <array>
#include <memory>

#include "culling/highlight_splitter.hpp"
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
    int firstLightList = 0;
    std::size_t visibleVertices = 0;
    std::vector<GLsizei> runLengths;  ///< The runs of indices that may be visible.
    std::vector<const void*> runStarts;

    DrawLevel& level() { return levels.at(levelIndex); }
    void addRun(std::size_t firstTriangle, std::size_t triangles);
};

}  // namespace shadelab::gl
