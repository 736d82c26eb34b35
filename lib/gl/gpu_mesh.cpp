#include "gl/gpu_mesh.hpp"

#include <glm/geometric.hpp>

#include "core/error.hpp"
#include "scene/tangents.hpp"

namespace shadelab::gl {
namespace {

// A buffer has no type of its own, and this binding point is not part of any vertex array.
template <typename Value>
void fillBuffer(Buffer& buffer, const std::vector<Value>& values, GLenum usage) {
    if (!buffer) {
        buffer = Buffer::create();
    }
    glBindBuffer(GL_ARRAY_BUFFER, buffer.name());
    const auto bytes = static_cast<GLsizeiptr>(values.size() * sizeof(Value));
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

}  // namespace

GpuMesh::GpuMesh(const Mesh& mesh, const MeshNeeds& needs) {
    if (needs.tangents && mesh.tangents.empty()) {
        copy_ = std::make_unique<const Mesh>(withTangents(mesh, needs.tangentsFromSecondUvs));
    }
    if (needs.fineness) {
        copy_ = std::make_unique<const Mesh>(refined(source(mesh), *needs.fineness));
    }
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

template <typename Value>
void GpuMesh::uploadRaw(Attribute attribute, const std::vector<Value>& values, GLenum usage) {
    if (!values.empty()) {
        Stream& stream = streams_.at(static_cast<std::size_t>(attribute));
        fillBuffer(stream.buffer, values, usage);
        stream.components = sizeof(Value) / 4;
    }
}

// With a shift, each vertex gets the value of a later corner of its triangle.
template <typename Value>
void GpuMesh::uploadLaidOut(Attribute attribute, const std::vector<Value>& values, GLenum usage,
                            std::size_t cornerShift) {
    if (layout_.sources.empty() || values.empty()) {
        return uploadRaw(attribute, values, usage);
    }
    std::vector<Value> laidOut(layout_.sources.size());
    for (std::size_t i = 0; i < laidOut.size(); ++i) {
        laidOut[i] = values[layout_.sources[i - i % 3 + (i + cornerShift) % 3]];
    }
    uploadRaw(attribute, laidOut, usage);
}

void GpuMesh::uploadFaces(const Mesh& mesh, GLenum usage) {
    std::vector<glm::vec3> centers(layout_.sources.size(), glm::vec3(0));
    std::vector<glm::vec3> normals(layout_.sources.size(), glm::vec3(0));
    for (std::size_t i = 0; i < layout_.indices.size(); i += 3) {
        const auto corner = [&](std::size_t k) {
            return glm::dvec3(mesh.positions[layout_.sources[layout_.indices[i + k]]]);
        };
        const glm::dvec3 across = glm::cross(corner(1) - corner(0), corner(2) - corner(0));
        const double area = glm::length(across);
        centers[layout_.indices[i + 2]] = (corner(0) + corner(1) + corner(2)) / 3.0;
        normals[layout_.indices[i + 2]] = area > 0 ? across / area : across;
    }
    uploadRaw(Attribute::FaceCenter, centers, usage);
    uploadRaw(Attribute::FaceNormal, normals, usage);
}

void GpuMesh::upload(const Mesh& mesh, MeshNeeds::Sharing sharing, GLenum usage) {
    const bool asItIs = layout_.sources.empty();
    const std::vector<std::uint32_t>& indices = asItIs ? mesh.indices : layout_.indices;
    vertexCount_ = static_cast<GLsizei>(asItIs ? mesh.positions.size() : layout_.sources.size());
    indexCount_ = static_cast<GLsizei>(indices.size());
    fillBuffer(indices_, indices, usage);
    uploadLaidOut(Attribute::Position, mesh.positions, usage);
    uploadLaidOut(Attribute::Normal, mesh.normals, usage);
    uploadLaidOut(Attribute::Uv, mesh.uvs, usage);
    uploadLaidOut(Attribute::SecondUv, mesh.secondUvs, usage);
    uploadLaidOut(Attribute::Tangent, mesh.tangents, usage);
    uploadLaidOut(Attribute::Color, mesh.colors, usage);
    uploadRaw(Attribute::Cluster, layout_.clusterOf, usage);
    if (sharing == MeshNeeds::Sharing::OwnLastVertex) {
        uploadFaces(mesh, usage);
    } else if (sharing == MeshNeeds::Sharing::None) {
        uploadLaidOut(Attribute::NextPosition, mesh.positions, usage, 1);
        uploadLaidOut(Attribute::NextNormal, mesh.normals, usage, 1);
        uploadLaidOut(Attribute::NextTangent, mesh.tangents, usage, 1);
        uploadLaidOut(Attribute::PreviousPosition, mesh.positions, usage, 2);
        uploadLaidOut(Attribute::PreviousNormal, mesh.normals, usage, 2);
        uploadLaidOut(Attribute::PreviousTangent, mesh.tangents, usage, 2);
    }
}

void GpuMesh::attach() const {
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices_.name());
    for (GLuint location = 0; location < streams_.size(); ++location) {
        const Stream& stream = streams_[location];
        if (!stream.buffer) {
            continue;
        }
        glBindBuffer(GL_ARRAY_BUFFER, stream.buffer.name());
        glEnableVertexAttribArray(location);
        if (location == static_cast<GLuint>(Attribute::Cluster)) {
            glVertexAttribIPointer(location, 1, GL_UNSIGNED_INT, 0, nullptr);
        } else {
            glVertexAttribPointer(location, stream.components, GL_FLOAT, GL_FALSE, 0, nullptr);
        }
    }
}

}  // namespace shadelab::gl
