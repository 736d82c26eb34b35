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

glm::dvec4 vectorIn(const GltfDocument& document, const tinygltf::Value& object, const std::string& key,
                    std::size_t count, double fallback) {
    return document.vector(numbersOf(memberOf(object, key)), count, glm::dvec4(fallback), key);
}

/// A number from 0 to 1.
float factorIn(const GltfDocument& document, const tinygltf::Value& object, const std::string& key,
               double fallback) {
    return static_cast<float>(std::clamp(vectorIn(document, object, key, 1, fallback).x, 0.0, 1.0));
}

glm::mat3x2 readTextureTransform(const GltfDocument& document, const tinygltf::Value& transform) {
    const glm::dvec2 offset = vectorIn(document, transform, "offset", 2, 0);
    const glm::dvec2 scale = vectorIn(document, transform, "scale", 2, 1);
    const double angle = vectorIn(document, transform, "rotation", 1, 0).x;
    // Counter-clockwise as seen on the image, where glTF's v points down.
    const glm::dvec2 u = scale.x * glm::dvec2(std::cos(angle), -std::sin(angle));
    const glm::dvec2 v = scale.y * glm::dvec2(std::sin(angle), std::cos(angle));
    const glm::dmat3 inGltf(glm::dvec3(u, 0), glm::dvec3(v, 0), glm::dvec3(offset, 1));
    const glm::dmat3 flipV({1, 0, 0}, {0, -1, 0}, {0, 1, 1});
    return {glm::mat3(flipV * inGltf * flipV)};
}

void readSampler(const tinygltf::Sampler& sampler, TextureMap& map) {
    map.wrapU = wrapFromGltf(sampler.wrapS);
    map.wrapV = wrapFromGltf(sampler.wrapT);
    map.showsTexels = sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST;
    map.usesMipmaps = sampler.minFilter != TINYGLTF_TEXTURE_FILTER_NEAREST &&
                      sampler.minFilter != TINYGLTF_TEXTURE_FILTER_LINEAR;
}

TextureMap readGltfMap(GltfDocument& document, int index, int texCoord, const tinygltf::Value& transform) {
    TextureMap map;
    if (index < 0) {
        return map;
    }
    const tinygltf::Texture& texture = document.at(document.model().textures, index, "texture");
    const int webp = integerOf(memberOf(extensionIn(texture.extensions, "EXT_texture_webp"), "source"));
    const int uvSet = integerOf(memberOf(transform, "texCoord"), texCoord);
    if (uvSet > 1 || std::max(texture.source, webp) < 0) {
        document.context().warn(
            fmt::format("texture {} is left out: {}", index,
                        uvSet > 1 ? "only two UV sets are read" : "it has no PNG, JPEG or WebP image"));
        return map;
    }
    map.image = webp >= 0 ? document.image(webp) : nullptr;
    map.image = map.image || texture.source < 0 ? map.image : document.image(texture.source);
    map.usesSecondUvs = uvSet == 1;
    map.transform = readTextureTransform(document, transform);
    if (texture.sampler >= 0) {
        readSampler(document.at(document.model().samplers, texture.sampler, "sampler"), map);
    }
    return map;
}

/// `Info` is one of tinygltf's kinds of texture reference.
template <typename Info>
TextureMap readGltfMap(GltfDocument& document, const Info& info) {
    return readGltfMap(document, info.index, info.texCoord,
                       extensionIn(info.extensions, "KHR_texture_transform"));
}

TextureMap mapIn(GltfDocument& document, const tinygltf::Value& extension, const std::string& key) {
    const tinygltf::Value& info = memberOf(extension, key);
    return readGltfMap(document, integerOf(memberOf(info, "index")), integerOf(memberOf(info, "texCoord"), 0),
                       memberOf(memberOf(info, "extensions"), "KHR_texture_transform"));
}

void readBase(GltfDocument& document, const tinygltf::Material& source, Material& material) {
    constexpr const char* kSpecularGlossiness = "KHR_materials_pbrSpecularGlossiness";
    const tinygltf::PbrMetallicRoughness& pbr = source.pbrMetallicRoughness;
    const tinygltf::Value& older = extensionIn(source.extensions, kSpecularGlossiness);
    const bool isOlder = source.extensions.contains(kSpecularGlossiness);
    const glm::vec4 base =
        glm::clamp(isOlder ? vectorIn(document, older, "diffuseFactor", 4, 1)
                           : document.vector(pbr.baseColorFactor, 4, glm::dvec4(1), "baseColorFactor"),
                   0.0, 1.0);
    material.diffuse = base;
    material.blends = source.alphaMode == "BLEND";
    if (source.alphaMode == "MASK") {
        material.alphaCutoff = static_cast<float>(source.alphaCutoff);
    }
    material.alpha = material.blends || material.alphaCutoff ? base.a : 1;
    if (isOlder) {
        material.texture = mapIn(document, older, "diffuseTexture");
        convertSpecularGlossiness(material,
                                  glm::clamp(vectorIn(document, older, "specularFactor", 3, 1), 0.0, 1.0),
                                  factorIn(document, older, "glossinessFactor", 1),
                                  mapIn(document, older, "specularGlossinessTexture"));
        return;
    }
    material.roughness = static_cast<float>(std::clamp(pbr.roughnessFactor, 0.0, 1.0));
    material.metallic = static_cast<float>(std::clamp(pbr.metallicFactor, 0.0, 1.0));
    material.texture = readGltfMap(document, pbr.baseColorTexture);
    material.metallicRoughnessMap = readGltfMap(document, pbr.metallicRoughnessTexture);
}

void readEmission(GltfDocument& document, const tinygltf::Material& source, Material& material) {
    const glm::dvec3 color = document.vector(source.emissiveFactor, 3, glm::dvec4(0), "emissiveFactor");
    const double strength =
        vectorIn(document, extensionIn(source.extensions, "KHR_materials_emissive_strength"),
                 "emissiveStrength", 1, 1)
            .x;
    material.emissiveMap = readGltfMap(document, source.emissiveTexture);
    // Without its map the factor, which is usually white, would hide the whole model.
    if (source.emissiveTexture.index < 0 || material.emissiveMap) {
        material.emissive = glm::clamp(color, 0.0, 1.0) * std::max(strength, 0.0);
    }
}

void readLayers(GltfDocument& document, const tinygltf::Material& source, Material& material) {
    const tinygltf::Value& glass = extensionIn(source.extensions, "KHR_materials_transmission");
    material.transmission = factorIn(document, glass, "transmissionFactor", 0);
    material.transmissionMap = mapIn(document, glass, "transmissionTexture");
    const tinygltf::Value& coat = extensionIn(source.extensions, "KHR_materials_clearcoat");
    material.clearcoat = factorIn(document, coat, "clearcoatFactor", 0);
    material.clearcoatRoughness = factorIn(document, coat, "clearcoatRoughnessFactor", 0);
    material.clearcoatMap = mapIn(document, coat, "clearcoatTexture");
    material.clearcoatRoughnessMap = mapIn(document, coat, "clearcoatRoughnessTexture");
    if (coat.Has("clearcoatNormalTexture")) {
        document.context().warn("the normal maps of clear coats are not drawn");
    }
}

}  // namespace

Material readGltfMaterial(GltfDocument& document, int index) {
    static const tinygltf::Material kDefault;
    const tinygltf::Material& source =
        index < 0 ? kDefault : document.at(document.model().materials, index, "material");
    Material material;
    material.name = source.name;
    material.doubleSided = source.doubleSided;
    material.unlit = source.extensions.contains("KHR_materials_unlit");
    readBase(document, source, material);
    if (!material.unlit) {
        material.normalMap = readGltfMap(document, source.normalTexture);
        material.normalScale = glm::vec2(static_cast<float>(source.normalTexture.scale));
        material.occlusionMap = readGltfMap(document, source.occlusionTexture);
        material.occlusionStrength =
            static_cast<float>(std::clamp(source.occlusionTexture.strength, 0.0, 1.0));
        readEmission(document, source, material);
        readLayers(document, source, material);
    }
    deriveHighlight(material);
    return material;
}

}  // namespace shadelab
