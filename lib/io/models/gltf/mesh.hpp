#pragma once

#include <map>
#include <memory>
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
    /// With its morph targets applied by `weights`.
    GltfGeometry read(const tinygltf::Primitive& primitive, const std::vector<double>& weights);

private:
    const GltfAccessor& accessor(int index);
    std::vector<std::uint32_t> readTriangles(const tinygltf::Primitive& primitive);
    /// The values at `vertices`; empty if the primitive lacks the attribute.
    template <typename Value>
    std::vector<Value> readAttribute(const tinygltf::Primitive& primitive, const std::string& name,
                                     const std::vector<double>& weights,
                                     const std::vector<std::uint32_t>& vertices);

    const GltfDocument& document_;
    std::map<int, GltfAccessor> accessors_;
};

}  // namespace shadelab
