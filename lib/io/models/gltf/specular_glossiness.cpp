// A metallic-roughness material has a diffuse colour of base * (1 - metallic) * (1 - 0.04) and a specular
// colour of mix(0.04, base, metallic). Solving their brightnesses for metallic gives a quadratic.
#include <cmath>

#include "io/images/texture_file.hpp"
#include "io/models/gltf/conversions.hpp"

namespace shadelab {
namespace {

/// The base colour, and metallic in alpha.
glm::vec4 baseAndMetallic(const glm::vec3& diffuse, const glm::vec3& specular) {
    constexpr float kF0 = 0.04F;
    const glm::vec3 scattered = diffuse * ((1 - std::max({specular.r, specular.g, specular.b})) / (1 - kF0));
    const float mirrored = luminanceOf(specular);
    if (mirrored <= kF0) {
        return {diffuse, 0};
    }
    const float b = luminanceOf(scattered) + mirrored - 2 * kF0;
    const float metallic =
        std::clamp((std::sqrt(b * b + 4 * kF0 * (mirrored - kF0)) - b) / (2 * kF0), 0.0F, 1.0F);
    // The two colours' shares of the base colour add up to it.
    return {glm::clamp(scattered + specular - kF0 * (1 - metallic), 0.0F, 1.0F), metallic};
}

glm::vec3 decodedColor(Rgba8 pixel) {
    const std::array<float, 256>& linear = linearLevels();
    return {linear.at(pixel.r), linear.at(pixel.g), linear.at(pixel.b)};
}

}  // namespace

void convertSpecularGlossiness(Material& material, const glm::vec3& specular, float glossiness,
                               const TextureMap& map) {
    const glm::vec4 plain = baseAndMetallic(material.diffuse, specular);
    // A dielectric's texture can stay as it is.
    if (!map && (!material.texture || plain.a == 0)) {
        material.diffuse = plain;
        material.metallic = plain.a;
        material.roughness = 1 - glossiness;
        return;
    }
    const Image white({1, 1}, {255, 255, 255});
    const Image& diffuseImage = material.texture ? *material.texture.image : white;
    const Image& specularImage = map ? *map.image : white;
    const Size size =
        diffuseImage.size.area() > specularImage.size.area() ? diffuseImage.size : specularImage.size;
    Image colors = resampled(diffuseImage, size);
    Image factors = resampled(specularImage, size);
    for (std::size_t i = 0; i < size.area(); ++i) {
        Rgba8& color = colors.pixels[i];
        Rgba8& factor = factors.pixels[i];
        const glm::vec4 solved =
            baseAndMetallic(material.diffuse * decodedColor(color), specular * decodedColor(factor));
        color = {toByte(srgbFromLinear(solved.r)), toByte(srgbFromLinear(solved.g)),
                 toByte(srgbFromLinear(solved.b)), color.a};
        factor = {255, toByte(1 - glossiness * static_cast<float>(factor.a) / 255), toByte(solved.a)};
    }
    material.metallicRoughnessMap = material.texture = material.texture ? material.texture : map;
    material.texture.image = std::make_shared<const Image>(std::move(colors));
    material.metallicRoughnessMap.image = std::make_shared<const Image>(std::move(factors));
    material.diffuse = glm::vec3(1);
    material.metallic = material.roughness = 1;
}

}  // namespace shadelab
