#pragma once

#include <glm/gtc/quaternion.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scene/frame.hpp"

namespace shadelab {

/// A mesh and the material it came with.
struct Part {
    std::shared_ptr<const Mesh> mesh;
    std::shared_ptr<Material> material;  ///< Null for the default material.
};

struct Node {
    std::string name;
    glm::dvec3 translation{0.0};
    glm::dquat rotation{1, 0, 0, 0};
    glm::dvec3 scale{1.0};
    std::vector<Part> parts;
    std::optional<Light> light;
    std::vector<Node> children;
};

struct Scene {
    std::vector<Node> nodes;
    Camera camera;
    glm::vec3 background{0.0F};
    Encoding encoding = Encoding::Srgb;
    Size size{512, 512};  ///< Drawn at this size unless another is asked for.
};

/// The scene `seconds` into its animation, seen by its own camera or by another.
Frame frameAt(const Scene& scene, double seconds);
Frame frameAt(const Scene& scene, double seconds, const Camera& camera);

}  // namespace shadelab
