#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "language/source.hpp"

namespace shadelab {

/// A uniform that a technique can set.
struct Parameter {
    /// Of each component. A colour is three floats.
    enum class Type { Float, Int, Bool, Color };

    std::string name;
    Type type = Type::Float;
    std::vector<float> initial;  ///< Each component: a matrix by columns, an array by elements.
    bool hasRange = false;
    float min = 0;
    float max = 1;
    std::string help;
    std::string uniform = name;  ///< Its name in the assembled shader.
    bool hasInitializer = false;
    int elements = 0;    ///< 0 unless it is an array.
    std::string source;  ///< For a whole shader, what of the scene it is bound to: "@camera.position".
    float step = 0;  ///< If it is above 0, a host offers only values that are so far apart, from `min` on.

    /// The nearest value that a host could give.
    [[nodiscard]] float nearestValue(float value) const {
        return type == Type::Int || type == Type::Bool ? std::round(value)
               : step > 0 ? std::min(min + step * std::round((value - min) / step), max)
                          : value;
    }
};

/// Reads a value as a technique spells it: 0.5, true or 1:0:0. Throws InputError.
std::vector<float> parseArgument(const Parameter& parameter, std::string_view text);

struct ShaderVariable {
    std::string name;
    std::string type;
    std::optional<int> location;
};

/// "lights" of "lights[0].color".
inline std::string_view rootOfUniform(std::string_view name) {
    return name.substr(0, name.find_first_of(".["));
}

struct DeclaredUniforms {
    /// Each with its `uniform` as the code has it. A struct gives one for each member, as "lights[0].color".
    std::vector<Parameter> parameters;
    std::vector<ShaderVariable> samplers;  ///< Likewise, and one for each element of an array.
    /// The first that a reflectance model may not have, as a message. What the lab cannot set is left as it
    /// is.
    std::string unsettable;
};

namespace glsl {
struct Program;
class Emitter;
}  // namespace glsl

/// Reads the uniforms of the program that was parsed from `source`, and removes the initializers of its
/// parameters, which GLSL ES forbids.
DeclaredUniforms takeUniforms(const UserSource& source, const glsl::Program& program, glsl::Emitter& edits);

}  // namespace shadelab
