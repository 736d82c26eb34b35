#pragma once

#include "gl/plan_runner.hpp"

namespace shadelab::gl {

/// Draws the frames of an image shader, and keeps its buffers in step with their numbers. Drawing the same
/// frame again gives the same picture, and going back starts again from frame 0.
class ImageFrames {
public:
    /// Tries the shader on a few pixels first. Throws InputError if a frame would take too long.
    ImageFrames(Resources& resources, const Frame& frame, const Technique& technique,
                const RenderSettings& settings, const ImageTarget& picture);

    /// Runs the buffers up to the frame before. Throws InputError if that is too far, and Cancelled.
    void catchUp(const Frame& frame, const Technique& technique, const ImageTarget& picture,
                 const Progress& progress);
    /// With `counts`, also counts the pixels at which the user's code ran.
    void draw(const Frame& frame, const Technique& technique, const ImageTarget& picture, FrameCounts* counts,
              std::size_t passes);

    /// Repeats a part of the frame that was drawn last.
    void runPassesInto(std::size_t target, const Frame& frame, const Technique& technique,
                       const ImageTarget& picture);

    [[nodiscard]] const PlanRunner& runner() const { return runner_; }

private:
    /// Moves the buffers on if this moment is in another frame, and returns its uniforms.
    std::vector<PassUniform> beginFrame(const Frame& frame, const Technique& technique, double seconds);
    void runPass(const PlannedPass& pass, const ImageTarget& picture, std::span<const PassUniform> uniforms,
                 float threshold) const;
    void refuseIfSlow(const Frame& frame, const Technique& technique, const ImageTarget& picture) const;

    PlanRunner runner_;
    double maxFrameSeconds_;
    bool carriesState_ = false;
    int latestFrame_ = -1;  ///< The number of the frame that the buffers hold.
};

}  // namespace shadelab::gl
