#pragma once

#include <functional>

#include "scene/shader_node.hpp"

namespace shadelab {

/// A part of `values` with which a candidate still fails, and of which none can be left out. It is empty if
/// the candidate fails with none of them. `fails` must be true of the whole.
UniformValues fewestFailingValues(UniformValues values,
                                  const std::function<bool(const UniformValues&)>& fails);

}  // namespace shadelab
