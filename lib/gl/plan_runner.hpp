#pragma once

#include <functional>

#include "gl/resources.hpp"
#include "gl/target.hpp"
#include "shadergen/frame_plan.hpp"

namespace shadelab::gl {

/// A FramePlan with its programs compiled and its targets allocated.
class PlanRunner {
public:
    /// Throws InputError if a user's code does not compile, or the plan needs more than the device has.
    PlanRunner(Resources& resources, FramePlan plan);

    /// Sets up each pass in turn and calls `supply`, which draws the pass's meshes or, for a screen pass,
    /// only sets the uniforms that change from frame to frame.
    void run(const ImageTarget& picture, const glm::vec3& background,
             const std::function<void(const PlannedPass&)>& supply) const;

    [[nodiscard]] const FramePlan& plan() const { return plan_; }
    [[nodiscard]] Program& program(std::size_t index) const { return *programs_[index]; }
    /// Any target but a picture.
    [[nodiscard]] const FloatTarget& target(std::size_t index) const { return *targets_[index]; }

private:
    void bindInputs(const PlannedPass& pass) const;

    FramePlan plan_;
    std::vector<std::shared_ptr<Program>> programs_;
    std::vector<std::unique_ptr<FloatTarget>> targets_;
    VertexArray noVertices_ = VertexArray::create();
};

}  // namespace shadelab::gl
