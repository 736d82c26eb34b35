#include "io/models/gltf/mesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <glm/geometric.hpp>

#include "io/models/finishing.hpp"
#include "scene/adjacency.hpp"

namespace shadelab {
namespace {

/// The places in a primitive's list of vertices that make one of its triangles.
std::array<std::size_t, 3> placesOfTriangle(int mode, std::size_t triangle) {
    if (mode == TINYGLTF_MODE_TRIANGLE_STRIP) {
        return {triangle, triangle + 1 + triangle % 2, triangle + 2 - triangle % 2};
    }
    if (mode == TINYGLTF_MODE_TRIANGLE_FAN) {
        return {triangle + 1, triangle + 2, 0};
    }
    return {3 * triangle, 3 * triangle + 1, 3 * triangle + 2};
}

/// Makes them unit length and square to the normals. If any cannot be, they are left to be generated.
void repairTangents(Mesh& mesh) {
    for (std::size_t vertex = 0; vertex < mesh.tangents.size(); ++vertex) {
        glm::vec4& tangent = mesh.tangents[vertex];
        const glm::dvec3 normal = unitOrZero(mesh.normals[vertex]);
        const glm::vec3 direction = unitOrZero(glm::cross(glm::cross(normal, glm::dvec3(tangent)), normal));
        if (direction == glm::vec3(0)) {
            mesh.tangents.clear();
            return;
        }
        tangent = glm::vec4(direction, tangent.w < 0 ? -1 : 1);
    }
}

/// Moves each vertex by its matrix. False if one leaves the range of floats.
bool applySkin(const std::vector<glm::dmat4>& matrices, std::vector<glm::dvec3>& positions, Mesh& mesh) {
    for (std::size_t vertex = 0; vertex < matrices.size(); ++vertex) {
        const glm::dmat3 linear(matrices[vertex]);
        positions[vertex] = matrices[vertex] * glm::dvec4(positions[vertex], 1);
        if (!fitsFloat(glm::length(positions[vertex])) ||
            !fitsFloat(glm::length(linear[0]) + glm::length(linear[1]) + glm::length(linear[2]))) {
            return false;
        }
        if (!mesh.normals.empty()) {
            const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                                       glm::cross(linear[0], linear[1]));
            mesh.normals[vertex] = unitOrZero(cofactors * glm::dvec3(mesh.normals[vertex]));
        }
        if (!mesh.tangents.empty()) {
            glm::vec4& tangent = mesh.tangents[vertex];
            tangent = glm::vec4(unitOrZero(linear * glm::dvec3(tangent)), tangent.w);
        }
    }
    return true;
}

/// Returns the origin that was subtracted.
glm::dvec3 storePositions(const std::vector<glm::dvec3>& positions, Mesh& mesh) {
    DoubleBounds box;
    for (const glm::dvec3& position : positions) {
        box.add(position);
    }
    const glm::dvec3 origin = localOriginFor(box);
    mesh.positions.reserve(positions.size());
    for (const glm::dvec3& position : positions) {
        mesh.positions.emplace_back(position - origin);
    }
    return origin;
}

}  // namespace

const GltfAccessor& GltfMeshReader::accessor(int index) {
    return accessors_.try_emplace(index, document_, index).first->second;
}

std::size_t GltfMeshReader::countTriangles(const tinygltf::Primitive& primitive) {
    ModelContext& context = document_.context();
    if (primitive.mode > TINYGLTF_MODE_TRIANGLE_FAN) {
        context.refuse(fmt::format("a primitive has the unknown mode {}", primitive.mode));
    }
    if (primitive.mode < TINYGLTF_MODE_TRIANGLES) {
        context.warn(primitive.mode == TINYGLTF_MODE_POINTS ? "points are not drawn" : "lines are not drawn");
        return 0;
    }
    const auto positions = primitive.attributes.find("POSITION");
    if (positions == primitive.attributes.end()) {
        context.warn("a primitive without positions is not drawn");
        return 0;
    }
    const GltfAccessor& list = accessor(primitive.indices >= 0 ? primitive.indices : positions->second);
    if (primitive.mode != TINYGLTF_MODE_TRIANGLES) {
        return std::max<std::size_t>(list.count(), 2) - 2;
    }
    if (list.count() % 3 != 0) {
        list.refuse(fmt::format("lists {} corners, which do not make whole triangles", list.count()));
    }
    return list.count() / 3;
}

std::vector<std::uint32_t> GltfMeshReader::readTriangles(const tinygltf::Primitive& primitive) {
    std::vector<std::uint32_t> indices;
    const std::size_t triangles = countTriangles(primitive);
    if (triangles == 0) {
        return indices;
    }
    const std::size_t vertices = accessor(primitive.attributes.at("POSITION")).count();
    const GltfAccessor* list = primitive.indices >= 0 ? &accessor(primitive.indices) : nullptr;
    if (list != nullptr && list->components() != 1) {
        list->refuse("holds vectors where indices are needed");
    }
    indices.reserve(3 * triangles);
    for (std::size_t triangle = 0; triangle < triangles; ++triangle) {
        for (const std::size_t place : placesOfTriangle(primitive.mode, triangle)) {
            const double index = list != nullptr ? (*list)[place].x : static_cast<double>(place);
            if (list != nullptr && (index < 0 || index >= static_cast<double>(vertices))) {
                list->refuse(
                    fmt::format("has the index {}, which is out of range for {} vertices", index, vertices));
            }
            indices.push_back(static_cast<std::uint32_t>(index));
        }
    }
    return indices;
}

template <typename Value>
std::vector<Value> GltfMeshReader::readAttribute(const tinygltf::Primitive& primitive,
                                                 const std::string& name, const std::vector<double>& weights,
                                                 const std::vector<std::uint32_t>& vertices) {
    if (!primitive.attributes.contains(name)) {
        return {};
    }
    std::vector<Value> values(vertices.size(), Value(0));
    const bool isPosition = name == "POSITION";
    const std::string plural = "values of " + name;
    const std::size_t count = accessor(primitive.attributes.at("POSITION")).count();
    const auto add = [&](const GltfAccessor& source, double weight, bool isTarget) {
        // Colours may lack alpha, and the displacement of a tangent has no handedness.
        const bool fits =
            source.components() == Value::length() || (Value::length() == 4 && source.components() == 3);
        if (!fits || source.count() < count) {
            source.refuse(fmt::format("has {} elements of {} numbers, but {} needs {} of {}", source.count(),
                                      source.components(), name, count, Value::length()));
        }
        const glm::dvec4 factor(weight, weight, weight, isTarget && source.components() == 3 ? 0 : weight);
        for (std::size_t i = 0; i < vertices.size(); ++i) {
            glm::dvec4 given = isPosition ? source[vertices[i]] : source.unchecked(vertices[i]);
            if (isLeftOut(given, plural, document_.context())) {
                given = glm::dvec4(name == "COLOR_0" && !isTarget ? 1 : 0);
            }
            const glm::dvec4 change = factor * given;
            for (int axis = 0; axis < Value::length(); ++axis) {
                const double sum = values[i][axis] + change[axis];
                if (!fitsFloat(sum)) {
                    source.refuse(fmt::format("is weighted too heavily: {}", notANumber(sum)));
                }
                values[i][axis] = static_cast<typename Value::value_type>(sum);
            }
        }
    };
    add(accessor(primitive.attributes.at(name)), 1, false);
    for (std::size_t target = 0; target < std::min(weights.size(), primitive.targets.size()); ++target) {
        if (weights[target] != 0 && primitive.targets[target].contains(name)) {
            add(accessor(primitive.targets[target].at(name)), weights[target], true);
        }
    }
    return values;
}

std::vector<glm::dmat4> GltfMeshReader::blendJoints(const tinygltf::Primitive& primitive,
                                                    std::span<const glm::dmat4> joints,
                                                    const std::vector<std::uint32_t>& vertices) {
    std::vector<glm::dmat4> sums(joints.empty() ? 0 : vertices.size(), glm::dmat4(0));
    for (int set = 0; !sums.empty() && primitive.attributes.contains(fmt::format("JOINTS_{}", set)); ++set) {
        const auto indices = readAttribute<glm::vec4>(primitive, fmt::format("JOINTS_{}", set), {}, vertices);
        const auto weights =
            readAttribute<glm::vec4>(primitive, fmt::format("WEIGHTS_{}", set), {}, vertices);
        for (std::size_t vertex = 0; vertex < weights.size(); ++vertex) {
            for (int slot = 0; slot < 4; ++slot) {
                const double joint = indices[vertex][slot];
                if (weights[vertex][slot] <= 0) {
                    continue;
                }
                if (joint < 0 || joint >= static_cast<double>(joints.size())) {
                    document_.context().refuse(
                        fmt::format("a vertex uses joint {}, but its skin has {}", joint, joints.size()));
                }
                sums[vertex] += joints[static_cast<std::size_t>(joint)] * double{weights[vertex][slot]};
            }
        }
    }
    // The last element is the sum of the weights, which quantizing leaves a little off 1.
    for (glm::dmat4& sum : sums) {
        sum = sum[3].w > 0 ? sum / sum[3].w : glm::dmat4(1);
    }
    return sums;
}

GltfGeometry GltfMeshReader::read(const tinygltf::Primitive& primitive, const std::vector<double>& weights,
                                  std::span<const glm::dmat4> joints) {
    Mesh mesh;
    mesh.indices = readTriangles(primitive);
    if (mesh.indices.empty()) {
        return {};
    }
    // Many primitives may each use a little of one large accessor.
    const std::vector<std::uint32_t> vertices = compactIndices(mesh.indices);
    std::vector<glm::dvec3> positions = readAttribute<glm::dvec3>(primitive, "POSITION", weights, vertices);
    mesh.normals = readAttribute<glm::vec3>(primitive, "NORMAL", weights, vertices);
    mesh.uvs = readAttribute<glm::vec2>(primitive, "TEXCOORD_0", weights, vertices);
    mesh.secondUvs = readAttribute<glm::vec2>(primitive, "TEXCOORD_1", weights, vertices);
    mesh.colors = readAttribute<glm::vec4>(primitive, "COLOR_0", weights, vertices);
    for (std::vector<glm::vec2>* uvs : {&mesh.uvs, &mesh.secondUvs}) {
        for (glm::vec2& uv : *uvs) {
            uv.y = 1 - uv.y;
        }
    }
    // Without normals, the specification asks for flat shading and for any tangents to be ignored.
    std::vector<SmoothingGroup> groups;
    if (mesh.normals.empty()) {
        groups.assign(mesh.triangleCount(), kFlatShaded);
    } else {
        mesh.tangents = readAttribute<glm::vec4>(primitive, "TANGENT", weights, vertices);
    }
    if (!applySkin(blendJoints(primitive, joints, vertices), positions, mesh)) {
        document_.context().refuse("a skin moves a vertex too far");
    }
    repairTangents(mesh);
    const glm::dvec3 origin = storePositions(positions, mesh);
    release(positions);
    return {finishMesh(std::move(mesh), groups), origin};
}

}  // namespace shadelab
