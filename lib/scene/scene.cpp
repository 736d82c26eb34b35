#include "scene/scene.hpp"

#include <cmath>
#include <unordered_map>

namespace shadelab {
namespace {

glm::dquat turnedAfter(const Turn& turn, double seconds) {
    const double length = glm::length(turn.axis);
    if (length == 0) {
        return {1, 0, 0, 0};
    }
    return glm::angleAxis(glm::radians(std::fmod(turn.degreesPerSecond * seconds, 360.0)),
                          turn.axis / length);
}

/// Copies each material once, so that what was shared stays shared.
class MaterialCopier {
public:
    void replace(std::shared_ptr<Material>& material) {
        if (material) {
            std::shared_ptr<Material>& copy = copies_[material];
            copy = copy ? copy : std::make_shared<Material>(*material);
            material = copy;
        }
    }

    void replaceIn(Node& root) {
        forEachNode(root, [this](Node& node) {
            for (Part& part : node.parts) {
                replace(part.material);
            }
        });
    }

private:
    std::unordered_map<std::shared_ptr<Material>, std::shared_ptr<Material>> copies_;
};

}  // namespace

glm::dmat4 localTransform(const Node& node, double seconds) {
    glm::dquat rotation = glm::normalize(node.rotation);
    glm::dvec3 translation = node.translation;
    if (node.spin) {
        rotation = turnedAfter(*node.spin, seconds) * rotation;
    }
    if (node.orbit) {
        const glm::dquat turn = turnedAfter(*node.orbit, seconds);
        rotation = turn * rotation;
        translation = node.orbit->center + turn * (translation - node.orbit->center);
    }
    glm::dmat4 transform = glm::mat4_cast(rotation);
    for (int axis = 0; axis < 3; ++axis) {
        transform[axis] *= node.scale[axis];
    }
    transform[3] = glm::dvec4(translation, 1);
    return transform;
}

glm::dquat rotationFromDegrees(const glm::dvec3& angles) {
    return {glm::radians(angles)};
}

glm::dvec3 degreesFromRotation(const glm::dquat& rotation) {
    const glm::dmat3 m = glm::mat3_cast(glm::normalize(rotation));
    const double cosY = std::hypot(m[0][0], m[0][1]);
    // With Y at a right angle, X and Z turn about the same line, and X takes all of it.
    const double z = cosY < 1e-12 ? 0 : std::atan2(m[0][1], m[0][0]);
    const double x = std::atan2(std::sin(z) * m[2][0] - std::cos(z) * m[2][1],
                                std::cos(z) * m[1][1] - std::sin(z) * m[1][0]);
    // Rounded so that 30 comes back as 30, and with no negative zero.
    constexpr double kPrecision = 1e10;
    return glm::round(glm::degrees(glm::dvec3(x, std::atan2(-m[0][2], cosY), z)) * kPrecision) / kPrecision +
           0.0;
}

void setEnvironmentMap(Scene& scene, std::shared_ptr<const EnvironmentMap> map) {
    std::erase_if(scene.nodes, [&](const Node& node) { return map && node.isDefaultLight; });
    scene.environment.map = std::move(map);
}

ShaderNode& shaderNodeOf(Scene& scene) {
    ShaderNode* found = nullptr;
    forEachNodeOf(scene, [&](Node& node) { found = node.shader ? &*node.shader : found; });
    return found != nullptr ? *found : scene.nodes.emplace_back().shader.emplace(ShaderNode());
}

const Effect* effectOf(const Scene& scene) {
    const Effect* found = nullptr;
    forEachNodeOf(scene, [&](const Node& node) { found = node.shader ? node.shader->effect.get() : found; });
    return found;
}

bool isAnimated(const Node& node) {
    return (node.spin && node.spin->degreesPerSecond != 0) ||
           (node.orbit && node.orbit->degreesPerSecond != 0);
}

bool isAnimated(const Scene& scene) {
    bool animated = effectOf(scene) != nullptr;
    forEachNodeOf(scene, [&](const Node& node) { animated = animated || isAnimated(node); });
    return animated;
}

Node withOwnMaterials(Node node) {
    MaterialCopier().replaceIn(node);
    return node;
}

Scene withOwnMaterials(Scene scene) {
    MaterialCopier copier;
    for (Node& node : scene.nodes) {
        copier.replaceIn(node);
    }
    for (std::shared_ptr<Material>& material : scene.materials) {
        copier.replace(material);
    }
    return scene;
}

}  // namespace shadelab
