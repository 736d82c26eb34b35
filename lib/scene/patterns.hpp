#pragma once

#include <string_view>

#include "scene/height_map.hpp"

// The textures of the built-in scenes, made from formulas. Each tiles, and has colours and heights that
// match.
namespace shadelab {

/// Both throw InputError for an unknown name.
Image patternColors(std::string_view name);
HeightMap patternHeights(std::string_view name);

}  // namespace shadelab
