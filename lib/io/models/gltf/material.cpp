#include "io/models/gltf/conversions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/mat3x3.hpp>

#include "io/models/finishing.hpp"

namespace shadelab {
namespace {

Wrap wrapFromGltf(int mode) {
    if (mode == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) {
        return Wrap::Clamp;
    }
    return mode == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::Mirror : Wrap::Repeat;
}

glm::dvec4 textureTransformValue(const GltfDocument& document, const tinygltf::ExtensionMap& extensions,
                                 const std::string& key, std::size_t count, double fallback) {
    return document.vector(extensionNumbers(extensions, "KHR_texture_transform", key), count,
                           glm::dvec4(fallback), key);
}

glm::mat3x2 readTextureTransform(const GltfDocument& document, const tinygltf::ExtensionMap& extensions) {
    const glm::dvec2 offset = textureTransformValue(document, extensions, "offset", 2, 0);
    const glm::dvec2 scale = textureTransformValue(document, extensions, "scale", 2, 1);
    const double angle = textureTransformValue(document, extensions, "rotation", 1, 0).x;
    // Counter-clockwise as seen on the image, where glTF's v points down.
    const glm::dvec2 u = scale.x * glm::dvec2(std::cos(angle), -std::sin(angle));
    const glm::dvec2 v = scale.y * glm::dvec2(std::sin(angle), std::cos(angle));
    const glm::dmat3 inGltf(glm::dvec3(u, 0), glm::dvec3(v, 0), glm::dvec3(offset, 1));
    const glm::dmat3 flipV({1, 0, 0}, {0, -1, 0}, {0, 1, 1});
    return {glm::mat3(flipV * inGltf * flipV)};
}

/// `Info` is one of tinygltf's kinds of texture reference.
template <typename Info>
TextureMap readGltfMap(GltfDocument& document, const Info& info) {
    TextureMap map;
    if (info.index < 0) {
        return map;
    }
    const tinygltf::Texture& texture = document.at(document.model().textures, info.index, "texture");
    const double uvSet = textureTransformValue(document, info.extensions, "texCoord", 1, info.texCoord).x;
    if (uvSet > 1 || texture.source < 0) {
        document.context().warn(
            fmt::format("texture {} is left out: {}", info.index,
                        uvSet > 1 ? "only two UV sets are read" : "it has no PNG or JPEG image"));
        return map;
    }
    map.image = document.image(texture.source);
    map.usesSecondUvs = uvSet == 1;
    map.transform = readTextureTransform(document, info.extensions);
    if (texture.sampler >= 0) {
        const tinygltf::Sampler& sampler = document.at(document.model().samplers, texture.sampler, "sampler");
        map.wrapU = wrapFromGltf(sampler.wrapS);
        map.wrapV = wrapFromGltf(sampler.wrapT);
    }
    return map;
}

glm::vec3 readEmission(const GltfDocument& document, const tinygltf::Material& source) {
    const glm::dvec3 color = document.vector(source.emissiveFactor, 3, glm::dvec4(0), "emissiveFactor");
    const double strength = document
                                .vector(extensionNumbers(source.extensions, "KHR_materials_emissive_strength",
                                                         "emissiveStrength"),
                                        1, glm::dvec4(1), "emissiveStrength")
                                .x;
    return glm::clamp(color, 0.0, 1.0) * std::max(strength, 0.0);
}

}  // namespace

Material readGltfMaterial(GltfDocument& document, int index) {
    static const tinygltf::Material kDefault;
    const tinygltf::Material& source =
        index < 0 ? kDefault : document.at(document.model().materials, index, "material");
    const tinygltf::PbrMetallicRoughness& pbr = source.pbrMetallicRoughness;
    const glm::vec4 base =
        glm::clamp(document.vector(pbr.baseColorFactor, 4, glm::dvec4(1), "baseColorFactor"), 0.0, 1.0);

    Material material;
    material.name = source.name;
    material.diffuse = base;
    material.emissive = readEmission(document, source);
    material.roughness = static_cast<float>(std::clamp(pbr.roughnessFactor, 0.0, 1.0));
    material.metallic = static_cast<float>(std::clamp(pbr.metallicFactor, 0.0, 1.0));
    material.texture = readGltfMap(document, pbr.baseColorTexture);
    material.metallicRoughnessMap = readGltfMap(document, pbr.metallicRoughnessTexture);
    material.normalMap = readGltfMap(document, source.normalTexture);
    material.normalScale = glm::vec2(static_cast<float>(source.normalTexture.scale));
    material.emissiveMap = readGltfMap(document, source.emissiveTexture);
    if (source.emissiveTexture.index >= 0 && !material.emissiveMap) {
        // The factor is usually white, which alone would hide the whole model.
        material.emissive = glm::vec3(0);
    }
    material.doubleSided = source.doubleSided;
    if (source.alphaMode == "MASK") {
        material.alpha = base.a;
        material.alphaCutoff = static_cast<float>(source.alphaCutoff);
    } else if (source.alphaMode == "BLEND") {
        document.context().warn(
            fmt::format("material {}: blending (alpha mode BLEND) is not drawn, so it is opaque",
                        source.name.empty() ? std::to_string(index) : excerpt(source.name)));
    }
    deriveHighlight(material);
    return material;
}

}  // namespace shadelab
