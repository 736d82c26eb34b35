#pragma once

#include "core/stopwatch.hpp"
#include "render/renderer.hpp"
#include "technique/user_code.hpp"

namespace shadelab {

/// Frames with fewer pixels, which stand for the real ones. An image shader of one tab is drawn as a mosaic
/// of tiles at its true resolution, and anything else at a smaller size.
struct FrameSample {
    RenderSettings settings;
    std::vector<Frame> frames;
    double share = 1;    ///< Of the real frames' pixels.
    double wholeMs = 0;  ///< From sampleTaking(): about how long a real frame takes.
};

/// About this share of the frames' pixels. Each frame's tiles, which have sides of `tile`, lie elsewhere.
FrameSample sampleOf(const UserCode& code, std::span<const Frame> frames, const RenderSettings& settings,
                     double share, int tile);

/// A sample whose frames take about this long, or the frames themselves if they are no slower.
FrameSample sampleTaking(Renderer& renderer, const UserCode& code, std::span<const Frame> frames,
                         const RenderSettings& settings, double milliseconds,
                         const WallTime& now = steadyMilliseconds);

/// A pipeline that has drawn the first of the sample's frames, and so has compiled all that it needs.
std::unique_ptr<Pipeline> readyPipeline(Renderer& renderer, const Technique& technique,
                                        const FrameSample& sample);

/// The technique's own code. If that cannot be parsed, any error of the driver's is thrown first, since it
/// explains a mistake best.
UserCode checkedUserCode(Renderer& renderer, const Technique& technique, Frame frame,
                         UserCode::Stages stages = UserCode::Stages::Both);

}  // namespace shadelab
