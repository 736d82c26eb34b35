#include "app/viewer/state/node_path.hpp"

#include <cmath>
#include <utility>

#include "app/viewer/state/camera_moves.hpp"
#include "scene/framing.hpp"

namespace shadelab::viewer {
namespace {

glm::dmat4 worldTransformAt(const Scene& scene, const NodePath& path, double seconds) {
    glm::dmat4 world(1.0);
    const std::vector<Node>* level = &scene.nodes;
    for (const std::size_t index : path) {
        world *= localTransform((*level)[index], seconds);
        level = &(*level)[index].children;
    }
    return world;
}

glm::vec3 handlePosition(const Light& light, const glm::dmat4& world, const Camera& camera) {
    if (light.type != LightType::Directional) {
        return world[3];
    }
    const glm::vec3 travel = glm::mat3(world) * light.direction;
    const float standOff = 0.3F * glm::distance(camera.position, camera.target);
    return glm::length(travel) > 0 ? camera.target - standOff * glm::normalize(travel) : camera.target;
}

void collectHandles(const std::vector<Node>& nodes, const glm::dmat4& parent, double seconds,
                    const Camera& camera, NodePath& path, std::vector<LightHandle>& handles) {
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        const Node& node = nodes[index];
        const glm::dmat4 world = parent * localTransform(node, seconds);
        path.push_back(index);
        if (node.light) {
            handles.push_back({path, handlePosition(*node.light, world, camera)});
        }
        collectHandles(node.children, world, seconds, camera, path, handles);
        path.pop_back();
    }
}

// How the node's origin moves in the world for a unit of each of its translation's components. That is its
// parents' doing, and its orbit's.
glm::dmat3 worldPerTranslation(Scene& scene, const NodePath& path, double seconds) {
    Node& node = *nodeAt(scene, path);
    const glm::dvec3 translation = node.translation;
    const glm::dvec3 origin = worldTransformAt(scene, path, seconds)[3];
    glm::dmat3 moves(1.0);
    for (int axis = 0; axis < 3; ++axis) {
        node.translation[axis] += 1;
        moves[axis] = glm::dvec3(worldTransformAt(scene, path, seconds)[3]) - origin;
        node.translation = translation;
    }
    return moves;
}

}  // namespace

const Node* nodeAt(const Scene& scene, const NodePath& path) {
    const Node* node = nullptr;
    for (const std::size_t index : path) {
        const std::vector<Node>& level = node != nullptr ? node->children : scene.nodes;
        if (index >= level.size()) {
            return nullptr;
        }
        node = &level[index];
    }
    return node;
}

Node* nodeAt(Scene& scene, const NodePath& path) {
    return const_cast<Node*>(nodeAt(std::as_const(scene), path));
}

Camera framingNode(const Scene& scene, const NodePath& path, double seconds, const Camera& camera,
                   Size size) {
    Scene branch = scene;
    const bool selected = nodeAt(scene, path) != nullptr;
    std::vector<Node>* level = &branch.nodes;
    for (std::size_t depth = 0; selected && depth < path.size(); ++depth) {
        Node kept = std::move((*level)[path[depth]]);
        if (depth + 1 < path.size()) {
            kept.parts.clear();
        }
        *level = {std::move(kept)};
        level = &level->front().children;
    }
    const Bounds bounds = boundsOf(frameAt(branch, seconds, camera));
    if (!bounds.empty()) {
        return framing(bounds, camera, size);
    }
    Camera centred = camera;
    if (selected) {
        centred.target = worldTransformAt(scene, path, seconds)[3];
        centred.position += centred.target - camera.target;
    }
    return centred;
}

std::vector<LightHandle> lightHandles(const Scene& scene, double seconds, const Camera& camera) {
    std::vector<LightHandle> handles;
    NodePath path;
    collectHandles(scene.nodes, glm::dmat4(1.0), seconds, camera, path, handles);
    return handles;
}

void dragLight(Scene& scene, const NodePath& path, double seconds, const Camera& camera, glm::vec2 drag) {
    Node* node = nodeAt(scene, path);
    if (node == nullptr || !node->light) {
        return;
    }
    const glm::dmat4 world = worldTransformAt(scene, path, seconds);
    const glm::vec3 handle = handlePosition(*node->light, world, camera);
    const glm::vec3 move = dragInWorld(camera, handle, drag);
    // A scale of zero leaves no inverse, and then the light stays as it is.
    if (node->light->type == LightType::Directional) {
        const glm::vec3 travel = glm::inverse(glm::mat3(world)) * (camera.target - handle - move);
        if (std::isnormal(glm::length(travel))) {
            node->light->direction = glm::normalize(travel);
        }
    } else {
        const glm::dvec3 step = glm::inverse(worldPerTranslation(scene, path, seconds)) * glm::dvec3(move);
        if (std::isfinite(glm::length(step))) {
            node->translation += step;
        }
    }
}

}  // namespace shadelab::viewer
