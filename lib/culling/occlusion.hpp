#pragma once

#include <span>
#include <vector>

#include "culling/bvh.hpp"
#include "culling/light_mask.hpp"
#include "scene/frame.hpp"

namespace shadelab {

/// bake=occlusion: the draws of a frame that do not move, as casters of shadows.
class Occluders {
public:
    explicit Occluders(const Frame& frame);

    /// For each vertex of `mesh` (the draw's, or its copy with tangents), the lights that reach it.
    /// Lights that move reach everything, and everything reaches a draw that moves. A light that does not
    /// reach a vertex still adds its ambient term.
    [[nodiscard]] std::vector<LightMask> visibility(const Draw& draw, const Mesh& mesh,
                                                    std::span<const PlacedLight> lights) const;

private:
    Bvh bvh_;
};

}  // namespace shadelab
