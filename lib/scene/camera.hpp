#pragma once

#include <glm/vec3.hpp>

namespace shadelab {

struct Camera {
    glm::vec3 position{0, 0, 5};
    glm::vec3 target{0, 0, 0};
    glm::vec3 up{0, 1, 0};
    float fovYDegrees = 40;

    bool operator==(const Camera&) const = default;
};

}  // namespace shadelab
