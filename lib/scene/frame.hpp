#pragma once

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <memory>
#include <vector>

#include "core/color.hpp"
#include "core/image.hpp"
#include "scene/camera.hpp"
#include "scene/environment/environment.hpp"
#include "scene/light.hpp"
#include "scene/material.hpp"
#include "scene/mesh.hpp"
#include "scene/shader_node.hpp"

namespace shadelab {

/// One mesh with one material, placed in the world.
struct Draw {
    std::shared_ptr<const Mesh> mesh;
    Material material;
    glm::mat4 world{1.0F};
    glm::mat3 normalMatrix{1.0F};  ///< Gives the right direction, but not unit length.
    Bounds bounds;                 ///< In the world.
    bool mirrored = false;         ///< `world` reverses the winding.
    bool cullsBackFaces = false;   ///< One-sided, or a solid seen from outside.
    bool moves = false;            ///< Its node or an ancestor is animated.
};

/// A light in the world; `direction` has unit length.
struct PlacedLight : Light {
    glm::vec3 position{0.0F};
    bool moves = false;

    bool operator==(const PlacedLight&) const = default;
};

/// A scene at one moment, flattened: all that a renderer sees. The draws and lights of one scene keep
/// their order at every time.
struct Frame {
    std::vector<Draw> draws;
    std::vector<PlacedLight> lights;
    /// For each light, places that it passes in one turn of its motion. They are the same at every time. Only
    /// point lights that move have any.
    std::vector<std::vector<glm::vec3>> lightPaths;
    Camera camera;
    float nearPlane = 0.1F;  ///< Fitted to the draws.
    float farPlane = 100;
    glm::vec3 background{0.0F};
    Encoding encoding = Encoding::Srgb;
    double seconds = 0;
    ShaderNode shader;  ///< With an image shader, there are no draws.
    Environment environment;
    ToneMapping tone;
};

/// The order in which to draw: the opaque draws from the nearest, and then the translucent ones from the
/// farthest. Reuses the vector's memory.
void sortDraws(const Frame& frame, std::vector<std::size_t>& order);

/// From the world to the camera's space, which looks down -Z. Sound for any `up`.
glm::dmat4 viewMatrix(const Camera& camera);

/// From the world to OpenGL's clip space.
glm::mat4 viewProjection(const Frame& frame, Size size);

}  // namespace shadelab
