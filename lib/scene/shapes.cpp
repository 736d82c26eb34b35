#include "scene/shapes.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <numbers>

namespace shadelab {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;

struct SurfacePoint {
    glm::dvec3 position;
    glm::dvec3 normal;
    glm::dvec3 tangent;  ///< The way u grows.
};

/// Equal at 0 and 1 to the last bit, so that seams close.
double angleOfTurns(double turns) {
    return kFullTurn * (turns - std::floor(turns));
}

SurfacePoint spherePoint(double u, double v) {
    // The seam is at the back.
    const double longitude = angleOfTurns(u + 0.5);
    const double latitude = std::numbers::pi * (v - 0.5);
    const double radius = v > 0 && v < 1 ? std::cos(latitude) : 0;
    const glm::dvec3 normal(radius * std::sin(longitude), std::sin(latitude), radius * std::cos(longitude));
    return {normal, normal, {std::cos(longitude), 0, -std::sin(longitude)}};
}

SurfacePoint torusPoint(double tube, double u, double v) {
    const SurfacePoint ring = spherePoint(u, 0.5);
    const double angle = angleOfTurns(v + 0.5);
    const glm::dvec3 normal = std::cos(angle) * ring.normal + glm::dvec3(0, std::sin(angle), 0);
    return {ring.position + tube * normal, normal, ring.tangent};
}

/// The knot lies on a torus of radii 2/3 and 1/3, whose normal gives the tube a frame that closes.
SurfacePoint knotTubePoint(const Shape& shape, double u, double v) {
    const double round = shape.p * angleOfTurns(u);
    const double through = shape.q * angleOfTurns(u);
    const glm::dvec3 outward(std::cos(round), std::sin(round), 0);
    const glm::dvec3 onward(-outward.y, outward.x, 0);
    const glm::dvec3 offTorus = std::cos(through) * outward + glm::dvec3(0, 0, std::sin(through));
    const glm::dvec3 along = glm::normalize(shape.p * (2 + std::cos(through)) * onward +
                                            static_cast<double>(shape.q) * glm::cross(offTorus, onward));
    const double angle = angleOfTurns(v + 0.5);
    const glm::dvec3 normal = std::cos(angle) * offTorus + std::sin(angle) * glm::cross(offTorus, along);
    return {(2.0 * outward + offTorus) / 3.0 + static_cast<double>(shape.tube) * normal, normal, along};
}

SurfacePoint knotPoint(const Shape& shape, double u, double v) {
    // The frame twists, so lines of constant v do not quite follow the curve.
    constexpr double kStep = 1e-7;
    SurfacePoint point = knotTubePoint(shape, u, v);
    const glm::dvec3 step = knotTubePoint(shape, u + kStep, v).position - point.position;
    point.tangent = glm::normalize(step - glm::dot(step, point.normal) * point.normal);
    return point;
}

/// Edges of a grid that shrink to a point, where half of each quad has no area.
struct Poles {
    bool first = false;
    bool last = false;
};

template <typename Surface>
void addGrid(Mesh& mesh, const Shape& shape, const Surface& surface, Poles poles = {}) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (int row = 0; row <= shape.rings; ++row) {
        for (int column = 0; column <= shape.segments; ++column) {
            const double u = static_cast<double>(column) / shape.segments;
            const double v = static_cast<double>(row) / shape.rings;
            const SurfacePoint point = surface(u, v);
            mesh.positions.emplace_back(point.position);
            mesh.normals.emplace_back(point.normal);
            mesh.tangents.emplace_back(glm::vec3(point.tangent), 1.0F);
            mesh.uvs.emplace_back(u, v);
            mesh.bounds.add(mesh.positions.back());
        }
    }
    const auto stride = static_cast<std::uint32_t>(shape.segments + 1);
    for (int row = 0; row < shape.rings; ++row) {
        for (int column = 0; column < shape.segments; ++column) {
            const std::uint32_t low = first + row * stride + column;
            const std::uint32_t high = low + stride;
            if (!poles.first || row > 0) {
                mesh.indices.insert(mesh.indices.end(), {low, low + 1, high + 1});
            }
            if (!poles.last || row + 1 < shape.rings) {
                mesh.indices.insert(mesh.indices.end(), {low, high + 1, high});
            }
        }
    }
}

void addSquare(Mesh& mesh, const Shape& shape, const SurfacePoint& center) {
    const glm::dvec3 up = glm::cross(center.normal, center.tangent);
    addGrid(mesh, shape, [&](double u, double v) {
        return SurfacePoint{center.position + (2 * u - 1) * center.tangent + (2 * v - 1) * up, center.normal,
                            center.tangent};
    });
}

void addCube(Mesh& mesh, const Shape& shape) {
    for (const double sign : {1.0, -1.0}) {
        addSquare(mesh, shape, {{0, 0, sign}, {0, 0, sign}, {sign, 0, 0}});
        addSquare(mesh, shape, {{sign, 0, 0}, {sign, 0, 0}, {0, 0, -sign}});
        addSquare(mesh, shape, {{0, sign, 0}, {0, sign, 0}, {1, 0, 0}});
    }
}

void addCylinder(Mesh& mesh, const Shape& shape) {
    addGrid(mesh, shape, [](double u, double v) {
        SurfacePoint point = spherePoint(u, 0.5);
        point.position.y = 2 * v - 1;
        return point;
    });
    Shape cap = shape;
    cap.rings = 1;
    for (const double y : {-1.0, 1.0}) {
        const auto capPoint = [y](double u, double v) {
            const SurfacePoint rim = spherePoint(u, 0.5);
            const glm::dvec3 axis(0, y, 0);
            return SurfacePoint{axis + (y < 0 ? v : 1 - v) * rim.position, axis, rim.tangent};
        };
        addGrid(mesh, cap, capPoint, {y<0, y> 0});
    }
}

}  // namespace

Shape defaultShape(ShapeKind kind) {
    switch (kind) {
        case ShapeKind::Plane:
        case ShapeKind::Cube:
            return {kind, 1, 1};
        case ShapeKind::Torus:
            return {kind, 64, 32, 0.35F};
        case ShapeKind::TorusKnot:
            return {kind, 256, 32, 0.15F};
        case ShapeKind::Cylinder:
            return {kind, 64, 1};
        case ShapeKind::Sphere:
            break;
    }
    return {};
}

std::size_t triangleBound(const Shape& shape) {
    const int caps = shape.kind == ShapeKind::Cylinder ? 1 : 0;
    return std::size_t{shape.kind == ShapeKind::Cube ? 12U : 2U} * shape.segments * (shape.rings + caps);
}

Mesh makeMesh(const Shape& shape) {
    Mesh mesh;
    mesh.indices.reserve(3 * triangleBound(shape));
    mesh.solid = shape.kind != ShapeKind::Plane;
    switch (shape.kind) {
        case ShapeKind::Sphere:
            addGrid(mesh, shape, spherePoint, {true, true});
            break;
        case ShapeKind::Plane:
            addSquare(mesh, shape, {{0, 0, 0}, {0, 0, 1}, {1, 0, 0}});
            break;
        case ShapeKind::Cube:
            addCube(mesh, shape);
            break;
        case ShapeKind::Cylinder:
            addCylinder(mesh, shape);
            break;
        case ShapeKind::Torus:
            addGrid(mesh, shape, [&](double u, double v) { return torusPoint(shape.tube, u, v); });
            break;
        case ShapeKind::TorusKnot:
            addGrid(mesh, shape, [&](double u, double v) { return knotPoint(shape, u, v); });
            break;
    }
    return mesh;
}

}  // namespace shadelab
