#include "shadergen/sources/scene_values.hpp"

#include <charconv>
#include <glm/ext/matrix_transform.hpp>
#include <glm/matrix.hpp>
#include <numbers>

#include <glm/trigonometric.hpp>
#include <utility>
#include "core/ranges.hpp"
#include "core/text.hpp"
#include "effect/inputs.hpp"
#include "scene/shadow_view.hpp"

namespace shadelab {

struct SourceInputs {
    const SceneValues& scene;
    const Frame& frame;
    const Draw& draw;
    const ValueSource& source;
    Size target;
    PlacedLight light;
    bool hasLight = false;
    int element = 0;  ///< Of an array.
    int elements = 1;
};

namespace {

using Form = ValueRow::Form;
using In = const SourceInputs&;

template <typename Value>
std::vector<float> numbersIn(const Value& value) {
    const auto* first = reinterpret_cast<const float*>(&value);
    const std::size_t bytes = sizeof(value);
    return {first, first + bytes / sizeof(float)};
}

std::vector<float> oneIf(bool holds) {
    return {holds ? 1.0F : 0.0F};
}

glm::mat4 projectionOf(In in) {
    return in.scene.clipFromWorld * glm::inverse(in.scene.view);
}

glm::mat4 intoTexture(const glm::mat4& toClipSpace) {
    return glm::scale(glm::translate(glm::mat4(1), glm::vec3(0.5F)), glm::vec3(0.5F)) * toClipSpace;
}

glm::vec2 pixelsOf(Size size) {
    return {size.width, size.height};
}

// A shader gets only a position, so a directional light is put far away.
glm::vec3 positionOfLight(In in) {
    return in.light.type == LightType::Directional
               ? in.frame.camera.target - 1000 * in.frame.farPlane * in.light.direction
               : in.light.position;
}

glm::vec3 directionOfLight(In in) {
    const glm::vec3 toTarget = in.frame.camera.target - in.light.position;
    return in.light.type == LightType::Point && toTarget != glm::vec3(0) ? glm::normalize(toTarget)
                                                                         : in.light.direction;
}

glm::vec3 attenuationOfLight(In in) {
    return in.light.type == LightType::Directional ? glm::vec3(1, 0, 0) : in.light.attenuation;
}

float intensityOfLight(In in) {
    const float distance = std::max(glm::distance(positionOfLight(in), in.frame.camera.target), 1e-3F);
    return distance * distance /
           glm::dot(attenuationOfLight(in), glm::vec3(1, distance, distance * distance));
}

float cosineOfCone(In in, float share, float otherwise) {
    return in.light.type == LightType::Spot ? std::cos(glm::radians(share * in.light.cutoffDegrees))
                                            : otherwise;
}

// Steps of the plastic number's powers spread points evenly over a square.
glm::vec2 spreadPoint(double index) {
    return glm::fract(glm::dvec2(0.5) + index * glm::dvec2(0.7548776662, 0.5698402910));
}

// Points lie closer together near the centre, as occluders there matter more.
glm::vec3 pointInHemisphere(In in) {
    const glm::vec2 point = spreadPoint(in.element);
    const float angle = 2 * std::numbers::pi_v<float> * point.x;
    const float share = static_cast<float>(in.element) / static_cast<float>(in.elements);
    const float radius = std::sqrt(point.y);
    return (0.1F + 0.9F * share * share) *
           glm::vec3(radius * std::cos(angle), radius * std::sin(angle), std::sqrt(1 - point.y));
}

// The cursor jumps just before each whole second, so that a picture at any such time shows its trail.
constexpr double kCursorLead = 0.1;

glm::vec4 cursorAfter(double jumps, Size picture) {
    const glm::vec2 cell(10, 20);
    return {cell * glm::floor((0.1F + 0.8F * spreadPoint(jumps)) * pixelsOf(picture) / cell), cell};
}

double cursorJumps(In in) {
    return std::floor(in.scene.seconds + kCursorLead);
}

float radiusOfScene(In in) {
    float radius = 0.5F;
    for (const Draw& draw : in.frame.draws) {
        radius = std::max({radius, glm::length(draw.bounds.min), glm::length(draw.bounds.max)});
    }
    return radius;
}

glm::vec3 ambientOfScene(In in) {
    glm::vec3 sum(0);
    for (const PlacedLight& light : in.frame.lights) {
        sum += light.ambient;
    }
    return sum;
}

const PlacedLight* numberedLight(const Frame& frame, std::optional<LightType> type, int number) {
    for (const PlacedLight& light : frame.lights) {
        if (light.type == type.value_or(light.type) && number-- == 0) {
            return &light;
        }
    }
    return nullptr;
}

// Shaders work a light out before they multiply by its colour. At the camera, V.H could pass 1 and give NaN.
PlacedLight darkLight(const Camera& camera) {
    return {{.color = glm::vec3(0)},
            camera.position + glm::distance(camera.position, camera.target) * glm::vec3(3, 8, 2)};
}

// In a ring above the camera's target, a golden angle apart, and each with a colour of its own.
PlacedLight standInLight(const Camera& camera, std::optional<LightType> type, int number) {
    const float angle =
        2.4F * static_cast<float>(number + 1) + static_cast<float>(type.value_or(LightType::Point));
    const glm::vec3 way = glm::normalize(glm::vec3(std::cos(angle), 1, std::sin(angle)));
    return {{.type = type.value_or(LightType::Point),
             .color = 0.2F + 0.15F * glm::cos(angle + glm::vec3(0, 2, 4)),
             .direction = -way},
            camera.target + glm::distance(camera.position, camera.target) * way};
}

int componentsOfElement(const Parameter& parameter) {
    return static_cast<int>(parameter.initial.size()) / std::max(parameter.elements, 1);
}

}  // namespace

// clang-format off
std::span<const ValueRow> sceneValueRows() {
    static const std::vector<ValueRow> rows = {
        {"matrix.model", Form::Matrix, "From the object to the world.", [](In in) { return numbersIn(in.draw.world); }},
        {"matrix.view", Form::Matrix, "From the world to the camera.", [](In in) { return numbersIn(in.scene.view); }},
        {"matrix.projection", Form::Matrix, "From the camera to clip space.", [](In in) { return numbersIn(projectionOf(in)); }},
        {"matrix.normal", Form::Matrix, "Takes normals to the world.", [](In in) { return numbersIn(glm::mat4(in.draw.normalMatrix)); }},
        {"matrix.view_normal", Form::Matrix, "Takes normals to the camera's space.",
         [](In in) { return numbersIn(glm::mat4(glm::mat3(in.scene.view) * in.draw.normalMatrix)); }},
        {"matrix.model_view", Form::Matrix, "view * model", [](In in) { return numbersIn(in.scene.view * in.draw.world); }},
        {"matrix.view_projection", Form::Matrix, "projection * view", [](In in) { return numbersIn(in.scene.clipFromWorld); }},
        {"matrix.model_view_projection", Form::Matrix, "projection * view * model",
         [](In in) { return numbersIn(in.scene.clipFromWorld * in.draw.world); }},
        {"matrix.inverse_model", Form::Matrix, "From the world to the object.", [](In in) { return numbersIn(glm::inverse(in.draw.world)); }},
        {"matrix.inverse_view", Form::Matrix, "From the camera to the world.", [](In in) { return numbersIn(glm::inverse(in.scene.view)); }},
        {"matrix.inverse_projection", Form::Matrix, "From clip space to the camera.", [](In in) { return numbersIn(glm::inverse(projectionOf(in))); }},
        {"matrix.inverse_model_view", Form::Matrix, "From the camera to the object.",
         [](In in) { return numbersIn(glm::inverse(in.scene.view * in.draw.world)); }},
        {"matrix.inverse_view_projection", Form::Matrix, "From clip space to the world.",
         [](In in) { return numbersIn(glm::inverse(in.scene.clipFromWorld)); }},
        {"matrix.inverse_model_view_projection", Form::Matrix, "From clip space to the object.",
         [](In in) { return numbersIn(glm::inverse(in.scene.clipFromWorld * in.draw.world)); }},
        {"matrix.identity", Form::Matrix, "Changes nothing.", [](In /*in*/) { return numbersIn(glm::mat4(1)); }},
        {"camera.position", Form::Triple, "In the world.", [](In in) { return numbersIn(in.frame.camera.position); }},
        {"camera.target", Form::Triple, "The point that it looks at.", [](In in) { return numbersIn(in.frame.camera.target); }},
        {"camera.distance", Form::Scalar, "To that point.",
         [](In in) { return numbersIn(glm::distance(in.frame.camera.position, in.frame.camera.target)); }},
        {"camera.near", Form::Scalar, "The distance of the near plane.", [](In in) { return numbersIn(in.frame.nearPlane); }},
        {"camera.far", Form::Scalar, "The distance of the far plane.", [](In in) { return numbersIn(in.frame.farPlane); }},
        {"camera.fov_y", Form::Scalar, "In radians.", [](In in) { return numbersIn(glm::radians(in.frame.camera.fovYDegrees)); }},
        {"material.color", Form::Quad, "The diffuse colour, and alpha.",
         [](In in) { return numbersIn(glm::vec4(in.draw.material.diffuse, in.draw.material.alpha)); }},
        {"material.specular", Form::Triple, "The colour of its highlights.", [](In in) { return numbersIn(in.draw.material.specular); }},
        {"material.ambient", Form::Triple, "What it reflects of ambient light.", [](In in) { return numbersIn(in.draw.material.ambient); }},
        {"material.emissive", Form::Triple, "The light that it gives off.", [](In in) { return numbersIn(in.draw.material.emissive); }},
        {"material.shininess", Form::Scalar, "Phong's exponent.", [](In in) { return numbersIn(in.draw.material.shininess); }},
        {"material.roughness", Form::Scalar, "From 0 to 1.", [](In in) { return numbersIn(in.draw.material.roughness); }},
        {"material.metallic", Form::Scalar, "From 0 to 1.", [](In in) { return numbersIn(in.draw.material.metallic); }},
        {"material.alpha", Form::Scalar, "Its opacity.", [](In in) { return numbersIn(in.draw.material.alpha); }},
        {"material.has_color_map", Form::Scalar, "1 or 0.", [](In in) { return oneIf(in.draw.material.texture.image != nullptr); }},
        {"material.has_normal_map", Form::Scalar, "1 or 0.", [](In in) { return oneIf(in.draw.material.normalMap.image != nullptr); }},
        {"material.uv_scale", Form::Pair, "Of its colour map.",
         [](In in) { return std::vector{in.draw.material.texture.transform[0].x, in.draw.material.texture.transform[1].y}; }},
        {"material.uv_offset", Form::Pair, "Of its colour map.", [](In in) { return numbersIn(in.draw.material.texture.transform[2]); }},
        {"mesh.origin", Form::Triple, "In the world.", [](In in) { return numbersIn(glm::vec3(in.draw.world[3])); }},
        {"scene.ambient", Form::Triple, "The sum of the lights' ambient colours.", [](In in) { return numbersIn(ambientOfScene(in)); }},
        {"scene.radius", Form::Scalar, "How far the meshes reach from the origin.", [](In in) { return numbersIn(radiusOfScene(in)); }},
        {"scene.light_count", Form::Scalar, "At most the length of the shader's array of lights.",
         [](In in) { const bool isFull = in.frame.shader.fillsLights && in.source.mostLights < std::numeric_limits<int>::max();
                     return numbersIn(static_cast<float>(isFull ? in.source.mostLights : std::min(static_cast<int>(in.frame.lights.size()), in.source.mostLights))); }},
        {"shadow.matrix", Form::Matrix, "From the world to the first light's clip space.", [](In in) { return numbersIn(in.scene.shadowMatrix()); }},
        {"shadow.model_matrix", Form::Matrix, "The same from the object.", [](In in) { return numbersIn(in.scene.shadowMatrix() * in.draw.world); }},
        {"shadow.texture_matrix", Form::Matrix, "From the world to the shadow map's UV and depth, from 0 to 1.",
         [](In in) { return numbersIn(intoTexture(in.scene.shadowMatrix())); }},
        {"shadow.parallel_model_matrix", Form::Matrix, "As model_matrix, for @shadow.parallel_map.",
         [](In in) { return numbersIn(in.scene.shadowMatrix(true) * in.draw.world); }},
        {"shadow.parallel_texture_matrix", Form::Matrix, "As texture_matrix, for @shadow.parallel_map.",
         [](In in) { return numbersIn(intoTexture(in.scene.shadowMatrix(true))); }},
        {"shadow.size", Form::Scalar, "The texels along a side of the map.", [](In /*in*/) { return numbersIn(float{kShadowMapSide}); }},
        {"time", Form::Scalar, "In seconds.", [](In in) { return numbersIn(static_cast<float>(in.scene.seconds)); }},
        {"frame", Form::Scalar, "Its number, from 0. @frame%N starts again at N.", [](In in) { return numbersIn(static_cast<float>(shaderFrameNumber(in.scene.seconds))); }},
        {"mouse", Form::Pair, "In pixels from the bottom left.", [](In in) { return numbersIn(in.frame.shader.mouse); }},
        {"resolution", Form::Pair, "The pass's width and height in pixels.", [](In in) { return numbersIn(pixelsOf(in.target)); }},
        {"pixel_size", Form::Pair, "One over that.", [](In in) { return numbersIn(1.0F / pixelsOf(in.target)); }},
        {"cursor.current", Form::Quad, "The corner and size of a terminal's cursor, which jumps once a second.",
         [](In in) { return numbersIn(cursorAfter(cursorJumps(in), in.scene.picture)); }},
        {"cursor.previous", Form::Quad, "The same before its last jump.", [](In in) { return numbersIn(cursorAfter(cursorJumps(in) - 1, in.scene.picture)); }},
        {"cursor.change_time", Form::Scalar, "The time of that jump.", [](In in) { return numbersIn(static_cast<float>(cursorJumps(in) - kCursorLead)); }},
        {"random.hemisphere", Form::Triples, "Points within the unit hemisphere about +Z, for ambient occlusion.",
         [](In in) { return numbersIn(pointInHemisphere(in)); }},
        {"random.rotations", Form::Triples, "Vectors in the XY plane, to turn those points by.",
         [](In in) { return numbersIn(glm::vec3(2.0F * spreadPoint(in.element + 1) - 1.0F, 0)); }},
    };
    return rows;
}

std::span<const ValueRow> lightValueRows() {
    static const std::vector<ValueRow> rows = {
        {"position", Form::Triple, "In the world. A directional light is far away.", [](In in) { return numbersIn(positionOfLight(in)); }},
        {"view_position", Form::Triple, "The same in the camera's space.",
         [](In in) { return numbersIn(glm::vec3(in.scene.view * glm::vec4(positionOfLight(in), 1))); }},
        {"direction", Form::Triple, "The way that it travels. A point light's is toward the camera's target.", [](In in) { return numbersIn(directionOfLight(in)); }},
        {"target", Form::Triple, "A point that it shines toward.",
         [](In in) { return numbersIn(in.light.type == LightType::Spot ? in.light.position + in.light.direction : in.frame.camera.target); }},
        {"color", Form::Triple, "As the scene has it.", [](In in) { return numbersIn(in.light.color); }},
        {"ambient", Form::Triple, "As the scene has it.", [](In in) { return numbersIn(in.light.ambient); }},
        {"intensity", Form::Scalar, "Keeps its brightness at the camera's target under a falloff of 1 / distance^2.", [](In in) { return numbersIn(intensityOfLight(in)); }},
        {"power", Form::Triple, "color * intensity", [](In in) { return numbersIn(in.light.color * intensityOfLight(in)); }},
        {"pbr_power", Form::Triple, "That times pi, for a shader that divides its diffuse term by pi.",
         [](In in) { return numbersIn(std::numbers::pi_v<float> * in.light.color * intensityOfLight(in)); }},
        {"constant", Form::Scalar, "The first term of its attenuation.", [](In in) { return numbersIn(attenuationOfLight(in).x); }},
        {"linear", Form::Scalar, "The second.", [](In in) { return numbersIn(attenuationOfLight(in).y); }},
        {"quadratic", Form::Scalar, "The third.", [](In in) { return numbersIn(attenuationOfLight(in).z); }},
        {"range", Form::Scalar, "Where it has faded to nothing, or 1e18.", [](In in) { return numbersIn(in.light.range > 0 ? in.light.range : 1e18F); }},
        {"cos_outer", Form::Scalar, "The cosine of a spot's half angle. Another light has -2.", [](In in) { return numbersIn(cosineOfCone(in, 1, -2)); }},
        {"cos_inner", Form::Scalar, "That of four fifths of the angle, or -1.", [](In in) { return numbersIn(cosineOfCone(in, 0.8F, -1)); }},
        {"has_position", Form::Scalar, "0 for a directional light, and otherwise 1.", [](In in) { return oneIf(in.light.type != LightType::Directional); }},
        {"enabled", Form::Scalar, "1 if the scene has this light.", [](In in) { return oneIf(in.hasLight); }},
    };
    return rows;
}
// clang-format on

bool ValueSource::fits(const Parameter& parameter) const {
    const int components = componentsOfElement(parameter);
    if ((parameter.elements > 0) != (isOfEachLight || row->form == Form::Triples)) {
        return false;
    }
    switch (row->form) {
        case Form::Scalar:
            return components == 1;
        case Form::Pair:
            return components == 2 || components == 3;
        case Form::Matrix:
            return components == 9 || components == 16;
        default:
            return components == 3 || components == 4;
    }
}

std::string_view ValueSource::typesThatFit() const {
    return isOfEachLight || row->form == Form::Triples
               ? (row->form == Form::Scalar ? "an array of scalars" : "an array of vec3 or vec4")
           : row->form == Form::Scalar ? "a scalar"
           : row->form == Form::Pair   ? "a vec2 or a vec3"
           : row->form == Form::Matrix ? "a mat3 or a mat4"
                                       : "a vec3 or a vec4";
}

std::optional<ValueSource> findValueSource(std::string_view name) {
    name.remove_prefix(1);
    if (const ValueRow* row = findBy(sceneValueRows(), name, &ValueRow::name)) {
        return ValueSource{row};
    }
    ValueSource source;
    if (constexpr std::string_view kWrapped = "frame%"; name.starts_with(kWrapped)) {
        source.row = findBy(sceneValueRows(), std::string_view("frame"), &ValueRow::name);
        source.modulus =
            static_cast<int>(std::clamp(parseNumber(name.substr(kWrapped.size())).value_or(0), 0.0, 1e9));
        return source.modulus > 0 ? std::optional(source) : std::nullopt;
    }
    for (const auto& [prefix, type] : {std::pair<std::string_view, LightType>("point_", LightType::Point),
                                       {"spot_", LightType::Spot},
                                       {"directional_", LightType::Directional}}) {
        if (!source.lightType && name.starts_with(prefix)) {
            source.lightType = type;
            name.remove_prefix(prefix.size());
        }
    }
    const std::size_t dot = name.find('.');
    if (!name.starts_with("light") || dot == std::string_view::npos) {
        return std::nullopt;
    }
    const std::string_view which = name.substr(0, dot).substr(std::string_view("light").size());
    int number = -1;
    if (std::from_chars(which.data(), which.data() + which.size(), number).ptr ==
            which.data() + which.size() &&
        number >= 0) {
        source.light = number;
    }
    source.isOfEachLight = which == "s";
    source.row = findBy(lightValueRows(), name.substr(dot + 1), &ValueRow::name);
    return source.row != nullptr && (source.light || source.isOfEachLight) ? std::optional(source)
                                                                           : std::nullopt;
}

const PlacedLight* lightOf(const ValueSource& source, const Frame& frame) {
    return numberedLight(frame, source.lightType, source.light.value_or(0));
}

SceneValues::SceneValues(const Frame& drawn, Size size, double time)
    : frame(drawn),
      seconds(time),
      picture(size),
      view(viewMatrix(drawn.camera)),
      clipFromWorld(viewProjection(drawn, size)) {}

const glm::mat4& SceneValues::shadowMatrix(bool isParallel) const {
    std::optional<glm::mat4>& matrix = shadowMatrices_[isParallel ? 1 : 0];
    return matrix ? *matrix : matrix.emplace(shadowViewProjection(frame, isParallel));
}

std::vector<float> SceneValues::valueOf(const ValueSource& source, const Parameter& parameter,
                                        const Draw& draw, Size target) const {
    const auto components = static_cast<std::size_t>(componentsOfElement(parameter));
    SourceInputs inputs{.scene = *this,
                        .frame = frame,
                        .draw = draw,
                        .source = source,
                        .target = target,
                        .elements = std::max(parameter.elements, 1)};
    std::vector<float> values;
    for (; inputs.element < inputs.elements; ++inputs.element) {
        if (source.light || source.isOfEachLight) {
            const int number = source.light.value_or(inputs.element);
            const PlacedLight* light = numberedLight(frame, source.lightType, number);
            // A scene with no lights at all has one at the camera.
            inputs.hasLight = light != nullptr || (frame.lights.empty() && number == 0 && !source.lightType);
            inputs.light = light != nullptr  ? *light
                           : inputs.hasLight ? PlacedLight{{}, frame.camera.position}
                                             : darkLight(frame.camera);
            if (frame.shader.fillsLights && !std::exchange(inputs.hasLight, true)) {
                inputs.light = standInLight(frame.camera, source.lightType, number);
            }
        }
        std::vector<float> own = source.row->value(inputs);
        if (source.row->form == Form::Matrix && components == 9) {
            own = {own[0], own[1], own[2], own[4], own[5], own[6], own[8], own[9], own[10]};
        }
        if (source.modulus > 0) {
            own.front() = std::fmod(own.front(), static_cast<float>(source.modulus));
        }
        own.resize(components, 1);
        values.insert(values.end(), own.begin(), own.end());
    }
    return values;
}

}  // namespace shadelab
