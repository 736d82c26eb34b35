#include "buffers/vertex_streams.hpp"

#include <glm/geometric.hpp>

namespace shadelab {
namespace {

class StreamWriter {
public:
    StreamWriter(const VertexLayout& layout, const std::function<void(const VertexStream&)>& visit)
        : layout_(layout), visit_(visit) {}

    template <typename Value>
    void raw(Attribute attribute, const std::vector<Value>& values) const {
        if (!values.empty()) {
            visit_({attribute, sizeof(Value) / 4, std::as_bytes(std::span(values))});
        }
    }

    // With a shift, each vertex gets the value of a later corner of its triangle.
    template <typename Value>
    void laidOut(Attribute attribute, const std::vector<Value>& values, std::size_t cornerShift = 0) const {
        if (layout_.sources.empty() || values.empty()) {
            return raw(attribute, values);
        }
        std::vector<Value> repeated(layout_.sources.size());
        for (std::size_t i = 0; i < repeated.size(); ++i) {
            repeated[i] = values[layout_.sources[i - i % 3 + (i + cornerShift) % 3]];
        }
        raw(attribute, repeated);
    }

    void faces(const Mesh& mesh) const {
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
        raw(Attribute::FaceCenter, centers);
        raw(Attribute::FaceNormal, normals);
    }

private:
    const VertexLayout& layout_;
    const std::function<void(const VertexStream&)>& visit_;
};

}  // namespace

void forEachStream(const Mesh& mesh, const VertexLayout& layout, MeshNeeds::Sharing sharing,
                   const std::function<void(const VertexStream&)>& visit) {
    const StreamWriter write(layout, visit);
    write.laidOut(Attribute::Position, mesh.positions);
    write.laidOut(Attribute::Normal, mesh.normals);
    write.laidOut(Attribute::Uv, mesh.uvs);
    write.laidOut(Attribute::SecondUv, mesh.secondUvs);
    write.laidOut(Attribute::Tangent, mesh.tangents);
    write.laidOut(Attribute::Color, mesh.colors);
    write.raw(Attribute::Cluster, layout.clusterOf);
    if (sharing == MeshNeeds::Sharing::OwnLastVertex) {
        write.faces(mesh);
    } else if (sharing == MeshNeeds::Sharing::None) {
        write.laidOut(Attribute::NextPosition, mesh.positions, 1);
        write.laidOut(Attribute::NextNormal, mesh.normals, 1);
        write.laidOut(Attribute::NextTangent, mesh.tangents, 1);
        write.laidOut(Attribute::PreviousPosition, mesh.positions, 2);
        write.laidOut(Attribute::PreviousNormal, mesh.normals, 2);
        write.laidOut(Attribute::PreviousTangent, mesh.tangents, 2);
    }
}

std::vector<std::array<std::uint32_t, 4>> lightsSeenBy(const VertexLayout& layout, MeshNeeds::Sharing sharing,
                                                       std::span<const LightMask> reaching,
                                                       const LightLayout& lights) {
    const bool asItIs = layout.sources.empty();
    std::vector<std::array<std::uint32_t, 4>> bits(asItIs ? reaching.size() : layout.sources.size());
    const auto addLightsOf = [&](std::size_t from, std::size_t to) {
        const LightMask& mask = reaching[asItIs ? from : layout.sources[from]];
        for (std::size_t slot = 0; slot < lights.slots.size(); ++slot) {
            bits[to].at(slot / 32) |= (mask.has(lights.slots[slot].light) ? 1U : 0U) << (slot % 32);
        }
    };
    for (std::size_t vertex = 0; vertex < bits.size(); ++vertex) {
        addLightsOf(vertex, vertex);
    }
    // A flat triangle is lit by every light that reaches one of its corners.
    if (sharing == MeshNeeds::Sharing::OwnLastVertex) {
        for (std::size_t corner = 0; corner < layout.indices.size(); ++corner) {
            addLightsOf(layout.indices[corner], layout.indices[corner - corner % 3 + 2]);
        }
    }
    return bits;
}

}  // namespace shadelab
