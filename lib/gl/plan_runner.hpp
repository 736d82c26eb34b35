#pragma once

#include <set>

#include "gl/scene_state.hpp"
#include "gl/target.hpp"

namespace shadelab::gl {

/// Runs a FramePlan on the scene's frame, and keeps the targets' history in step with the frames' numbers.
/// Drawing the same frame again gives the same picture, and going back starts again from frame 0.
class PlanRunner {
public:
    /// Compiles the programs, and allocates the targets for the picture's size. Throws InputError if a user's
    /// code does not compile, or the plan needs more than the device has.
    PlanRunner(Resources& resources, FramePlan plan, SceneState& scene, const Picture& picture,
               double frameLimit);

    /// Runs the passes that carry state up to the frame before the scene's. Only the clock goes back for
    /// them, and meshes stay where they are. Throws InputError if that, or one frame of an image shader,
    /// would take too long, and Cancelled.
    void catchUp(const Progress& progress);
    /// Catches up, and moves on to the scene's frame.
    void beginFrame();
    void run(const PlannedPass& pass);

    [[nodiscard]] const FramePlan& plan() const { return plan_; }
    /// As this frame has it. Any target but the picture.
    [[nodiscard]] const Target& target(std::size_t index) const { return targets_[index].front(); }

private:
    void loadImage(const Channel& channel, Resources& resources);
    void bindImage(const Channel& channel) const;
    void bindMaterialInputs(const PlannedPass& pass, std::size_t draw) const;
    void clearHistory();
    void moveTo(double seconds);
    void bindInputs(const PlannedPass& pass) const;
    void draw(const PlannedPass& pass);

    FramePlan plan_;
    SceneState& scene_;
    const Picture& picture_;
    double frameLimit_;
    bool carriesState_;
    bool maybeTooSlow_;
    std::map<const PlannedPass*, const UserSource*>
        undrawn_;  ///< Passes of a user's code that have not run yet.
    std::set<const PlannedPass*> stillsDrawn_;
    int latestFrame_ = -1;  ///< The number of the frame that the targets hold.
    std::optional<FrameUniforms> uniforms_;
    std::vector<std::shared_ptr<Program>> programs_;
    /// For each target, this frame's and then its history. Those of the picture are copies, if it is read at
    /// all.
    std::vector<std::vector<Target>> targets_;
    std::map<const Channel*, Sampler> samplers_;
    std::map<std::tuple<const Image*, bool, Encoding>, Texture> images_;
    VertexArray noVertices_ = VertexArray::create();
};

}  // namespace shadelab::gl
