#pragma once

#include <functional>

#include "language/syntax/tree_edits.hpp"

namespace shadelab::glsl {

/// Parses an assembled vertex or fragment shader, and returns it with the edits that `edit` makes. Its
/// directives come first, as GLSL ES demands. A declaration that does not parse stays as it is.
std::string editedStage(std::string_view stage, const std::function<void(const Program&, TreeEdits&)>& edit);

/// The token of each function's name in a prototype. The tree keeps no nodes for those.
std::vector<std::size_t> prototypeNames(const Program& program);

/// Whether the node calls texture() or one of its kin.
bool isLookup(const Node& node);

}  // namespace shadelab::glsl
