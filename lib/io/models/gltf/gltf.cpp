#include <fmt/core.h>

#include <glm/gtc/type_ptr.hpp>
#include <span>
#include <utility>

#include "core/limits.hpp"
#include "core/ranges.hpp"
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
std::vector<int> findGltfRoots(const GltfDocument& document, std::vector<int> parents) {
    const tinygltf::Model& model = document.model();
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
          meshReader_(document_),
          parents_(findGltfParents(document_)) {}

    Node read() {
        const std::vector<int> roots = findGltfRoots(document_, parents_);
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
        std::ranges::move(detachedSkins_, std::back_inserter(root.children));
        forEachPlacedNode(root,
                          [&](const Node& node, const glm::dmat4& world) { checkPlacement(node, world); });
        exposeLights(root, context_);
        return root;
    }

private:
    static std::vector<double> lightOf(const tinygltf::Node& node) {
        return numbersOf(memberOf(extensionIn(node.extensions, "KHR_lights_punctual"), "light"));
    }

    /// The accessors of a node's instances, by attribute. Empty for a node that is drawn once.
    [[nodiscard]] std::map<std::string, GltfAccessor> instancesOf(const tinygltf::Node& node) const {
        const tinygltf::Value& attributes =
            memberOf(extensionIn(node.extensions, "EXT_mesh_gpu_instancing"), "attributes");
        std::map<std::string, GltfAccessor> accessors;
        for (const char* name : {"TRANSLATION", "ROTATION", "SCALE"}) {
            if (attributes.Has(name)) {
                const GltfAccessor& added =
                    accessors.try_emplace(name, document_, integerOf(attributes.Get(name))).first->second;
                if (std::ranges::any_of(accessors, [&](const auto& other) {
                        return other.second.count() != added.count();
                    })) {
                    added.refuse("does not have as many instances as its node's other accessors");
                }
            }
        }
        return accessors;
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
            const std::map<std::string, GltfAccessor> instances = instancesOf(node);
            const std::size_t copies = instances.empty() ? 1 : instances.begin()->second.count();
            for (const tinygltf::Primitive& primitive :
                 document_.at(model_.meshes, node.mesh, "mesh").primitives) {
                refuseIfOver(parts_ += std::max<std::size_t>(copies, 1), limits::kModelParts, "parts");
                context_.checkTriangleCount(triangles_ += copies * meshReader_.countTriangles(primitive));
            }
        }
        for (const int child : node.children) {
            checkLimits(child, depth + 1);
        }
    }

    /// Transforms that are each in range can still multiply out of it.
    void checkPlacement(const Node& node, const glm::dmat4& world) const {
        for (const double value : std::span(glm::value_ptr(world), 16)) {
            if (!fitsFloat(value)) {
                context_.refuse(fmt::format("the transform of node {} is too large", excerpt(node.name)));
            }
        }
    }

    Node readNode(int index) {
        const tinygltf::Node& source = model_.nodes[index];
        Node node;
        node.name = source.name;
        const bool hasSkin = source.skin >= 0 && source.skin < static_cast<int>(document_.skins().size());
        if (source.skin >= 0 && !hasSkin) {
            context_.warn(
                fmt::format("skin {} is missing, so its mesh is drawn without skinning", source.skin));
        }
        if (source.mesh >= 0 && hasSkin) {
            addSkinnedMesh(index, node);
        } else if (source.mesh >= 0) {
            addMesh(source, geometries_[{source.mesh, weightsOf(source)}], {}, node);
            repeatForInstances(source, node);
        }
        if (source.camera >= 0 && source.camera < static_cast<int>(document_.lenses().size())) {
            node.lens = document_.lenses()[source.camera];
            node.lens->name = node.lens->name.empty() ? source.name : node.lens->name;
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

    [[nodiscard]] const std::vector<double>& weightsOf(const tinygltf::Node& source) const {
        return source.weights.empty() ? model_.meshes[source.mesh].weights : source.weights;
    }

    /// Moves the node's mesh into a child for each instance.
    void repeatForInstances(const tinygltf::Node& source, Node& node) const {
        const std::map<std::string, GltfAccessor> instances = instancesOf(source);
        if (instances.empty() || (node.parts.empty() && node.children.empty())) {
            return;
        }
        Node copy;
        copy.parts = std::exchange(node.parts, {});
        copy.children = std::exchange(node.children, {});
        for (std::size_t i = 0; i < instances.begin()->second.count(); ++i) {
            const auto value = [&](const char* name, const glm::dvec4& fallback) {
                return instances.contains(name) ? instances.at(name)[i] : fallback;
            };
            const glm::dvec4 turn = value("ROTATION", {0, 0, 0, 1});
            copy.rotation = glm::normalize(glm::dquat(turn.w, turn.x, turn.y, turn.z));
            copy.translation = value("TRANSLATION", glm::dvec4(0));
            copy.scale = value("SCALE", glm::dvec4(1));
            node.children.push_back(copy);
        }
    }

    const glm::dmat4& worldOf(int index, int depth = 1) {
        refuseIfOver(depth, limits::kNestingDepth, "levels of nested nodes");
        const int parent = document_.at(parents_, index, "node");
        if (!worlds_.contains(index)) {
            const Node node = placed({}, model_.nodes[index]);
            // A shear takes a second node.
            const glm::dmat4 local =
                localTransform(node, 0) *
                (node.children.empty() ? glm::dmat4(1) : localTransform(node.children.front(), 0));
            worlds_[index] = parent == kNoGltfParent ? local : worldOf(parent, depth + 1) * local;
        }
        return worlds_[index];
    }

    /// Only the joints place a skinned mesh. It stays with its node, whose transform is undone, so that it
    /// moves when the node is edited. If that transform mirrors or flattens, it goes under the root.
    void addSkinnedMesh(int index, Node& node) {
        const tinygltf::Node& source = model_.nodes[index];
        const GltfSkin& skin = document_.skins()[source.skin];
        refuseIfOver(joints_ += skin.joints.size(), 16 * limits::kModelParts, "joints");
        const bool staysWithNode = glm::determinant(worldOf(index)) > 1e-30;
        const glm::dmat4 undone = staysWithNode ? glm::inverse(worldOf(index)) : glm::dmat4(1);
        std::vector<glm::dmat4> joints =
            mapped(skin.joints, [&](int joint) { return undone * worldOf(joint); });
        if (skin.inverseBindMatrices >= 0) {
            const GltfAccessor columns(document_, skin.inverseBindMatrices, true);
            if (columns.count() < 4 * joints.size()) {
                columns.refuse("has fewer matrices than its skin has joints");
            }
            for (std::size_t i = 0; i < joints.size(); ++i) {
                joints[i] *=
                    glm::dmat4(columns[4 * i], columns[4 * i + 1], columns[4 * i + 2], columns[4 * i + 3]);
            }
        }
        std::vector<GltfGeometry> unshared;
        addMesh(source, unshared, joints, staysWithNode ? node : detachedSkins_.emplace_back());
    }

    /// Reads the primitives that `geometries` lacks.
    void addMesh(const tinygltf::Node& source, std::vector<GltfGeometry>& geometries,
                 std::span<const glm::dmat4> joints, Node& node) {
        const tinygltf::Mesh& mesh = model_.meshes[source.mesh];
        for (std::size_t i = 0; i < mesh.primitives.size(); ++i) {
            if (i == geometries.size()) {
                geometries.push_back(meshReader_.read(mesh.primitives[i], weightsOf(source), joints));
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
    std::vector<int> parents_;
    std::map<int, glm::dmat4> worlds_;
    std::vector<Node> detachedSkins_;
    /// By mesh and morph weights, so that instances share them.
    std::map<std::pair<int, std::vector<double>>, std::vector<GltfGeometry>> geometries_;
    std::map<int, std::shared_ptr<Material>> materials_;
    std::uint64_t triangles_ = 0;
    std::size_t parts_ = 0;
    std::size_t lights_ = 0;
    std::size_t joints_ = 0;
};

}  // namespace

Node readGltf(std::string bytes, ModelContext& context) {
    return GltfReader(std::move(bytes), context).read();
}

}  // namespace shadelab
