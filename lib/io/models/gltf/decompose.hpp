#pragma once

#include <glm/mat4x4.hpp>

#include "scene/scene.hpp"

namespace shadelab {

/// `content`, which has no transform yet, under an affine matrix. That may mirror or flatten. A shear takes
/// a second node, since one can only scale along its own axes.
Node transformedBy(Node content, const glm::dmat4& matrix);

}  // namespace shadelab
