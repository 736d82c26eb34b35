#pragma once

#include <string>

#include "scene/frame.hpp"

// The lighting equation in plain double precision, written from the papers and not from glsl/.
namespace shadelab::oracle {

struct Method {
    std::string model = "blinn-phong";
    std::string power = "exact";
};

glm::dvec3 reflectance(const Method& method, const Material& material, const glm::dvec3& N,
                       const glm::dvec3& L, const glm::dvec3& V);

/// Clamped to [0, 1].
glm::dvec3 color(const Frame& frame, const Material& material, const glm::dvec3& position,
                 const glm::dvec3& N, const Method& method = {});

}  // namespace shadelab::oracle
