#pragma once

#include <array>
#include <memory>

#include "gl/handle.hpp"
#include "gl/vertex_layout.hpp"

namespace shadelab::gl {

/// The locations of shadergen/templates/attributes.glsl.
enum class Attribute : GLuint {
    Position,
    Normal,
    Uv,
    SecondUv,
    Tangent,
    Color,
    Cluster,
    NextPosition,
    NextNormal,
    NextTangent,
    PreviousPosition,
    PreviousNormal,
    PreviousTangent,
    Baked,
    BakedBack,
    LightsSeen,
    FaceCenter = NextPosition,
    FaceNormal = NextNormal,
};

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
    /// The indices under Sharing::OwnLastVertex; otherwise empty.
    [[nodiscard]] const std::vector<std::uint32_t>& flatTriangles() const { return layout_.indices; }

    /// The mesh whose vertices sourceOf() numbers: `original`, or its copy with tangents or finer triangles.
    [[nodiscard]] const Mesh& source(const Mesh& original) const { return copy_ ? *copy_ : original; }
    [[nodiscard]] std::size_t sourceOf(std::size_t vertex) const {
        return layout_.sources.empty() ? vertex : layout_.sources[vertex];
    }

private:
    struct Stream {
        Buffer buffer;
        GLint components = 0;
    };

    void upload(const Mesh& mesh, MeshNeeds::Sharing sharing, GLenum usage);
    template <typename Value>
    void uploadRaw(Attribute attribute, const std::vector<Value>& values, GLenum usage);
    template <typename Value>
    void uploadLaidOut(Attribute attribute, const std::vector<Value>& values, GLenum usage,
                       std::size_t cornerShift = 0);
    void uploadFaces(const Mesh& mesh, GLenum usage);

    std::unique_ptr<const Mesh> copy_;
    VertexLayout layout_;
    std::array<Stream, static_cast<std::size_t>(Attribute::Baked)> streams_;
    std::vector<std::uint32_t> clusterVertices_;
    Buffer indices_;
    GLsizei vertexCount_ = 0;
    GLsizei indexCount_ = 0;
};

}  // namespace shadelab::gl
