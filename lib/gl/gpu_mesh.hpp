#pragma once

#include <array>
#include <memory>

#include "buffers/vertex_streams.hpp"
#include "gl/handle.hpp"

namespace shadelab::gl {

/// Makes the buffer if need be, and leaves it bound as the array buffer. Throws InputError if there is no
/// memory.
void fillBuffer(Buffer& buffer, std::span<const std::byte> values, GLenum usage = GL_STATIC_DRAW);
/// Points the bound vertex array at the array buffer.
void attachAttribute(Attribute attribute, int components, GLsizei stride = 0, std::size_t offset = 0);

/// A mesh in the device's memory.
class GpuMesh {
public:
    GpuMesh() = default;
    GpuMesh(const Mesh& mesh, const MeshNeeds& needs);

    /// Replaces the contents with a mesh that changes in every frame.
    void stream(const Mesh& mesh, MeshNeeds::Sharing sharing);
    /// Points the vertex array at this mesh's buffers.
    void attachTo(const VertexArray& array) const;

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
