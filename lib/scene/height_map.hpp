#pragma once

#include <cstdint>
#include <vector>

#include "core/image.hpp"
#include "scene/material.hpp"

namespace shadelab {

/// Top row first; 65535 is highest.
struct HeightMap {
    Size size;
    std::vector<std::uint16_t> heights;
};

constexpr float kDefaultHeightScale = 0.05F;

/// A +Y normal map. `scale` is the height of white above black, as a share of the map's width.
Image normalMapFrom(const HeightMap& map, float scale, Wrap wrapU = Wrap::Repeat, Wrap wrapV = Wrap::Repeat);

}  // namespace shadelab
