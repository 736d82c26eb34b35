#pragma once

#include "language/syntax/tree.hpp"

namespace shadelab::glsl {

/// The overloads of one of GLSL's own functions. Of a texture look-up, only the one that takes these
/// arguments.
std::vector<const Function*> builtInFunctions(std::string_view name, const std::vector<Type>& arguments);

/// GLSL that declares the variables which every fragment shader has.
extern const char* const kBuiltInVariables;

/// The components of a constant expression whose children are known. Null if they cannot be worked out.
std::shared_ptr<const std::vector<double>> constantValueOf(const Node& node);

}  // namespace shadelab::glsl
