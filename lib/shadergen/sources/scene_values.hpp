#pragma once

#include <optional>
#include <span>

#include "language/uniforms.hpp"
#include "scene/frame.hpp"

// The numbers of a scene that a uniform can be bound to, as in mvp=@matrix.model_view_projection.
namespace shadelab {

struct SourceInputs;

struct ValueRow {
    /// A Triple fits a vec4 too, whose w is 1, and a Matrix fits a mat3 or a mat4.
    enum class Form { Scalar, Pair, Triple, Quad, Matrix, Triples };

    std::string_view name;  ///< Without the @, and for a light without "light0.".
    Form form;
    std::string_view help;
    std::vector<float> (*value)(const SourceInputs& inputs);
};

std::span<const ValueRow> sceneValueRows();
std::span<const ValueRow> lightValueRows();

struct ValueSource {
    const ValueRow* row = nullptr;
    std::optional<LightType> lightType;  ///< If only lights of one type are counted.
    std::optional<int> light;            ///< Its number among those.
    bool isOfEachLight = false;          ///< Element i of an array takes light i.
    int mostLights =
        std::numeric_limits<int>::max();  ///< A count of lights stops at what the shader can hold.
    int modulus = 0;                      ///< N of "@frame%N".

    [[nodiscard]] bool fits(const Parameter& parameter) const;
    /// "a vec3 or a vec4"
    [[nodiscard]] std::string_view typesThatFit() const;
};

/// The name starts with @.
std::optional<ValueSource> findValueSource(std::string_view name);

/// Null if the source is of a light that the frame lacks, which is then dark.
const PlacedLight* lightOf(const ValueSource& source, const Frame& frame);

/// The sources in one frame.
class SceneValues {
public:
    /// `seconds` may be earlier than the frame's own.
    SceneValues(const Frame& frame, Size picture, double seconds);

    /// As many numbers as the parameter takes, for a pass that draws into a target of this size.
    [[nodiscard]] std::vector<float> valueOf(const ValueSource& source, const Parameter& parameter,
                                             const Draw& draw, Size target) const;
    /// From the world to the clip space of the shadow map.
    [[nodiscard]] const glm::mat4& shadowMatrix(bool isParallel = false) const;

    const Frame& frame;
    double seconds;
    Size picture;
    glm::mat4 view;
    glm::mat4 clipFromWorld;

private:
    mutable std::array<std::optional<glm::mat4>, 2> shadowMatrices_;
};

}  // namespace shadelab
