#include "scenefile/values.hpp"

#include <fmt/core.h>

#include <numeric>

#include "core/size_text.hpp"
#include "core/text.hpp"

namespace shadelab::schema {

void checkWhole(const JsonField& field, const Camera& camera) {
    if (camera.position == camera.target) {
        field.refuse("position and target are the same point");
    }
}

void checkWhole(const JsonField& field, const Light& light) {
    if (light.type != LightType::Point && light.direction == glm::vec3(0)) {
        field.refuse("direction must not be [0, 0, 0]");
    }
    if (light.type != LightType::Directional && light.attenuation == glm::vec3(0)) {
        field.refuse("attenuation must not be [0, 0, 0]; for a light that does not fade, use [1, 0, 0]");
    }
}

void checkWhole(const JsonField& field, const Turn& turn) {
    if (turn.axis == glm::dvec3(0)) {
        field.refuse("axis must not be [0, 0, 0]");
    }
}

void checkWhole(const JsonField& field, const Orbit& orbit) {
    checkWhole(field, static_cast<const Turn&>(orbit));
}

void checkWhole(const JsonField& field, const Shape& shape) {
    if (std::gcd(shape.p, shape.q) != 1) {
        field.refuse(fmt::format("p and q must have no common factor, but are {} and {}", shape.p, shape.q));
    }
}

Size readSize(const JsonField& field) {
    if (field.is(JsonTree::Kind::List) && field.elements().size() == 2) {
        constexpr NumberRange kSide{1, limits::kOutputSide};
        return {field.elements()[0].integer(kSide), field.elements()[1].integer(kSide)};
    }
    if (!field.is(JsonTree::Kind::Text)) {
        field.refuse("must be like \"640x480\" or [640, 480]");
    }
    return readOnBehalfOf(field, [&] { return parseSize(field.text()); });
}

JsonTree sizeJson(Size size) {
    return valueJson(toString(size));
}

JsonTree floatJson(float value) {
    return valueJson(parseNumber(fmt::format("{}", value)).value_or(value));
}

}  // namespace shadelab::schema
