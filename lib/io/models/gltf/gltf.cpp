#include <fmt/core.h>

#include <glm/gtc/type_ptr.hpp>
#include <span>

#include "core/limits.hpp"
#include "io/models/formats.hpp"
#include "io/models/gltf/conversions.hpp"
#include "io/models/gltf/mesh.hpp"

namespace shadelab {
namespace {

constexpr int kNoGltfParent = -1;

/// Refuses a node graph that is not a set of trees, as the specification requires it to be. Shared children
/// would let a small file unfold into any number of nodes.
std::vector<int> findGltfParents(const GltfDocument& document) {
    const std::vector<tinygltf::Node>& nodes = document.model().nodes;
    std::vector<int> parents(nodes.size(), kNoGltfParent);
    for (std::size_t parent = 0; parent < nodes.size(); ++parent) {
        for (const int child : nodes[parent].children) {
            if (document.at(parents, child, "node") != kNoGltfParent) {
                document.context().refuse(fmt::format("node {} has two parents, or is in a cycle", child));
            }
            parents[child] = static_cast<int>(parent);
        }
    }
    // Each node is marked by the first climb that passes it, so a climb that meets its own mark went round.
    std::vector<int> climbOf(nodes.size(), -1);
    for (int start = 0; start < static_cast<int>(nodes.size()); ++start) {
        int node = start;
        for (; node != kNoGltfParent && climbOf[node] < 0; node = parents[node]) {
            climbOf[node] = start;
        }
        if (node != kNoGltfParent && climbOf[node] == start) {
            document.context().refuse(
                fmt::format("node {} is its own ancestor: the nodes form a cycle", node));
        }
    }
    return parents;
}

/// Those of the default scene, or else of the first; without scenes, every node that has no parent.
std::vector<int> findGltfRoots(const GltfDocument& document) {
    const tinygltf::Model& model = document.model();
    std::vector<int> parents = findGltfParents(document);
    std::vector<int> roots;
    if (model.scenes.empty() && model.defaultScene < 0) {
        for (std::size_t node = 0; node < parents.size(); ++node) {
            if (parents[node] == kNoGltfParent) {
                roots.push_back(static_cast<int>(node));
            }
        }
        return roots;
    }
    roots = document.at(model.scenes, std::max(model.defaultScene, 0), "scene").nodes;
    for (const int root : roots) {
        if (document.at(parents, root, "node") != kNoGltfParent) {
            document.context().refuse(
                fmt::format("the scene lists node {} twice, or as a root though it has a parent", root));
        }
        parents[root] = root;
    }
    return roots;
}

class GltfReader {
public:
    GltfReader(std::string bytes, ModelContext& context)
        : context_(context),
          document_(std::move(bytes), context),
          model_(document_.model()),
          meshReader_(document_) {}

    Node read() {
        const std::vector<int> roots = findGltfRoots(document_);
        for (const int index : roots) {
            checkLimits(index, 1);
        }
        if (triangles_ == 0 && lights_ == 0) {
            context_.refuse("the file's scene holds no triangles");
        }
        Node root;
        for (const int index : roots) {
            root.children.push_back(readNode(index));
        }
        checkPlacement(root, glm::dmat4(1));
        exposeLights(root);
        return root;
    }

private:
    static std::vector<double> lightOf(const tinygltf::Node& node) {
        return extensionNumbers(node.extensions, "KHR_lights_punctual", "light");
    }

    void refuseIfOver(std::size_t count, std::size_t limit, std::string_view what) const {
        if (count > limit) {
            context_.refuse(fmt::format("the model is over the limit of {} {}", limit, what));
        }
    }

    /// Counts every instance before anything is decoded.
    void checkLimits(int index, std::size_t depth) {
        const tinygltf::Node& node = model_.nodes[index];
        refuseIfOver(depth, limits::kNestingDepth, "levels of nested nodes");
        refuseIfOver(lights_ += lightOf(node).size(), limits::kLights, "lights");
        if (node.mesh >= 0) {
            for (const tinygltf::Primitive& primitive :
                 document_.at(model_.meshes, node.mesh, "mesh").primitives) {
                refuseIfOver(++parts_, limits::kModelParts, "parts");
                context_.checkTriangleCount(triangles_ += meshReader_.countTriangles(primitive));
            }
        }
        for (const int child : node.children) {
            checkLimits(child, depth + 1);
        }
    }

    /// Transforms that are each in range can still multiply out of it.
    void checkPlacement(const Node& node, const glm::dmat4& parent) const {
        const glm::dmat4 world = parent * localTransform(node, 0);
        for (const double value : std::span(glm::value_ptr(world), 16)) {
            if (!fitsFloat(value)) {
                context_.refuse(fmt::format("the transform of node {} is too large", excerpt(node.name)));
            }
        }
        for (const Node& child : node.children) {
            checkPlacement(child, world);
        }
    }

    Node readNode(int index) {
        const tinygltf::Node& source = model_.nodes[index];
        Node node;
        node.name = source.name;
        if (source.mesh >= 0) {
            addMesh(source, node);
        }
        if (source.skin >= 0) {
            context_.warn("skinning is not applied, so meshes are drawn in their bind pose");
        }
        if (const std::vector<double> light = lightOf(source); !light.empty()) {
            node.light = readGltfLight(document_, static_cast<int>(light.front()));
        }
        for (const int child : source.children) {
            node.children.push_back(readNode(child));
        }
        return placed(std::move(node), source);
    }

    [[nodiscard]] Node placed(Node node, const tinygltf::Node& source) const {
        if (!source.matrix.empty()) {
            if (source.matrix.size() != 16) {
                context_.refuse(fmt::format("\"matrix\" has {} numbers, but needs 16", source.matrix.size()));
            }
            return transformedBy(std::move(node), glm::make_mat4(source.matrix.data()));
        }
        const glm::dvec4 turn = document_.vector(source.rotation, 4, {0, 0, 0, 1}, "rotation");
        node.rotation = glm::normalize(glm::dquat(turn.w, turn.x, turn.y, turn.z));
        node.translation = document_.vector(source.translation, 3, glm::dvec4(0), "translation");
        node.scale = document_.vector(source.scale, 3, glm::dvec4(1), "scale");
        return node;
    }

    void addMesh(const tinygltf::Node& source, Node& node) {
        const tinygltf::Mesh& mesh = model_.meshes[source.mesh];
        const std::vector<double>& weights = source.weights.empty() ? mesh.weights : source.weights;
        std::vector<GltfGeometry>& geometries = geometries_[{source.mesh, weights}];
        for (std::size_t i = 0; i < mesh.primitives.size(); ++i) {
            if (i == geometries.size()) {
                geometries.push_back(meshReader_.read(mesh.primitives[i], weights));
            }
            if (!geometries[i].mesh) {
                continue;
            }
            Node* holder = &node;
            if (geometries[i].origin != glm::dvec3(0)) {
                holder = &node.children.emplace_back();
                holder->translation = geometries[i].origin;
            }
            holder->parts.push_back({geometries[i].mesh, material(mesh.primitives[i].material)});
        }
    }

    std::shared_ptr<Material> material(int index) {
        std::shared_ptr<Material>& material = materials_[index];
        if (!material) {
            material = std::make_shared<Material>(readGltfMaterial(document_, index));
        }
        return material;
    }

    ModelContext& context_;
    GltfDocument document_;
    const tinygltf::Model& model_;
    GltfMeshReader meshReader_;
    /// By mesh and morph weights, so that instances share them.
    std::map<std::pair<int, std::vector<double>>, std::vector<GltfGeometry>> geometries_;
    std::map<int, std::shared_ptr<Material>> materials_;
    std::uint64_t triangles_ = 0;
    std::size_t parts_ = 0;
    std::size_t lights_ = 0;
};

}  // namespace

Node readGltf(std::string bytes, ModelContext& context) {
    return GltfReader(std::move(bytes), context).read();
}

}  // namespace shadelab
