#pragma once

#include <span>

#include "culling/light_bounds.hpp"
#include "culling/light_mask.hpp"

namespace shadelab {

/// What one cluster of one draw needs in one frame.
struct ClusterLights {
    /// False when it is outside the frustum, or all back faces that are culled. The masks are then empty.
    bool visible = true;
    LightMask lights;      ///< The lights whose ambient and diffuse terms must be added.
    LightMask highlights;  ///< Those of `lights` whose specular term must be added too.
    LightMask spotEdges;   ///< Those of `lights` whose cutoff may cross the cluster.
};

/// The data that all of a frame's clusters share.
struct CullFrame {
    Technique technique;
    LightTable lights{};
    LightMask allLights;
    Frustum frustum;
    Camera camera;
};

/// Decides which lights matter where, as Technique::cull and Rate::Hybrid ask; with neither, a visible
/// cluster keeps every light. A light that is kept is whole unless dropsHighlights(). At any point, all that
/// is dropped sums to at most Technique::epsilon in each channel. Allocates nothing after the first frame.
class LightCuller {
public:
    void beginFrame(const Frame& frame, Size size, const Technique& technique);

    /// Fills one result for each cluster, which may be any run of those of the draw's mesh. `model` is the
    /// one that lights this draw: the technique's own, or its far model. Threads may call this at once.
    void cull(const Draw& draw, const Model& model, std::span<const Cluster> clusters,
              std::span<ClusterLights> results) const;
    [[nodiscard]] const CullFrame& frame() const { return frame_; }

private:
    CullFrame frame_;
};

}  // namespace shadelab
