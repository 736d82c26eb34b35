#pragma once

#include <functional>

#include "language/syntax/emitter.hpp"

namespace shadelab::glsl {

/// Parses an assembled vertex or fragment shader, and returns it with the edits that `edit` makes. Its
/// directives come first, as GLSL ES demands. A declaration that does not parse stays as it is.
std::string editedStage(std::string_view stage, const std::function<void(const Program&, Emitter&)>& edit);

/// The token of each function's name in a prototype. The tree keeps no nodes for those.
std::vector<std::size_t> prototypeNames(const Program& program);

}  // namespace shadelab::glsl
