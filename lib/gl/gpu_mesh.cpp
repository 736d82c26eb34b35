#include "gl/gpu_mesh.hpp"

#include "core/error.hpp"

namespace shadelab::gl {

// A buffer has no type of its own, and this binding point is not part of any vertex array.
void fillBuffer(Buffer& buffer, std::span<const std::byte> values, GLenum usage) {
    if (!buffer) {
        buffer = Buffer::create();
    }
    glBindBuffer(GL_ARRAY_BUFFER, buffer.name());
    const auto bytes = static_cast<GLsizeiptr>(values.size());
    glBufferData(GL_ARRAY_BUFFER, bytes, values.data(), usage);
    // Asking may wait for the driver, so a buffer that is filled in every frame goes unchecked.
    GLint64 held = bytes;
    if (usage == GL_STATIC_DRAW) {
        glGetBufferParameteri64v(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &held);
    }
    if (held != bytes) {
        throw InputError("the device has no memory left for a mesh; try a smaller model");
    }
}

void attachAttribute(Attribute attribute, int components, GLsizei stride, std::size_t offset) {
    const auto location = static_cast<GLuint>(attribute);
    glEnableVertexAttribArray(location);
    if (isInteger(attribute)) {
        glVertexAttribIPointer(location, components, GL_UNSIGNED_INT, stride, bufferOffset(offset));
    } else {
        glVertexAttribPointer(location, components, GL_FLOAT, GL_FALSE, stride, bufferOffset(offset));
    }
}

GpuMesh::GpuMesh(const Mesh& mesh, const MeshNeeds& needs) : copy_(preparedCopyOf(mesh, needs)) {
    layout_ = layOutVertices(source(mesh), needs);
    upload(source(mesh), needs.sharing, GL_STATIC_DRAW);
    clusterVertices_.resize(layout_.clusters.size());
    for (const std::uint32_t cluster : std::exchange(layout_.clusterOf, {})) {
        ++clusterVertices_[cluster];
    }
    if (needs.sharing != MeshNeeds::Sharing::OwnLastVertex) {
        std::vector<std::uint32_t>().swap(layout_.indices);
    }
}

void GpuMesh::stream(const Mesh& mesh, MeshNeeds::Sharing sharing) {
    layout_ = layOutVertices(mesh, {sharing});
    upload(mesh, sharing, GL_STREAM_DRAW);
}

void GpuMesh::upload(const Mesh& mesh, MeshNeeds::Sharing sharing, GLenum usage) {
    const bool asItIs = layout_.sources.empty();
    const std::vector<std::uint32_t>& indices = asItIs ? mesh.indices : layout_.indices;
    vertexCount_ = static_cast<GLsizei>(asItIs ? mesh.positions.size() : layout_.sources.size());
    indexCount_ = static_cast<GLsizei>(indices.size());
    fillBuffer(indices_, std::as_bytes(std::span(indices)), usage);
    forEachStream(mesh, layout_, sharing, [&](const VertexStream& given) {
        Stream& stream = streams_.at(static_cast<std::size_t>(given.attribute));
        fillBuffer(stream.buffer, given.bytes, usage);
        stream.components = given.components;
    });
}

void GpuMesh::attachTo(const VertexArray& array) const {
    glBindVertexArray(array.name());
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
    for (GLuint location = 0; location < streams_.size(); ++location) {
        if (const Stream& stream = streams_[location]; stream.buffer) {
            glBindBuffer(GL_ARRAY_BUFFER, stream.buffer.name());
            attachAttribute(static_cast<Attribute>(location), stream.components);
        }
    }
}

}  // namespace shadelab::gl
