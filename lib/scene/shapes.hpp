#pragma once

#include <cstddef>

#include "scene/mesh.hpp"

namespace shadelab {

enum class ShapeKind { Sphere, Plane, Cube, Torus, TorusKnot, Cylinder };

/// A mesh that is made from a formula. Start from defaultShape().
struct Shape {
    ShapeKind kind = ShapeKind::Sphere;
    int segments = 64;  ///< Quads along u: round the equator, along the tube, or across a face.
    int rings = 32;     ///< Quads along v: from pole to pole, round the tube, or up a face.
    float tube = 0;     ///< The radius of a torus's or knot's tube.
    int p = 2;          ///< A knot winds p times round its axis, and q times through the hole.
    int q = 3;

    bool operator==(const Shape&) const = default;
};

Shape defaultShape(ShapeKind kind);

/// At least as many as makeMesh() gives.
std::size_t triangleBound(const Shape& shape);

/// With exact normals, UVs and tangents. The sphere has radius 1 and its poles on Y; the plane is 2 by 2
/// and faces +Z; the cube, and the cylinder round Y, span -1 to 1.
/// A torus, of radius 1, lies round Y and a knot round Z.
Mesh makeMesh(const Shape& shape);

}  // namespace shadelab
