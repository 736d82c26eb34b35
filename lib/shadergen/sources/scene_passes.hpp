#pragma once

#include "shadergen/frame_plan.hpp"

namespace shadelab {

/// Resolves the samplers that read a scene, and adds the passes that only they need: the shadow map, the
/// surfaces' positions and normals, and other forms of a picture.
class ScenePasses {
public:
    ScenePasses(FramePlan& plan, const Frame& frame) : plan_(plan), frame_(frame) {}

    /// The scene's picture, and then that of each post-process so far.
    std::vector<std::size_t> pictures;
    bool isSceneLinear = false;             ///< The first of those is still to be encoded.
    std::optional<std::size_t> meshTarget;  ///< Where the meshes have been drawn, once they have.

    /// For the pass that is added next. With `flips`, the top row is at v = 0.
    PassInput inputFor(const BoundSampler& sampler, bool flips);

    /// Puts the passes over the meshes at the start of the plan.
    void finish();

private:
    PassInput ofChain(PassInput input, const std::string& source);
    PassInput ofSurfaces(PassInput input, const std::string& source);
    PassInput ofImages(PassInput input, const std::string& source);
    std::size_t addTarget(PlannedTarget target);
    std::size_t addCopy(const PassInput& input, bool encodes);
    void addMeshPass(PlannedPass pass, const char* name, const char* clipFromObject);

    FramePlan& plan_;
    const Frame& frame_;
    std::optional<std::size_t> encoded_;
    std::map<std::string, std::size_t> shadowTargets_;  ///< By source.
    std::optional<std::size_t> surfaceTarget_;
    std::vector<std::string> surfaceLayers_;                      ///< The source in each.
    std::map<std::pair<std::size_t, int>, std::size_t> flipped_;  ///< By target and layer.
};

/// A channel of the scene, with its usual filter and wrap if it is a picture of the screen's size.
Channel withScreenSampling(Channel channel);

}  // namespace shadelab
