#pragma once

#include <glm/geometric.hpp>
#include <memory>
#include <random>
#include <utility>

#include "scene/scene.hpp"
#include "scene/shapes.hpp"

namespace shadelab {

/// The same numbers with every standard library.
class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * (static_cast<double>(engine_()) / 0x1p32);
    }
    double logBetween(double low, double high) { return std::exp(between(std::log(low), std::log(high))); }
    std::size_t below(std::size_t count) { return engine_() % count; }
    bool oneIn(std::size_t count) { return below(count) == 0; }
    glm::dvec3 inCube(double low, double high) {
        return {between(low, high), between(low, high), between(low, high)};
    }
    glm::dvec3 direction() { return glm::normalize(inCube(-1, 1)); }

    /// Barycentric; often on an edge or at a corner.
    glm::dvec3 weights() {
        glm::dvec3 weights = inCube(1e-6, 1);
        for (std::size_t zeros = below(3); zeros > 0; --zeros) {
            weights[static_cast<int>(below(3))] = 0;
        }
        return weights / (weights.x + weights.y + weights.z);
    }

    glm::dquat rotation() { return glm::angleAxis(between(0, 6.28), direction()); }

private:
    std::mt19937 engine_;
};

inline std::shared_ptr<const Mesh> shapeMesh(ShapeKind kind, int segments, int rings) {
    Shape shape = defaultShape(kind);
    shape.segments = segments;
    shape.rings = rings;
    return std::make_shared<const Mesh>(makeMesh(shape));
}

inline Node meshNode(std::shared_ptr<const Mesh> mesh, const Material& material = {}) {
    Node node;
    node.parts.push_back({std::move(mesh), std::make_shared<Material>(material)});
    return node;
}

inline Node lightNode(const glm::dvec3& position, const Light& light = {}) {
    Node node;
    node.translation = position;
    node.light = light;
    return node;
}

inline Frame frameOf(std::vector<Node> nodes, const Camera& camera = {}) {
    Scene scene;
    scene.nodes = std::move(nodes);
    return frameAt(scene, 0, camera);
}

}  // namespace shadelab
