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

/// How tightly a binary operator binds, from 1. Any other symbol has 0.
int precedenceOf(std::string_view symbol);

/// Nothing if the literal is not an integer of 32 bits.
std::optional<std::uint32_t> integerOf(std::string_view literal);

/// A binary operator as an #if has it: on integers, of which all but 0 are true. Dividing by 0 gives 0.
std::int32_t integerOperation(std::string_view symbol, std::int32_t left, std::int32_t right);

}  // namespace shadelab::glsl
