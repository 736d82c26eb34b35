#include "scene/material.hpp"

namespace shadelab {

glm::vec2 meanRoughnessAndMetallic(const Material& material) {
    const glm::vec2 factors(material.roughness, material.metallic);
    if (!material.metallicRoughnessMap) {
        return factors;
    }
    const std::vector<Rgba8>& pixels = material.metallicRoughnessMap.image->pixels;
    // Odd, so that it does not stay in one column.
    const std::size_t stride = (pixels.size() / 1024) | 1U;
    glm::vec2 sum(0);
    float samples = 0;
    for (std::size_t i = 0; i < pixels.size(); i += stride) {
        sum += glm::vec2(pixels[i].g, pixels[i].b);
        ++samples;
    }
    return factors * (sum / (255 * samples));
}

bool hasMetal(const Material& material) {
    constexpr float kNoticeable = 0.02F;
    return !material.unlit && meanRoughnessAndMetallic(material).y > kNoticeable;
}

}  // namespace shadelab
