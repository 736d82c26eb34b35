#include "shadergen/sources/scene_images.hpp"

#include <fmt/core.h>

#include <numbers>

#include "core/ranges.hpp"
#include "core/text.hpp"
#include "scene/channel_patterns.hpp"
#include "scene/environment/cube_maps.hpp"
#include "shadergen/sources/scene_values.hpp"

namespace shadelab {
namespace {

using Origin = ImageRow::Origin;

Channel flatMap(const glm::vec3& color) {
    return {.image = std::make_shared<const Image>(Size{1, 1},
                                                   Rgba8{toByte(color.r), toByte(color.g), toByte(color.b)})};
}

glm::vec3 encodedColor(const glm::vec3& linear) {
    return {srgbFromLinear(linear.r), srgbFromLinear(linear.g), srgbFromLinear(linear.b)};
}

// Its texels are as they are stored, since a whole shader does its own decoding.
Channel mapOr(const TextureMap& map, const glm::vec3& color) {
    if (!map) {
        return flatMap(color);
    }
    return {.image = map.image,
            .filter = map.showsTexels   ? Channel::Filter::Nearest
                      : map.usesMipmaps ? Channel::Filter::Mipmap
                                        : Channel::Filter::Linear,
            .wrap = map.wrapU};
}

Channel decoded(Channel channel) {
    channel.encoding = Encoding::Srgb;
    return channel;
}

/// `pack` arranges the metallic value, the roughness and the occlusion of a texel.
template <typename Pack>
Channel surfaceMap(const Material& material, const Pack& pack) {
    const Channel occlusion = mapOr(material.occlusionMap, glm::vec3(1));
    const Channel factors = mapOr(material.metallicRoughnessMap, glm::vec3(1));
    Channel packed = material.metallicRoughnessMap ? factors : occlusion;
    Image image(packed.image->size);
    for (int y = 0; y < image.size.height; ++y) {
        for (int x = 0; x < image.size.width; ++x) {
            const auto texelOf = [&](const Image& map) {
                const Rgba8 texel =
                    map.at(x * map.size.width / image.size.width, y * map.size.height / image.size.height);
                return glm::vec3(texel.r, texel.g, texel.b) / 255.0F;
            };
            const glm::vec3 own = texelOf(*factors.image);
            const glm::vec3 color = pack(glm::vec3(material.metallic * own.b, material.roughness * own.g,
                                                   texelOf(*occlusion.image).r));
            image.at(x, y) = {toByte(color.r), toByte(color.g), toByte(color.b)};
        }
    }
    packed.image = std::make_shared<const Image>(std::move(image));
    return packed;
}

Channel rotationMap() {
    FloatImage image({4, 4});
    for (int index = 0; index < std::ssize(image.pixels); ++index) {
        // Seven has no factor in common with 16, so neighbours differ widely and every angle comes once.
        const float angle = static_cast<float>(index * 7 % 16) * std::numbers::pi_v<float> / 8;
        image.pixels[index] = {std::cos(angle), std::sin(angle), 0};
    }
    Channel channel = floatChannel({image}, "");
    channel.filter = Channel::Filter::Nearest;
    return channel;
}

Channel cubeChannel(std::vector<FloatImage> levels) {
    return floatChannel(std::move(levels), "", Channel::Kind::Cube);
}

Channel splitSumChannel() {
    Channel channel = floatChannel({splitSumTable()}, "");
    channel.filter = Channel::Filter::Linear;
    channel.wrap = Wrap::Clamp;
    return channel;
}

}  // namespace

// clang-format off
std::span<const ImageRow> sceneImageRows() {
    using F = const Frame&;
    using M = const Material&;
    static const std::vector<ImageRow> rows = {
        {"@previous", Origin::Chain, "The picture before this post-process."},
        {"@post1", Origin::Chain, "The picture of the first post-process, or of a later one by its number."},
        {"@scene.color", Origin::Chain, "The scene's picture as it is shown, but in floats and not clamped at 1."},
        {"@scene.linear_color", Origin::Chain, "The same before the lab's sRGB encoding."},
        {"@scene.output1", Origin::Chain, "What the scene's own shader writes to location 1, or to 2 or 3."},
        {"@scene.depth", Origin::Surfaces, "The depth buffer, from 0 at @camera.near to 1 at @camera.far."},
        {"@scene.position", Origin::Surfaces, "In the world. Alpha is 1 on a mesh, and all is 0 elsewhere."},
        {"@scene.normal", Origin::Surfaces, "In the world, from -1 to 1."},
        {"@scene.view_position", Origin::Surfaces, "The position in the camera's space."},
        {"@scene.view_normal", Origin::Surfaces, "The normal in the camera's space."},
        {"@scene.albedo", Origin::Surfaces, "The material's colour times its map, and in alpha its specular level."},
        {"@shadow.map", Origin::Surfaces, "Depth as the first light sees it, for a sampler2D or a sampler2DShadow."},
        {"@shadow.parallel_map", Origin::Surfaces, "The same as if its rays were parallel, as glslViewer has it."},
        {"@material.color_map", Origin::Material, "As it is stored, or white.", [](F, M m) { return mapOr(m.texture, glm::vec3(1)); }},
        {"@material.albedo_map", Origin::Material, "The same, or else the material's colour.", [](F, M m) { return mapOr(m.texture, encodedColor(m.diffuse)); }},
        {"@material.linear_albedo_map", Origin::Material, "That, decoded from sRGB.", [](F, M m) { return decoded(mapOr(m.texture, encodedColor(m.diffuse))); }},
        {"@material.normal_map", Origin::Material, "In tangent space, or flat.", [](F, M m) { return mapOr(m.normalMap, {0.5F, 0.5F, 1}); }},
        {"@material.specular_map", Origin::Material, "The specular colour.", [](F, M m) { return flatMap(m.specular); }},
        {"@material.emissive_map", Origin::Material, "Its map, or else its colour.", [](F, M m) { return mapOr(m.emissiveMap, encodedColor(m.emissive)); }},
        {"@material.occlusion_map", Origin::Material, "In red, or white.", [](F, M m) { return mapOr(m.occlusionMap, glm::vec3(1)); }},
        {"@material.metallic_map", Origin::Material, "The factor times its map, in grey.",
         [](F, M m) { return surfaceMap(m, [](glm::vec3 v) { return glm::vec3(v.x); }); }},
        {"@material.roughness_map", Origin::Material, "The factor times its map, in grey.",
         [](F, M m) { return surfaceMap(m, [](glm::vec3 v) { return glm::vec3(v.y); }); }},
        {"@material.mra_map", Origin::Material, "Metallic, roughness and occlusion, as in raylib.", [](F, M m) { return surfaceMap(m, std::identity()); }},
        {"@material.orm_map", Origin::Material, "Occlusion, roughness and metallic, as in glTF.",
         [](F, M m) { return surfaceMap(m, [](glm::vec3 v) { return glm::vec3(v.z, v.y, v.x); }); }},
        {"@environment.map", Origin::Frame, "A cube of the environment's light.", [](F f, M) { return cubeChannel({radianceCube(f.environment)}); }, true},
        {"@environment.irradiance_map", Origin::Frame, "A cube of what a white matte surface reflects.",
         [](F f, M) { return cubeChannel({irradianceCube(f.environment)}); }, true},
        {"@environment.prefiltered_map", Origin::Frame, "A cube whose mipmaps 0 to 4 are for a roughness of 0 to 1.",
         [](F f, M) { return cubeChannel(prefilteredCubes(f.environment)); }, true},
        {"@environment.brdf_map", Origin::Frame, "The split sum's table, by N.V and roughness.", [](F, M) { return splitSumChannel(); }},
        {"@random.rotation_map", Origin::Frame, "4x4 unit vectors in the XY plane, for ambient occlusion.", [](F, M) { return rotationMap(); }},
    };
    return rows;
}
// clang-format on

std::size_t numberOfSource(std::string_view name) {
    const std::string_view digits = name.substr(name.find_last_not_of("0123456789") + 1);
    return digits.size() > 3 ? 0 : static_cast<std::size_t>(parseNumber(digits).value_or(0));
}

const ImageRow* findImageSource(std::string_view name) {
    const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    return findBy(sceneImageRows(), numberOfSource(name) > 0 ? std::string(stem) + '1' : std::string(name),
                  &ImageRow::name);
}

std::span<const AttributeRow> attributeRows() {
    static constexpr std::array kRows = {
        AttributeRow{"@mesh.position", Meaning::Position,
                     "In the object's space for an attribute, and in the world for a varying."},
        AttributeRow{"@mesh.normal", Meaning::Normal, "Likewise."},
        AttributeRow{"@mesh.tangent", Meaning::Tangent,
                     "Likewise. In a vec4, w is the sign of the bitangent."},
        AttributeRow{"@mesh.bitangent", Meaning::Bitangent, "Likewise."},
        AttributeRow{"@mesh.tangent_frame", Meaning::TangentFrame,
                     "A mat3 of the tangent, the bitangent and the normal."},
        AttributeRow{"@mesh.uv", Meaning::Uv, "(0, 0) is the bottom left of an image."},
        AttributeRow{"@mesh.uv1", Meaning::SecondUv, "The second set, or 0."},
        AttributeRow{"@mesh.color", Meaning::Color, "Encoded as sRGB, or white."},
        AttributeRow{"@mesh.shadow_position", Meaning::ShadowPosition,
                     "For a varying, its place in @shadow.parallel_map."}};
    return kRows;
}

std::vector<ListedSource> listSources() {
    std::vector<ListedSource> sources;
    for (const ValueRow& row : sceneValueRows()) {
        sources.push_back({fmt::format("@{}", row.name), std::string(row.help), "uniform"});
    }
    for (const ValueRow& row : lightValueRows()) {
        sources.push_back({fmt::format("@light0.{}", row.name), std::string(row.help), "uniform"});
    }
    sources.push_back(
        {"@lights.position", "Any of those for an array, with a light in each element.", "uniform"});
    sources.push_back({"@point_light0.position",
                       "Any of those among the point lights; also spot_ and directional_.", "uniform"});
    for (const ImageRow& row : sceneImageRows()) {
        sources.push_back({std::string(row.name), std::string(row.help), "sampler"});
    }
    for (const AttributeRow& row : attributeRows()) {
        sources.push_back({std::string(row.name), std::string(row.help), "attribute"});
    }
    return sources;
}

}  // namespace shadelab
