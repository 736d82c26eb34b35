#include "cpu/raster/view.hpp"

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace shadelab::cpu {

View::View(const Frame& frame, Size imageSize)
    : size(imageSize), eye(frame.camera.position), nearPlane(frame.nearPlane), farPlane(frame.farPlane) {
    const glm::dmat4 clipFromWorld(viewProjection(frame, size));
    const glm::dvec2 half = glm::dvec2(size.width, size.height) / 2.0;
    for (int column = 0; column < 4; ++column) {
        const glm::dvec4& clip = clipFromWorld[column];
        screenFromWorld[column] = {clip.x * half.x, -clip.y * half.y, clip.w};
    }
    glm::dmat3 rays = glm::inverse(glm::dmat3(screenFromWorld));
    rays[2] = rays * glm::dvec3(0.5 - half, 1);
    rayFromPixel = rays;
    pixelAngle = static_cast<float>(glm::length(rays[1]));
}

}  // namespace shadelab::cpu
