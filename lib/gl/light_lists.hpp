#pragma once

#include <span>

#include "buffers/lists.hpp"
#include "gl/draw_state.hpp"
#include "gl/textures.hpp"

namespace shadelab::gl {

/// Culls lights in each frame, and gives the shaders each cluster's list as shadergen/templates/lookups.glsl
/// describes it. The first list holds every light.
class LightLists {
public:
    /// Also sets each draw's first list and its runs of visible triangles.
    void update(const Frame& frame, Size size, const Technique& technique, const LightLayout& lights,
                std::span<DrawState> states);

private:
    LightCuller culler_;
    std::vector<ClusterLights> results_;
    std::vector<LightListTexel> texels_;
    ListTexture texture_;
};

}  // namespace shadelab::gl
