#include "io/models/gltf/conversions.hpp"

#include <cmath>
#include <glm/geometric.hpp>

namespace shadelab {
namespace {

/// One-sided Jacobi: turns pairs of columns until all are square to each other. Returns the rotation that
/// `columns` was multiplied by.
glm::dmat3 squareUpColumns(glm::dmat3& columns) {
    // Exporters round their matrices to single precision, which is not shear.
    constexpr double kSquareEnough = 1e-6;
    constexpr int kSteps = 30;
    glm::dmat3 total(1);
    for (int step = 0; step < kSteps; ++step) {
        const int a = step % 3;
        const int b = (a + 1) % 3;
        const double overlap = glm::dot(columns[a], columns[b]);
        if (std::abs(overlap) > kSquareEnough * glm::length(columns[a]) * glm::length(columns[b])) {
            const double angle =
                std::atan(2 * overlap /
                          (glm::dot(columns[a], columns[a]) - glm::dot(columns[b], columns[b]))) /
                2;
            glm::dmat3 turn(1);
            turn[a][a] = turn[b][b] = std::cos(angle);
            turn[a][b] = std::sin(angle);
            turn[b][a] = -std::sin(angle);
            columns = columns * turn;
            total = total * turn;
        }
    }
    return total;
}

/// A rotation whose axes lie along `columns`, which are square to each other but may be zero.
glm::dmat3 rotationAlong(const glm::dmat3& columns) {
    const glm::dvec3 lengths(glm::length(columns[0]), glm::length(columns[1]), glm::length(columns[2]));
    const int longest = lengths.x >= lengths.y && lengths.x >= lengths.z ? 0 : lengths.y >= lengths.z ? 1 : 2;
    if (lengths[longest] == 0) {
        return glm::dmat3(1);
    }
    const int second = (longest + (lengths[(longest + 1) % 3] >= lengths[(longest + 2) % 3] ? 1 : 2)) % 3;
    const int third = 3 - longest - second;
    glm::dmat3 axes(0);
    axes[longest] = columns[longest] / lengths[longest];
    if (lengths[second] > 1e-12 * lengths[longest]) {
        axes[second] = columns[second] / lengths[second];
    } else {
        const glm::dvec3 other = std::abs(axes[longest].x) < 0.5 ? glm::dvec3(1, 0, 0) : glm::dvec3(0, 1, 0);
        axes[second] = glm::normalize(glm::cross(axes[longest], other));
    }
    axes[third] = glm::cross(axes[(third + 1) % 3], axes[(third + 2) % 3]);
    return axes;
}

}  // namespace

Node transformedBy(Node content, const glm::dmat4& matrix) {
    glm::dmat3 columns(matrix);
    if (const glm::dmat3 turn = squareUpColumns(columns); turn != glm::dmat3(1)) {
        content.rotation = glm::quat_cast(glm::transpose(turn));
        Node outer;
        outer.children.push_back(std::move(content));
        content = std::move(outer);
    }
    const glm::dmat3 axes = rotationAlong(columns);
    content.translation = matrix[3];
    content.rotation = glm::normalize(glm::quat_cast(axes));
    for (int axis = 0; axis < 3; ++axis) {
        content.scale[axis] = glm::dot(columns[axis], axes[axis]);
    }
    return content;
}

}  // namespace shadelab
