#pragma once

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
};

/// Reads a value as a technique spells it: 0.5, true or 1:0:0. Throws InputError.
std::vector<float> parseArgument(const Parameter& parameter, std::string_view text);

struct ShaderVariable {
    std::string name;
    std::string type;
};

struct DeclaredUniforms {
    std::vector<Parameter> parameters;  ///< Each with its `uniform` as the code has it.
    std::vector<ShaderVariable> samplers;
    /// The first of those that the lab cannot set, as a message. They are left as they are.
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
