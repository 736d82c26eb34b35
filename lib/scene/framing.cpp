#include "scene/framing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.hpp"
#include "core/text.hpp"
#include "core/warning.hpp"

namespace shadelab {
namespace {

/// Finds how far back a camera must stand, looking at `target`, to see every point that it is given.
class CameraFitter {
public:
    CameraFitter(const Camera& camera, const glm::dvec3& target, Size size)
        : camera_(camera), target_(target), toView_(viewMatrix(camera)) {
        constexpr double kFilledShare = 0.88;
        slope_.y = kFilledShare * std::tan(glm::radians(0.5 * camera.fovYDegrees));
        slope_.x = slope_.y * size.width / size.height;
    }

    void include(const glm::dvec3& point) {
        const glm::dvec3 seen = toView_ * (point - target_);
        const double clearance = std::max(std::abs(seen.x) / slope_.x, std::abs(seen.y) / slope_.y);
        distance_ = std::max({distance_, seen.z + clearance, 1.25 * seen.z});
    }

    [[nodiscard]] Camera fitted() const {
        Camera camera = camera_;
        camera.target = target_;
        const double distance = distance_ > 0 ? distance_ : glm::distance(camera_.position, camera_.target);
        camera.position = target_ + distance * glm::transpose(toView_)[2];
        return camera;
    }

private:
    Camera camera_;
    glm::dvec3 target_;
    glm::dmat3 toView_;
    glm::dvec2 slope_{};
    double distance_ = 0;
};

/// In double precision, which a model that is far from the origin needs.
template <typename Visit>
void forEachPlacedVertex(const Node& model, const Visit& visit) {
    forEachPlacedNode(model, [&](const Node& node, const glm::dmat4& world) {
        for (const Part& part : node.parts) {
            for (const glm::vec3& position : part.mesh->positions) {
                visit(glm::dvec3(world * glm::dvec4(position, 1)));
            }
        }
    });
}

/// Brings the model to the origin at radius 1, and returns its extent there.
glm::dvec3 normalizeModel(Node& model) {
    model.translation = glm::dvec3(0);
    model.rotation = glm::dquat(1, 0, 0, 0);
    model.scale = glm::dvec3(1);
    DoubleBounds box;
    forEachPlacedVertex(model, [&](const glm::dvec3& point) { box.add(point); });
    if (box.empty() || box.min == box.max) {
        return glm::dvec3(0);
    }
    const double radius = glm::distance(box.min, box.max) / 2;
    model.scale /= radius;
    model.translation = -box.center() / radius;
    // The model's own lights must reach as far over it as before.
    forEachNode(model, [&](Node& node) {
        if (node.light) {
            const glm::dvec3 scaled =
                glm::dvec3(node.light->attenuation) * glm::dvec3(1, radius, radius * radius);
            node.light->attenuation = glm::min(scaled, 1e30);
            node.light->range = static_cast<float>(std::min(node.light->range / radius, 1e30));
        }
    });
    return (box.max - box.min) / radius;
}

/// Three-quarters from the front, or facing a model that is flat.
glm::vec3 bestSideFor(const glm::dvec3& extent) {
    constexpr double kFlat = 0.15;
    constexpr std::array<glm::vec3, 3> kFacing{{{1, 0, 0}, {0, 1, 0.5F}, {0, 0, 1}}};
    for (int axis = 0; axis < 3; ++axis) {
        if (extent[axis] < kFlat * std::min(extent[(axis + 1) % 3], extent[(axis + 2) % 3])) {
            return kFacing[axis];
        }
    }
    return {0.45F, 0.3F, 1};
}

/// One light, over the viewer's left shoulder.
Node keyLightFor(const Camera& camera) {
    Node node;
    node.name = "key light";
    node.isDefaultLight = true;
    node.translation = glm::transpose(glm::dmat3(viewMatrix(camera))) * glm::dvec3(-2, 2.5, 4);
    node.light = Light{.color = glm::vec3(0.85F), .ambient = glm::vec3(0.06F)};
    return node;
}

struct PlacedLens {
    Lens lens;
    glm::dmat4 world;
};

Camera cameraThrough(const PlacedLens& placed, const Bounds& bounds) {
    const glm::dvec3 eye = placed.world[3];
    const glm::dvec3 forward = -glm::normalize(glm::dvec3(placed.world[2]));
    // The target is what the viewer and the tuner orbit.
    const double size = bounds.empty() ? 1 : std::max(glm::distance(bounds.min, bounds.max), 1e-6F);
    const double depth = std::max(glm::dot(glm::dvec3(bounds.center()) - eye, forward), 0.1 * size);
    Camera camera{eye, eye + depth * forward, glm::normalize(glm::dvec3(placed.world[1])),
                  placed.lens.fovYDegrees};
    if (placed.lens.orthographicHeight > 0) {
        constexpr double kNarrowDegrees = 1;
        warn("an orthographic camera is drawn as a perspective one from far away");
        const double height = placed.lens.orthographicHeight * glm::length(glm::dvec3(placed.world[1]));
        camera.position =
            glm::dvec3(camera.target) - forward * (0.5 * height / std::tan(glm::radians(kNarrowDegrees / 2)));
        camera.fovYDegrees = kNarrowDegrees;
    }
    if (!(glm::distance(camera.position, camera.target) > 0) ||
        !std::isfinite(glm::length(camera.position + camera.up))) {
        throw InputError("the camera's node has a scale of zero, or lies too far away");
    }
    return camera;
}

}  // namespace

Camera cameraOfModel(const Scene& scene, std::string_view numberOrName) {
    std::vector<PlacedLens> lenses;
    for (const Node& root : scene.nodes) {
        forEachPlacedNode(root, [&](const Node& node, const glm::dmat4& world) {
            if (node.lens) {
                lenses.push_back({*node.lens, world});
            }
        });
    }
    std::vector<std::string> known;
    for (const PlacedLens& placed : lenses) {
        const std::string number = std::to_string(known.size());
        if (numberOrName == number || numberOrName == placed.lens.name) {
            return cameraThrough(placed, boundsOf(frameAt(scene, 0)));
        }
        known.push_back(placed.lens.name.empty() ? number
                                                 : fmt::format("{} (\"{}\")", number, placed.lens.name));
    }
    throw InputError(fmt::format("the scene's models have no camera \"{}\"{}", numberOrName,
                                 known.empty() ? "" : "; they have " + join(known, ", ")));
}

Bounds boundsOf(const Frame& frame) {
    Bounds bounds;
    for (const Draw& draw : frame.draws) {
        bounds.add(draw.bounds.min);
        bounds.add(draw.bounds.max);
    }
    return bounds;
}

Camera framing(const Bounds& bounds, const Camera& camera, Size size) {
    if (bounds.empty()) {
        return camera;
    }
    CameraFitter fitter(camera, bounds.center(), size);
    for (int corner = 0; corner < 8; ++corner) {
        fitter.include(bounds.corner(corner));
    }
    return fitter.fitted();
}

Scene sceneAround(Node model, Size size) {
    Scene scene;
    scene.size = size;
    scene.camera.position = bestSideFor(normalizeModel(model));
    CameraFitter fitter(scene.camera, glm::dvec3(0), size);
    forEachPlacedVertex(model, [&](const glm::dvec3& point) { fitter.include(point); });
    scene.camera = fitter.fitted();

    bool hasLights = false;
    forEachNode(model, [&](const Node& node) { hasLights = hasLights || node.light; });
    scene.nodes.push_back(withOwnMaterials(std::move(model)));
    if (!hasLights) {
        // Few files give an ambient colour, and without one the unlit side would merge with the background.
        forEachNodeOf(scene, [](Node& node) {
            for (Part& part : node.parts) {
                part.material = part.material ? part.material : std::make_shared<Material>();
                part.material->ambient = part.material->diffuse;
            }
        });
        scene.nodes.push_back(keyLightFor(scene.camera));
    }
    return scene;
}

}  // namespace shadelab
