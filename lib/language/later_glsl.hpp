#pragma once

#include "language/syntax/emitter.hpp"

// What GLSL has from version 4.00 on, in code that is to run where only 3.30 or ES 3.00 may be.
namespace shadelab::glsl {

/// Writes each initializer in braces as a constructor. It keeps the lines.
void lowerInitializerLists(const Program& program, Emitter& edits);

/// Whether the code has an array of arrays, or calls a function that GLSL 3.30 lacks.
bool needsLaterGlsl(const Program& program);

}  // namespace shadelab::glsl
