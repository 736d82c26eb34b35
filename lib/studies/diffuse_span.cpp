#include "studies/diffuse_span.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <utility>

namespace shadelab::studies {

void shadeByNormalizing(const DiffuseSpan& span, std::span<float> pixels) {
    const glm::vec3 step = (span.lastNormal - span.firstNormal) / static_cast<float>(pixels.size() - 1);
    const glm::vec3 toLight = span.toLight;
    glm::vec3 normal = span.firstNormal;
    for (float& pixel : pixels) {
        pixel = std::max(glm::dot(normal, toLight) / glm::length(normal), 0.0F);
        normal += step;
    }
}

void shadeByRecurrence(const DiffuseSpan& span, std::span<float> pixels) {
    const float cosine = glm::dot(span.firstNormal, span.lastNormal);
    const float angle = std::acos(cosine) / static_cast<float>(pixels.size() - 1);
    const glm::vec3 across = glm::normalize(span.lastNormal - cosine * span.firstNormal);
    const float twiceCosine = 2 * std::cos(angle);
    float current = glm::dot(span.firstNormal, span.toLight);
    float previous = current * std::cos(angle) - glm::dot(across, span.toLight) * std::sin(angle);
    for (float& pixel : pixels) {
        pixel = std::max(current, 0.0F);
        previous = std::exchange(current, twiceCosine * current - previous);
    }
}

}  // namespace shadelab::studies
