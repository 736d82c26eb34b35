#pragma once

#include <glm/vec2.hpp>
#include <string_view>

#include "scene/height_map.hpp"

// The textures of the built-in scenes, made from formulas. Each tiles, and has colours and heights that
// match.
namespace shadelab {

/// From 0 to 1, and the same on every platform.
float cellRandom(int x, int y, int seed);
/// Smooth, from -0.5 to 0.5, with `cells` swells across the pattern.
float tilingNoise(glm::vec2 uv, int cells);

std::vector<std::string> patternNames();
/// Both throw InputError for an unknown name.
Image patternColors(std::string_view name);
HeightMap patternHeights(std::string_view name);

}  // namespace shadelab
