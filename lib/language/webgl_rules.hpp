#pragma once

#include "language/syntax/emitter.hpp"

// Edits that make desktop GLSL treat preprocessed code as a browser does. All keep the lines.
namespace shadelab::glsl {

/// Starts every variable and out parameter at zero, and ends every function with a return. Returns the
/// statements that zero global arrays and structs, which must run first.
std::string zeroVariables(const Program& program, Emitter& edits);

/// Puts today's names in place of texture2D and the like, and gives prefixedName() to the user's own names
/// that GLSL 3.30 has taken. `isLegacy` is for code from before GLSL 1.30 or ES 3.00.
std::string withFreeNames(std::string_view source, bool isLegacy);
/// Undoes that renaming for one name.
std::string nameAsWritten(std::string_view name);

}  // namespace shadelab::glsl
