#pragma once

#include <glm/vec3.hpp>
#include <span>

// N.L along one scanline, a pixel at a time, as on the processors of Romanyuk, Hast and Lyashenko.
namespace shadelab::studies {

/// Unit vectors; the normals at the two ends differ.
struct DiffuseSpan {
    glm::vec3 firstNormal;
    glm::vec3 lastNormal;
    glm::vec3 toLight;
};

// Both fill at least two pixels.
void shadeByNormalizing(const DiffuseSpan& span, std::span<float> pixels);
/// Their equation 7, with the angle between neighbouring pixels.
void shadeByRecurrence(const DiffuseSpan& span, std::span<float> pixels);

}  // namespace shadelab::studies
