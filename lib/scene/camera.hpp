#pragma once

#include <glm/vec3.hpp>
#include <string>

namespace shadelab {

/// A camera of a model file, in its node's space. It looks along -Z, with +Y up.
struct Lens {
    std::string name;
    float fovYDegrees = 40;
    float orthographicHeight = 0;  ///< 0 for a perspective camera.
};

struct Camera {
    glm::vec3 position{0, 0, 5};
    glm::vec3 target{0, 0, 0};
    glm::vec3 up{0, 1, 0};
    float fovYDegrees = 40;

    bool operator==(const Camera&) const = default;
};

}  // namespace shadelab
