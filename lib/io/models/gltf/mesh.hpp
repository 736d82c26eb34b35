#pragma once

#include <glm/mat4x4.hpp>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "io/models/gltf/accessor.hpp"
#include "scene/mesh.hpp"

namespace shadelab {

struct GltfGeometry {
    std::shared_ptr<const Mesh> mesh;  ///< Null if the primitive has no triangles.
    glm::dvec3 origin{0.0};            ///< Was subtracted from the positions.
};

/// Turns primitives into meshes.
class GltfMeshReader {
public:
    explicit GltfMeshReader(const GltfDocument& document) : document_(document) {}

    /// Decodes nothing, but does check that the file holds them.
    std::size_t countTriangles(const tinygltf::Primitive& primitive);
    /// With its morph targets applied by `weights`, and then any skin by the matrices of its `joints`.
    GltfGeometry read(const tinygltf::Primitive& primitive, const std::vector<double>& weights,
                      std::span<const glm::dmat4> joints);

private:
    const GltfAccessor& accessor(int index);
    std::vector<std::uint32_t> readTriangles(const tinygltf::Primitive& primitive);
    /// The matrix of each of `vertices`; empty without joints.
    std::vector<glm::dmat4> blendJoints(const tinygltf::Primitive& primitive,
                                        std::span<const glm::dmat4> joints,
                                        const std::vector<std::uint32_t>& vertices);
    /// The values at `vertices`; empty if the primitive lacks the attribute.
    template <typename Value>
    std::vector<Value> readAttribute(const tinygltf::Primitive& primitive, const std::string& name,
                                     const std::vector<double>& weights,
                                     const std::vector<std::uint32_t>& vertices);

    const GltfDocument& document_;
    std::map<int, GltfAccessor> accessors_;
};

}  // namespace shadelab
