#pragma once

#include <array>
#include <glm/mat3x2.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <memory>
#include <optional>
#include <string>

#include "core/color.hpp"
#include "core/image.hpp"

namespace shadelab {

/// Where a scene file's map came from, so that the scene can be saved.
struct TextureSource {
    std::string file;                  ///< An absolute path, or "builtin:NAME".
    std::optional<float> heightScale;  ///< Set when the file holds heights.
};

/// An image, how it lies on a mesh, and how it is filtered.
struct TextureMap {
    std::shared_ptr<const Image> image;  ///< Null when the material has no such map.
    Wrap wrapU = Wrap::Repeat;
    Wrap wrapV = Wrap::Repeat;
    bool usesSecondUvs = false;
    glm::mat3x2 transform{1.0F};                  ///< Applied to (u, v, 1).
    std::shared_ptr<const TextureSource> source;  ///< Null for a map from a model file.
    bool usesMipmaps = true;                      ///< Trilinearly, where it is minified.
    bool showsTexels = false;  ///< Wherever it reads no mipmaps, it takes the nearest texel.

    explicit operator bool() const { return image != nullptr; }
    bool operator==(const TextureMap&) const = default;
};

/// Colours are linear.
struct Material {
    std::string name;
    glm::vec3 diffuse{0.8F};
    glm::vec3 specular{0.5F};
    glm::vec3 ambient{0.0F};
    glm::vec3 emissive{0.0F};
    float shininess = 32;
    float roughness = 0.4F;
    float metallic = 0;

    TextureMap texture;               ///< sRGB; multiplies diffuse and ambient.
    TextureMap normalMap;             ///< Tangent space. A height map becomes one when it is loaded.
    TextureMap metallicRoughnessMap;  ///< Green multiplies roughness and blue metallic, as in glTF.
    TextureMap emissiveMap;           ///< sRGB; multiplies emissive.
    glm::vec2 normalScale{1.0F};      ///< Multiplies the normal map's x and y; (1, -1) reads a -Y map.

    /// Back faces are drawn, and lit with the normal reversed. Otherwise they are culled.
    bool doubleSided = true;
    /// When set, points where alpha * texture alpha * vertex alpha is lower are cut out.
    std::optional<float> alphaCutoff;
    float alpha = 1;
    bool blends = false;  ///< That product is its opacity. A cutoff takes precedence.

    bool unlit = false;  ///< It shows its diffuse colour, whatever the light.
    /// Where it is metallic, the texture and the vertex colours multiply the specular colour too.
    bool tintsHighlight = false;
    float occlusionStrength = 1;
    float transmission =
        0;  ///< The share of its diffuse light that passes through instead, as in thin glass.
    float clearcoat = 0;
    float clearcoatRoughness = 0;
    TextureMap occlusionMap;           ///< Red multiplies ambient and environment light.
    TextureMap transmissionMap;        ///< Red multiplies transmission.
    TextureMap clearcoatMap;           ///< Red multiplies clearcoat.
    TextureMap clearcoatRoughnessMap;  ///< Green multiplies clearcoatRoughness.

    bool operator==(const Material&) const = default;
};

/// The roughness, in x, and the metallic value, in y, averaged over the material's map.
glm::vec2 meanRoughnessAndMetallic(const Material& material);
/// Whether enough of it is metal to show.
bool hasMetal(const Material& material);

/// Points of a blended material that are at least this opaque are drawn as a cut-out, with depth.
constexpr float kSolidAlpha = 0.99F;

/// Whether what lies behind it may show through.
inline bool isTranslucent(const Material& material) {
    return (material.blends && !material.alphaCutoff) || material.transmission > 0;
}

/// A row of kMaterialMaps.
enum MapSlot {
    kColorMap,
    kNormalMap,
    kMetallicRoughnessMap,
    kEmissiveMap,
    kOcclusionMap,
    kTransmissionMap,
    kClearcoatMap,
    kClearcoatRoughnessMap,
    kMapSlots
};

struct MaterialMap {
    MapSlot slot;
    TextureMap Material::*member;
    const char* key;      ///< In a scene file.
    const char* sampler;  ///< In a shader, which reads it with a function such as readColorMap().
    Encoding encoding;
    const char* help;
};

/// Scene files, both renderers, the shaders and export all read this table.
inline constexpr std::array<MaterialMap, kMapSlots> kMaterialMaps = {{
    {kColorMap, &Material::texture, "texture", "colorMap", Encoding::Srgb, "sRGB, mipmapped"},
    {kNormalMap, &Material::normalMap, "normal_map", "normalMap", Encoding::Linear,
     "linear, mipmapped, +Y up"},
    {kMetallicRoughnessMap, &Material::metallicRoughnessMap, "metallic_roughness_map", "metallicRoughnessMap",
     Encoding::Linear, "linear, mipmapped: roughness in green, metallic in blue"},
    {kEmissiveMap, &Material::emissiveMap, "emissive_map", "emissiveMap", Encoding::Srgb, "sRGB, mipmapped"},
    {kOcclusionMap, &Material::occlusionMap, "occlusion_map", "occlusionMap", Encoding::Linear,
     "linear, mipmapped, in red"},
    {kTransmissionMap, &Material::transmissionMap, "transmission_map", "transmissionMap", Encoding::Linear,
     "linear, mipmapped, in red"},
    {kClearcoatMap, &Material::clearcoatMap, "clearcoat_map", "clearcoatMap", Encoding::Linear,
     "linear, mipmapped, in red"},
    {kClearcoatRoughnessMap, &Material::clearcoatRoughnessMap, "clearcoat_roughness_map",
     "clearcoatRoughnessMap", Encoding::Linear, "linear, mipmapped, in green"},
}};

}  // namespace shadelab
