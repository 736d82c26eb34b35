#pragma once

#include "scene/environment/light_tree.hpp"

namespace shadelab {

Irradiance irradianceOf(const LightTree& tree);

}  // namespace shadelab
