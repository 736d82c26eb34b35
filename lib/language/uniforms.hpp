#pragma once

#include "language/source.hpp"

namespace shadelab {

/// A uniform that a technique can set.
struct Parameter {
    enum class Type { Float, Int, Bool, Vec2, Vec3, Vec4, Color };

    std::string name;
    Type type = Type::Float;
    std::vector<float> initial;  ///< One value for each component.
    bool hasRange = false;
    float min = 0;
    float max = 1;
    std::string help;
    std::string uniform = name;  ///< Its name in the assembled shader.
    bool hasInitializer = false;
};

/// Reads a value as a technique spells it: 0.5, true or 1:0:0. Throws InputError.
std::vector<float> parseArgument(const Parameter& parameter, std::string_view text);

/// What becomes of a uniform that the lab cannot set.
enum class OtherUniforms { Refused, Kept };

/// Reads the uniforms of a model as parameters, and removes their initializers, which GLSL ES forbids.
/// Lines stay where they are. Throws InputError for a uniform that is refused.
std::vector<Parameter> takeParameters(UserSource& source, OtherUniforms others = OtherUniforms::Refused);

}  // namespace shadelab
