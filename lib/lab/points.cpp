#include "shadelab/points.hpp"

#include <glm/geometric.hpp>

#include "cpu/shade/point_lighter.hpp"
#include "lab/boundary.hpp"

namespace shadelab::lab {
namespace {

glm::vec3 vectorOf(const Vec3& v) {
    return {v[0], v[1], v[2]};
}

template <typename Number>
Components<Number> componentsOf(const Arrays<Number>& arrays) {
    return {arrays[0], arrays[1], arrays[2]};
}

PlacedLight placedLight(const Light& light) {
    const glm::dvec3 direction = vectorOf(light.direction);
    if (!(glm::length(direction) > 0)) {
        throw InputError("a light's direction has no length");
    }
    const LightType type = light.type == Light::Type::Point  ? LightType::Point
                           : light.type == Light::Type::Spot ? LightType::Spot
                                                             : LightType::Directional;
    return {{.type = type,
             .color = vectorOf(light.color),
             .ambient = vectorOf(light.ambient),
             .attenuation = vectorOf(light.attenuation),
             .direction = glm::normalize(direction),
             .cutoffDegrees = light.cutoffDegrees,
             .exponent = light.exponent},
            vectorOf(light.position)};
}

shadelab::Material plainMaterial(const Material& material) {
    return {.diffuse = vectorOf(material.diffuse),
            .specular = vectorOf(material.specular),
            .ambient = vectorOf(material.ambient),
            .emissive = vectorOf(material.emissive),
            .shininess = material.shininess,
            .roughness = material.roughness,
            .metallic = material.metallic};
}

}  // namespace

struct PointLighter::Data {
    Data(std::string_view technique, int threads)
        : lighter(parseTechnique(technique), checkedThreads(threads)) {}

    shadelab::PointLighter lighter;
    std::vector<PlacedLight> lights;
};

PointLighter::PointLighter(std::string_view technique, int threads)
    : data_(withPublicErrors([&] { return std::make_unique<Data>(technique, threads); })) {}

PointLighter::~PointLighter() = default;
PointLighter::PointLighter(PointLighter&& other) noexcept = default;
PointLighter& PointLighter::operator=(PointLighter&& other) noexcept = default;

void PointLighter::light(const Lighting& lighting, const Arrays<const float>& positions,
                         const Arrays<const float>& normals, const Arrays<float>& colors) {
    withPublicErrors([&] {
        data_->lights.clear();
        for (const Light& light : lighting.lights) {
            data_->lights.push_back(placedLight(light));
        }
        data_->lighter.light({componentsOf(positions), componentsOf(normals)},
                             plainMaterial(lighting.material), data_->lights,
                             {vectorOf(lighting.eye), vectorOf(lighting.target)}, componentsOf(colors));
    });
}

}  // namespace shadelab::lab
