#pragma once

#include <array>
#include <memory>

#include "buffers/vertex_streams.hpp"
#include "gl/handle.hpp"

namespace shadelab::gl {

/// A mesh in the device's memory.
class GpuMesh {
public:
    GpuMesh() = default;
    GpuMesh(const Mesh& mesh, const MeshNeeds& needs);

    /// Replaces the contents with a mesh that changes in every frame.
    void stream(const Mesh& mesh, MeshNeeds::Sharing sharing);
    /// Points the bound vertex array at this mesh's buffers.
    void attach() const;

    [[nodiscard]] GLsizei vertexCount() const { return vertexCount_; }
    [[nodiscard]] GLsizei indexCount() const { return indexCount_; }
    [[nodiscard]] const std::vector<Cluster>& clusters() const { return layout_.clusters; }
    [[nodiscard]] std::size_t verticesIn(std::size_t cluster) const { return clusterVertices_[cluster]; }
    /// It keeps its indices only under Sharing::OwnLastVertex.
    [[nodiscard]] const VertexLayout& layout() const { return layout_; }

    /// The mesh whose vertices layout() repeats: `original`, or its copy with tangents or finer triangles.
    [[nodiscard]] const Mesh& source(const Mesh& original) const { return copy_ ? *copy_ : original; }

private:
    struct Stream {
        Buffer buffer;
        GLint components = 0;
    };

    void upload(const Mesh& mesh, MeshNeeds::Sharing sharing, GLenum usage);

    std::unique_ptr<const Mesh> copy_;
    VertexLayout layout_;
    std::array<Stream, static_cast<std::size_t>(Attribute::Baked)> streams_;
    std::vector<std::uint32_t> clusterVertices_;
    Buffer indices_;
    GLsizei vertexCount_ = 0;
    GLsizei indexCount_ = 0;
};

}  // namespace shadelab::gl
