#include "scene/light_count.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"

namespace shadelab {
namespace {

struct LightTotals {
    int count = 0;
    float color = 0;
    float ambient = 0;
};

LightTotals lightTotalsOf(const Scene& scene) {
    LightTotals totals;
    forEachNodeOf(scene, [&](const Node& node) {
        if (node.light) {
            ++totals.count;
            totals.color += glm::dot(node.light->color, glm::vec3(1));
            totals.ambient += glm::dot(node.light->ambient, glm::vec3(1));
        }
    });
    return totals;
}

/// The nodes that hold lights, and their ancestors, without their meshes.
std::vector<Node> lightsAlone(std::vector<Node> nodes) {
    for (Node& node : nodes) {
        node.parts.clear();
        node.shape.reset();
        node.model.reset();
        node.shader.reset();
        node.lens.reset();
        node.children = lightsAlone(std::move(node.children));
    }
    std::erase_if(nodes, [](const Node& node) { return !node.light && node.children.empty(); });
    return nodes;
}

/// Holds the `index`th copy of the lights. Irrational steps spread any number of copies evenly.
Node turnedHolder(int index, const glm::dvec3& pivot) {
    const auto spread = [&](double step) { return 2 * std::fmod(0.5 + index * step, 1.0) - 1; };
    Node holder;
    holder.name = fmt::format("lights {}", index + 1);
    holder.rotation = rotationFromDegrees({10 * spread(0.754877666), 40 * spread(0.569840291), 0});
    holder.translation = pivot - holder.rotation * pivot;
    return holder;
}

}  // namespace

Scene withLightCount(Scene scene, int count) {
    if (count < 0 || static_cast<std::size_t>(count) > limits::kLights) {
        throw InputError(
            fmt::format("the number of lights must be from 0 to {}, not {}", limits::kLights, count));
    }
    const LightTotals before = lightTotalsOf(scene);
    if (before.count == 0 && count > 0) {
        throw InputError("the scene has no light to make more of");
    }
    const std::vector<Node> lights = lightsAlone(scene.nodes);
    for (int copy = 1; copy * before.count < count; ++copy) {
        scene.nodes.push_back(turnedHolder(copy, scene.camera.target));
        scene.nodes.back().children = lights;
    }
    int seen = 0;
    forEachNodeOf(scene, [&](Node& node) {
        if (node.light && ++seen > count) {
            node.light.reset();
        }
    });
    const LightTotals after = lightTotalsOf(scene);
    forEachNodeOf(scene, [&](Node& node) {
        if (node.light) {
            node.light->color *= after.color > 0 ? before.color / after.color : 1;
            node.light->ambient *= after.ambient > 0 ? before.ambient / after.ambient : 1;
        }
    });
    return scene;
}

}  // namespace shadelab
