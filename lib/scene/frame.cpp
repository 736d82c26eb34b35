#include "scene/frame.hpp"

#include <algorithm>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <numeric>
#include <tuple>

#include "scene/scene.hpp"

namespace shadelab {
namespace {

glm::dvec3 unitOr(const glm::dvec3& vector, const glm::dvec3& fallback) {
    const double length = glm::length(vector);
    return length > 0 ? vector / length : fallback;
}

/// The cofactors rather than the inverse, which a flattened node lacks. Scaled so that floats can hold it.
glm::mat3 normalMatrixOf(const glm::dmat3& linear, bool mirrored) {
    const glm::dmat3 cofactors(glm::cross(linear[1], linear[2]), glm::cross(linear[2], linear[0]),
                               glm::cross(linear[0], linear[1]));
    const double largest =
        std::max({glm::length(cofactors[0]), glm::length(cofactors[1]), glm::length(cofactors[2])});
    return largest > 0 ? glm::mat3(cofactors / (mirrored ? -largest : largest)) : glm::mat3(1);
}

double distanceToBox(const glm::vec3& point, const Bounds& box) {
    return glm::distance(glm::dvec3(point), glm::dvec3(glm::clamp(point, box.min, box.max)));
}

void addDraw(Frame& frame, const Part& part, const glm::dmat4& world, bool moves) {
    Draw& draw = frame.draws.emplace_back();
    draw.mesh = part.mesh;
    if (part.material) {
        draw.material = *part.material;
    }
    draw.world = glm::mat4(world);
    draw.mirrored = glm::determinant(glm::dmat3(world)) < 0;
    draw.normalMatrix = normalMatrixOf(glm::dmat3(world), draw.mirrored);
    draw.moves = moves;
    for (int corner = 0; corner < 8; ++corner) {
        draw.bounds.add(glm::vec3(world * glm::dvec4(part.mesh->bounds.corner(corner), 1)));
    }
    const bool hidesItsInside = part.mesh->solid && !draw.material.alphaCutoff &&
                                !isTranslucent(draw.material) &&
                                distanceToBox(frame.camera.position, draw.bounds) > 0;
    draw.cullsBackFaces = !draw.material.doubleSided || hidesItsInside;
}

/// A node and those above it.
struct Lineage {
    const Node& node;
    const Lineage* parent = nullptr;
};

// The slowest motion sets the time. Where several are nested, that is only a part of where the light can go.
std::vector<glm::vec3> pathOf(const Lineage& lineage) {
    constexpr int kPlaces = 48;
    double period = 0;
    for (const Lineage* link = &lineage; link != nullptr; link = link->parent) {
        for (const double speed : {link->node.orbit ? link->node.orbit->degreesPerSecond : 0,
                                   link->node.spin ? link->node.spin->degreesPerSecond : 0}) {
            period = speed != 0 ? std::max(period, 360 / std::abs(speed)) : period;
        }
    }
    std::vector<glm::vec3> path(kPlaces);
    for (int place = 0; place < kPlaces; ++place) {
        glm::dvec4 position(0, 0, 0, 1);
        for (const Lineage* link = &lineage; link != nullptr; link = link->parent) {
            position = localTransform(link->node, period * place / kPlaces) * position;
        }
        path[place] = position;
    }
    return path;
}

void addNode(Frame& frame, const Lineage& lineage, const glm::dmat4& parent, bool parentMoves,
             double seconds) {
    const Node& node = lineage.node;
    const glm::dmat4 world = parent * localTransform(node, seconds);
    const bool moves = parentMoves || isAnimated(node);
    for (const Part& part : node.parts) {
        if (part.mesh && !part.mesh->indices.empty()) {
            addDraw(frame, part, world, moves);
        }
    }
    if (node.shader) {
        frame.shader = *node.shader;
    }
    if (node.light) {
        PlacedLight light{*node.light, glm::vec3(world[3]), moves};
        light.direction = unitOr(glm::dmat3(world) * glm::dvec3(light.direction), Light().direction);
        frame.lightPaths.push_back(light.type == LightType::Point && moves ? pathOf(lineage)
                                                                           : std::vector<glm::vec3>());
        frame.lights.push_back(light);
    }
    for (const Node& child : node.children) {
        addNode(frame, {child, &lineage}, world, moves, seconds);
    }
}

void fitDepthRange(Frame& frame) {
    const glm::dvec3 eye = frame.camera.position;
    const glm::dvec3 toTarget = glm::dvec3(frame.camera.target) - eye;
    const glm::dvec3 forward = unitOr(toTarget, {0, 0, -1});
    // What is in view lies at least this share of its distance deep, in images up to 4 times as wide as high.
    const double depthPerDistance =
        1 / std::hypot(1.0, 4.2 * std::tan(glm::radians(0.5 * frame.camera.fovYDegrees)));
    double nearest = std::numeric_limits<double>::max();
    double farthest = 0;
    for (const Draw& draw : frame.draws) {
        const glm::dvec3 low = (glm::dvec3(draw.bounds.min) - eye) * forward;
        const glm::dvec3 high = (glm::dvec3(draw.bounds.max) - eye) * forward;
        const double front = glm::dot(glm::min(low, high), glm::dvec3(1));
        const double back = glm::dot(glm::max(low, high), glm::dvec3(1));
        if (back > 0) {
            // Inside the box nothing bounds the depth, so the sizes of the box and of the shot decide.
            const double fromInside = std::min(1e-3 * back, 0.02 * glm::length(toTarget));
            const double fromOutside = depthPerDistance * distanceToBox(frame.camera.position, draw.bounds);
            nearest = std::min(nearest, std::max({front, fromOutside, fromInside}));
            farthest = std::max(farthest, back);
        }
    }
    if (farthest > 0) {
        frame.nearPlane = static_cast<float>(0.98 * std::max(nearest, 1e-7 * farthest));
        frame.farPlane = static_cast<float>(1.02 * farthest);
    }
}

}  // namespace

Frame frameAt(const Scene& scene, double seconds) {
    return frameAt(scene, seconds, scene.camera);
}

Frame frameAt(const Scene& scene, double seconds, const Camera& camera) {
    Frame frame;
    frame.camera = camera;
    frame.seconds = seconds;
    frame.background = scene.background;
    frame.encoding = scene.encoding;
    frame.environment = scene.environment;
    frame.tone = {scene.tonemap, scene.exposure};
    std::size_t parts = 0;
    forEachNodeOf(scene, [&](const Node& node) { parts += node.parts.size(); });
    frame.draws.reserve(parts);
    for (const Node& node : scene.nodes) {
        addNode(frame, {node}, glm::dmat4(1), false, seconds);
    }
    SceneTraits& traits = frame.shader.traits = {!frame.shader.effect, frame.environment.map != nullptr};
    for (const Draw& draw : frame.draws) {
        traits.hasMaterials |= !draw.material.name.empty();
        traits.hasColorMaps |= draw.material.texture.image != nullptr;
        traits.hasNormalMaps |= draw.material.normalMap.image != nullptr;
    }
    fitDepthRange(frame);
    return frame;
}

void sortDraws(const Frame& frame, std::vector<std::size_t>& order) {
    order.resize(frame.draws.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    const glm::vec3& eye = frame.camera.position;
    const auto rank = [&](std::size_t index) {
        const Bounds& bounds = frame.draws[index].bounds;
        // By the farthest corner, so that floors and walls come after what stands in front of them.
        const float reach = glm::length(glm::max(bounds.max - eye, eye - bounds.min));
        return isTranslucent(frame.draws[index].material)
                   ? std::tuple(true, -glm::dot(bounds.center() - eye, frame.camera.target - eye), index)
                   : std::tuple(false, reach, index);
    };
    std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
}

glm::dmat4 viewMatrix(const Camera& camera) {
    const glm::dvec3 eye = camera.position;
    const glm::dvec3 forward = unitOr(glm::dvec3(camera.target) - eye, {0, 0, -1});
    glm::dvec3 up = unitOr(camera.up, {0, 1, 0});
    if (glm::length(glm::cross(forward, up)) < 1e-6) {
        // As if the camera had come there from the front, over the top or under the bottom.
        up = std::abs(forward.y) > 0.5 ? glm::dvec3(0, 0, forward.y) : glm::dvec3(0, 1, 0);
    }
    return glm::translate(glm::lookAt(glm::dvec3(0), forward, up), -eye);
}

glm::mat4 viewProjection(const Frame& frame, Size size) {
    const glm::dmat4 projection = glm::perspective<double>(glm::radians<double>(frame.camera.fovYDegrees),
                                                           static_cast<double>(size.width) / size.height,
                                                           frame.nearPlane, frame.farPlane);
    return glm::mat4(projection * viewMatrix(frame.camera));
}

}  // namespace shadelab
