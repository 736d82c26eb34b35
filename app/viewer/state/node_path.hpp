#pragma once

#include <cstddef>
#include <glm/vec2.hpp>
#include <vector>

#include "scene/scene.hpp"

namespace shadelab::viewer {

/// Indices from a scene's top level down to a node. Unlike a pointer, it survives undo and reloading.
using NodePath = std::vector<std::size_t>;

/// Null for an empty path, or one that no longer leads anywhere.
Node* nodeAt(Scene& scene, const NodePath& path);
const Node* nodeAt(const Scene& scene, const NodePath& path);

/// `camera` moved to show the node and all below it, or the whole scene if there is no such node.
Camera framingNode(const Scene& scene, const NodePath& path, double seconds, const Camera& camera, Size size);

/// The point by which a light is dragged. A directional light has no place, so its handle stands off from
/// the camera's target, on the side that the light comes from.
struct LightHandle {
    NodePath path;
    glm::vec3 position{0.0F};
};

std::vector<LightHandle> lightHandles(const Scene& scene, double seconds, const Camera& camera);
/// Moves or turns the light so that its handle follows the drag, given as for camera_moves.hpp.
void dragLight(Scene& scene, const NodePath& path, double seconds, const Camera& camera, glm::vec2 drag);

}  // namespace shadelab::viewer
