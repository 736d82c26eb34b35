#pragma once

#include "technique/technique.hpp"

// A technique's define.NAME=VALUE, written into the user's own text.
namespace shadelab {

/// Puts lines at the start of a shader, but after any #version.
std::string afterVersion(std::string text, std::string_view lines);

/// For a text that is a whole shader.
std::string withDefines(std::string text, const Technique& technique);

/// For the common text and the fragment stage of each pass.
void writeDefines(const Technique& technique, Effect& effect);

}  // namespace shadelab
