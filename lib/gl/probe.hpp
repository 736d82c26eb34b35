#pragma once

#include "gl/resources.hpp"

namespace shadelab::gl {

/// Renderer::reflectance: one fragment for each set of directions, into a floating-point target.
std::vector<glm::vec3> probeReflectance(Resources& resources, const Technique& technique,
                                        const Material& material, std::span<const Directions> directions);

}  // namespace shadelab::gl
