#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "scene/frame.hpp"
#include "technique/technique.hpp"

// The lighting equation in double precision, written from the papers, to check the bounds against.
namespace shadelab {

struct ExactPoint {
    glm::dvec3 position{0.0};
    glm::dvec3 normal{0.0};  ///< Blended, so not unit; reversed on a back face.
    bool front = true;
};

struct ExactTerms {
    glm::dvec3 base{0.0};  ///< Ambient and diffuse.
    glm::dvec3 specular{0.0};
};

ExactPoint exactPoint(const Frame& frame, const Draw& draw, const Mesh& mesh,
                      std::span<const std::uint32_t> corners, const glm::dvec3& weights);

double exactPower(const Technique& technique, double t, double n);
double exactFakeHighlight(const Technique& technique, double cosine);

ExactTerms exactTerms(const Frame& frame, const Material& material, const Technique& technique,
                      const ExactPoint& point, const PlacedLight& light);

}  // namespace shadelab
