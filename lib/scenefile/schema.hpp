#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/limits.hpp"
#include "io/json_tree.hpp"
#include "scene/channel_patterns.hpp"
#include "scene/scene.hpp"

// The keys of a scene file that stand for one member each, listed once for reading and for writing.
// visitKeys(type, visit) calls visit(key, member) or visit(key, member, range) for each.
namespace shadelab::schema {

constexpr int kVersion = 1;
constexpr NumberRange kNotNegative{.least = 0};
constexpr NumberRange kUnit{0, 1};
constexpr NumberRange kAnyDouble{-1e300, 1e300};

template <typename Visit>
void visitKeys(const Camera& /*type*/, const Visit& visit) {
    visit("position", &Camera::position);
    visit("target", &Camera::target);
    visit("up", &Camera::up);
    visit("fov_y", &Camera::fovYDegrees, NumberRange{0.001, 179});
}

template <typename Visit>
void visitKeys(const Material& /*type*/, const Visit& visit) {
    visit("diffuse", &Material::diffuse, kNotNegative);
    visit("specular", &Material::specular, kNotNegative);
    visit("ambient", &Material::ambient, kNotNegative);
    visit("emissive", &Material::emissive, kNotNegative);
    visit("shininess", &Material::shininess, NumberRange{0, limits::kShininess});
    visit("roughness", &Material::roughness, kUnit);
    visit("metallic", &Material::metallic, kUnit);
    visit("normal_scale", &Material::normalScale);
    visit("double_sided", &Material::doubleSided);
    visit("alpha", &Material::alpha, kUnit);
    visit("alpha_cutoff", &Material::alphaCutoff, kNotNegative);
    visit("blend", &Material::blends);
    visit("unlit", &Material::unlit);
    visit("tinted_highlight", &Material::tintsHighlight);
    visit("occlusion_strength", &Material::occlusionStrength, kUnit);
    visit("transmission", &Material::transmission, kUnit);
    visit("clearcoat", &Material::clearcoat, kUnit);
    visit("clearcoat_roughness", &Material::clearcoatRoughness, kUnit);
}

/// Its "map" is a file, which the reader and the writer see to.
template <typename Visit>
void visitKeys(const Environment& /*type*/, const Visit& visit) {
    visit("intensity", &Environment::intensity, NumberRange{0, 1e9});
    visit("rotation", &Environment::rotationDegrees);
    visit("visible", &Environment::visible);
}

template <typename Visit>
void visitKeys(const Light& /*type*/, const Visit& visit) {
    visit("type", &Light::type);
    visit("color", &Light::color, kNotNegative);
    visit("ambient", &Light::ambient, kNotNegative);
    visit("attenuation", &Light::attenuation, kNotNegative);
    visit("direction", &Light::direction);
    visit("cutoff", &Light::cutoffDegrees, NumberRange{0, 90});
    visit("exponent", &Light::exponent, kNotNegative);
    visit("range", &Light::range, kNotNegative);
}

template <typename Visit>
void visitKeys(const Turn& /*type*/, const Visit& visit) {
    visit("axis", &Turn::axis);
    visit("speed", &Turn::degreesPerSecond);
}

template <typename Visit>
void visitKeys(const Orbit& orbit, const Visit& visit) {
    visitKeys(static_cast<const Turn&>(orbit), visit);
    visit("center", &Orbit::center, kAnyDouble);
}

/// These are also what a scene may change in a node of a model file.
template <typename Visit>
void visitKeys(const Node& /*type*/, const Visit& visit) {
    visit("name", &Node::name);
    visit("translation", &Node::translation, kAnyDouble);
    visit("rotation", &Node::rotation);
    visit("scale", &Node::scale, kAnyDouble);
    visit("spin", &Node::spin);
    visit("orbit", &Node::orbit);
    visit("light", &Node::light);
}

template <typename Visit>
void visitKeys(const Scene& /*type*/, const Visit& visit) {
    visit("description", &Scene::description);
    visit("size", &Scene::size);
    visit("encoding", &Scene::encoding);
    visit("background", &Scene::background, kNotNegative);
    visit("camera", &Scene::camera);
    visit("tonemap", &Scene::tonemap);
    visit("exposure", &Scene::exposure, NumberRange{-ToneMapping::kMostStops, ToneMapping::kMostStops});
    visit("up", &Scene::up);
}

template <typename Visit>
void visitKeys(const Channel& /*type*/, const Visit& visit) {
    visit("filter", &Channel::filter);
    visit("wrap", &Channel::wrap);
}

/// Only the keys that this kind of shape has.
template <typename Visit>
void visitKeys(const Shape& shape, const Visit& visit) {
    const bool flat = shape.kind == ShapeKind::Plane || shape.kind == ShapeKind::Cube;
    constexpr double kMostQuads = limits::kTriangles / 2.0;
    visit("shape", &Shape::kind);
    visit("segments", &Shape::segments, NumberRange{flat ? 1.0 : 3.0, kMostQuads});
    const bool straight = flat || shape.kind == ShapeKind::Cylinder;
    visit("rings", &Shape::rings,
          NumberRange{straight                          ? 1.0
                      : shape.kind == ShapeKind::Sphere ? 2.0
                                                        : 3.0,
                      kMostQuads});
    if (shape.kind == ShapeKind::Torus || shape.kind == ShapeKind::TorusKnot) {
        visit("tube", &Shape::tube, kUnit);
    }
    if (shape.kind == ShapeKind::TorusKnot) {
        visit("p", &Shape::p, NumberRange{1, 100});
        visit("q", &Shape::q, NumberRange{1, 100});
    }
}

// In the order of the enumerators.
inline std::vector<std::string> namesOf(Encoding /*type*/) {
    return {"srgb", "linear"};
}
inline std::vector<std::string> namesOf(Tonemap /*type*/) {
    return {"none", "neutral", "aces"};
}
inline std::vector<std::string> namesOf(UpAxis /*type*/) {
    return {"y", "z"};
}
inline std::vector<std::string> namesOf(LightType /*type*/) {
    return {"point", "spot", "directional"};
}
inline std::vector<std::string> namesOf(ShapeKind /*type*/) {
    return {"sphere", "plane", "cube", "torus", "torus-knot", "cylinder"};
}
inline std::vector<std::string> namesOf(Channel::Filter /*type*/) {
    return {"nearest", "linear", "mipmap"};
}
inline std::vector<std::string> namesOf(Wrap /*type*/) {
    return {"repeat", "clamp", "mirror"};
}

}  // namespace shadelab::schema
