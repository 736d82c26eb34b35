#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace shadelab {

/// power=table: eight-bit t^shininess at t = i / (entries - 1).
std::vector<std::uint8_t> powerTableRow(float shininess, int entries);
/// One such row after another.
std::vector<std::uint8_t> powerTable(std::span<const float> shininesses, int entries);

/// One face of a normalization cube map: the unit vector through each texel's centre as RGB, packed from
/// [-1, 1] into [0, maxLevel]. Faces and rows are in OpenGL's order: +X, -X, +Y, -Y, +Z, -Z.
std::vector<std::uint16_t> normalCubeFace(int face, int side, int maxLevel);

}  // namespace shadelab
