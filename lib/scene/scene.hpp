#pragma once

#include <filesystem>
#include <glm/gtc/quaternion.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/frame.hpp"
#include "scene/shapes.hpp"

namespace shadelab {

/// A mesh and the material it came with.
struct Part {
    std::shared_ptr<const Mesh> mesh;
    /// Null for the default material, but never in a loaded scene. Parts, and copies of a scene, share it.
    std::shared_ptr<Material> material;
};

/// A steady turn, counter-clockwise seen from the tip of the axis.
struct Turn {
    glm::dvec3 axis{0, 1, 0};  ///< In the parent's space.
    double degreesPerSecond = 30;

    bool operator==(const Turn&) const = default;
};

/// Carries a node round a centre in its parent's space, turning it as it goes.
struct Orbit : Turn {
    glm::dvec3 center{0.0};

    bool operator==(const Orbit&) const = default;
};

struct Node;

/// The model file that a node's first child was read from.
struct ModelSource {
    std::filesystem::path file;            ///< Absolute.
    std::shared_ptr<const Node> original;  ///< That child as it was read, so that edits can be saved.
};

/// Scaled, rotated, spun, translated, and then carried along its orbit.
struct Node {
    std::string name;
    glm::dvec3 translation{0.0};
    glm::dquat rotation{1, 0, 0, 0};
    glm::dvec3 scale{1.0};
    std::vector<Part> parts;
    std::optional<Light> light;
    std::vector<Node> children;

    std::optional<Turn> spin;  ///< About the node's own origin.
    std::optional<Orbit> orbit;
    std::optional<Shape> shape;  ///< What its one part was made from.
    std::optional<ModelSource> model;
    std::optional<ShaderNode> shader;  ///< At most one node of a scene has this.
    std::optional<Lens> lens;
    bool isDefaultLight = false;  ///< It was added to a bare model that had no light.
};

/// The axis that points up in a model file. The scene's own is always Y.
enum class UpAxis { Y, Z };

struct Scene {
    std::vector<Node> nodes;
    Camera camera;
    glm::vec3 background{0.0F};
    Encoding encoding = Encoding::Srgb;
    Size size{512, 512};  ///< Drawn at this size unless another is asked for.
    Environment environment;
    Tonemap tonemap = Tonemap::None;
    float exposure = 0;     ///< In stops.
    UpAxis up = UpAxis::Y;  ///< Its model files were turned upright from this when they were read.

    std::string description;
    std::vector<std::shared_ptr<Material>> materials;  ///< Those that the scene file names, used or not.
    std::vector<std::filesystem::path> files;          ///< Every file that it was read from; absolute.
};

/// Lights the scene with this map, or with none. A map replaces the light that a bare model was given.
void setEnvironmentMap(Scene& scene, std::shared_ptr<const EnvironmentMap> map);

/// The scene `seconds` into its animation, seen by its own camera or by another.
Frame frameAt(const Scene& scene, double seconds);
Frame frameAt(const Scene& scene, double seconds, const Camera& camera);

/// From the node's space to its parent's.
glm::dmat4 localTransform(const Node& node, double seconds);

/// Euler angles in degrees: about X, then Y, then Z, all three axes being the parent's.
glm::dquat rotationFromDegrees(const glm::dvec3& angles);
glm::dvec3 degreesFromRotation(const glm::dquat& rotation);

/// Calls visit(node) for a node and all below it, parents first.
template <typename NodeType, typename Visit>
void forEachNode(NodeType& node, const Visit& visit) {
    visit(node);
    for (NodeType& child : node.children) {
        forEachNode(child, visit);
    }
}

/// The same for every node of a scene.
template <typename SceneType, typename Visit>
void forEachNodeOf(SceneType& scene, const Visit& visit) {
    for (auto& node : scene.nodes) {
        forEachNode(node, visit);
    }
}

/// Calls visit(node, world) in the same order, with each node's transform at the start of the animation.
template <typename NodeType, typename Visit>
void forEachPlacedNode(NodeType& node, const Visit& visit, const glm::dmat4& parent = glm::dmat4(1)) {
    const glm::dmat4 world = parent * localTransform(node, 0);
    visit(node, world);
    for (NodeType& child : node.children) {
        forEachPlacedNode(child, visit, world);
    }
}

/// The scene's shader node, which is added if there is none.
ShaderNode& shaderNodeOf(Scene& scene);
/// Null for a scene of meshes.
const Effect* effectOf(const Scene& scene);

/// Whether the node itself spins or orbits; whether any node does, or the scene is an image shader.
bool isAnimated(const Node& node);
bool isAnimated(const Scene& scene);

/// A copy whose materials can be edited without touching the original's.
Node withOwnMaterials(Node node);
Scene withOwnMaterials(Scene scene);

}  // namespace shadelab
