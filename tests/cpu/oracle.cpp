#include "tests/cpu/oracle.hpp"

#include "tests/support/papers.hpp"

namespace shadelab::oracle {

namespace papers = test::papers;

glm::dvec3 reflectance(const Method& method, const Material& material, const glm::dvec3& N,
                       const glm::dvec3& L, const glm::dvec3& V) {
    if (method.power == "exact" || glm::dot(N, L) <= 0) {
        return papers::reflectance(method.model, material, N, L, V, L);
    }
    const double cosine =
        method.model == "phong" ? glm::dot(glm::reflect(-L, N), V) : glm::dot(N, glm::normalize(L + V));
    return papers::reflectance("lambert", material, N, L, V, L) +
           glm::dvec3(material.specular) *
               papers::power(method.power, papers::saturate(cosine), material.shininess);
}

glm::dvec3 color(const Frame& frame, const Material& material, const glm::dvec3& position,
                 const glm::dvec3& N, const Method& method) {
    const glm::dvec3 V = glm::normalize(glm::dvec3(frame.camera.position) - position);
    glm::dvec3 sum = material.emissive;
    for (const PlacedLight& light : frame.lights) {
        const glm::dvec3 reflected = reflectance(method, material, N, papers::toLight(light, position), V);
        sum += papers::strength(light, position) *
               (glm::dvec3(material.ambient * light.ambient) + glm::dvec3(light.color) * reflected);
    }
    return glm::clamp(sum, 0.0, 1.0);
}

}  // namespace shadelab::oracle
