#pragma once

#include <array>
#include <glm/mat3x3.hpp>

namespace shadelab {

/// Takes (s, t, 1), with s and t from -1 to 1, to a direction through one of the faces of an OpenGL cube map.
inline glm::mat3 cubeFaceAxes(int face) {
    static const std::array<glm::mat3, 6> kAxes = {
        glm::mat3(0, 0, -1, 0, -1, 0, 1, 0, 0), glm::mat3(0, 0, 1, 0, -1, 0, -1, 0, 0),
        glm::mat3(1, 0, 0, 0, 0, 1, 0, 1, 0),   glm::mat3(1, 0, 0, 0, 0, -1, 0, -1, 0),
        glm::mat3(1, 0, 0, 0, -1, 0, 0, 0, 1),  glm::mat3(-1, 0, 0, 0, -1, 0, 0, 0, -1)};
    return kAxes.at(static_cast<std::size_t>(face));
}

}  // namespace shadelab
