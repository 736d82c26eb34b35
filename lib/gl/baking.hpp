#pragma once

#include <span>

#include "culling/light_mask.hpp"
#include "gl/draw_state.hpp"

// Each adds a precomputed attribute to the level's vertex array, which must be bound.
namespace shadelab::gl {

/// `reaching` has the lights that reach each vertex of the level's source mesh.
void attachVisibility(DrawLevel& level, std::span<const LightMask> reaching, const LightLayout& lights);

/// Runs the program in use, which is the level's Pass::Bake, over its vertices.
void captureBakedLight(DrawLevel& level);

}  // namespace shadelab::gl
