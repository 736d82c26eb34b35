#pragma once

#include "rewrite/stage/plan.hpp"

namespace shadelab::stage {

/// Fills in the bodies of both stages, and what they must have declared. `sizeType` is that of the host's
/// uniforms for sizes. The textures must have their names.
void writeCode(const Setup& setup, const Graph& graph, const std::string& sizeType, GeneratedPass& pass);

}  // namespace shadelab::stage
