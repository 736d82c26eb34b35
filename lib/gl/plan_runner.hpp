#pragma once

#include <set>

#include "gl/scene_state.hpp"
#include "gl/target.hpp"

namespace shadelab::gl {

/// Is told of each draw of a pass: once its program is in use, and once it is made. Both may be empty.
struct DrawObserver {
    std::function<void(std::size_t draw, std::size_t program)> before;
    std::function<void(std::size_t draw)> after;
    bool skipsScreen =
        false;  ///< A screen pass is set up and not drawn, so the driver need not finish compiling it.
};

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
    /// The same, for a frame whose last pass will not be drawn, and so cannot take too long.
    void beginFrameWithoutLastPass();
    void run(const PlannedPass& pass, const DrawObserver& observer = {});
    /// Draws a pass into the bound target, with the blending and the masks of `state`, and with these in
    /// place of the plan's programs.
    using Programs = std::span<const std::shared_ptr<Program>>;
    void drawWith(const PlannedPass& pass, const PlannedPass& state, Programs programs,
                  const DrawObserver& observer);

    [[nodiscard]] const FramePlan& plan() const { return plan_; }
    /// As this frame has it. Any target but the picture.
    [[nodiscard]] const Target& target(std::size_t index) const { return targets_[index].front(); }
    [[nodiscard]] const Target& drawnTarget(const PlannedPass& pass) const {
        return plan_.isPicture(pass.target) ? picture_.target() : target(pass.target);
    }

private:
    void loadImage(const Channel& channel, Resources& resources);
    void bindImage(const Channel& channel) const;
    void bindMaterialInputs(const PlannedPass& pass, std::size_t draw) const;
    void clearHistory();
    void moveTo(double seconds);
    void bindInputs(const PlannedPass& pass, Programs programs) const;
    void draw(const PlannedPass& pass, Programs programs, const DrawObserver& observer);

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
