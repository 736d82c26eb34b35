#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <span>

#include "gl/resources.hpp"
#include "gl/target.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab::gl {

constexpr std::size_t kAllPasses = std::numeric_limits<std::size_t>::max();

/// A FramePlan with its programs compiled and its targets allocated.
class PlanRunner {
public:
    /// Throws InputError if a user's code does not compile, or the plan needs more than the device has.
    PlanRunner(Resources& resources, FramePlan plan);

    /// Sets up a pass of the plan and calls `supply`, which draws the pass's meshes or, for a screen pass,
    /// only sets the uniforms that change from frame to frame.
    void run(const PlannedPass& pass, const ImageTarget& picture, const glm::vec4& background,
             const std::function<void()>& supply) const;

    /// Makes this frame's targets the previous ones, where both are kept.
    void swapTargets();
    /// Puts those back to zero, as before the first frame.
    void resetTargets();

    [[nodiscard]] const FramePlan& plan() const { return plan_; }
    [[nodiscard]] std::span<const PlannedPass> firstPasses(std::size_t count) const {
        return std::span(plan_.passes).first(std::min(count, plan_.passes.size()));
    }
    [[nodiscard]] Program& program(std::size_t index) const { return *programs_[index]; }
    /// Any target but a picture.
    [[nodiscard]] const TextureTarget& target(std::size_t index) const { return *targets_[index]; }

private:
    void bindInputs(const PlannedPass& pass) const;

    FramePlan plan_;
    std::vector<std::shared_ptr<Program>> programs_;
    std::vector<std::unique_ptr<TextureTarget>> targets_;
    std::vector<std::unique_ptr<TextureTarget>> previous_;
    std::map<const PassInput*, Sampler> samplers_;
    std::map<std::tuple<const Image*, bool, Encoding>, Texture> images_;
    VertexArray noVertices_ = VertexArray::create();
};

}  // namespace shadelab::gl
