#include "measure/timing/pipeline_timing.hpp"

namespace shadelab {

std::vector<Frame> animationFrames(const Scene& scene, double startSeconds, bool feedsBack) {
    constexpr int kFrames = 32;
    constexpr double kFramesPerSecond = 16;
    // Buffers that feed back cannot jump in time, so one frame is drawn again and again. The first few are
    // passed over, since shaders spend them on setting up.
    if (feedsBack) {
        return {frameAt(scene, std::max(startSeconds, 8 / kShaderFramesPerSecond))};
    }
    const int count = isAnimated(scene) ? kFrames : 1;
    std::vector<Frame> frames;
    frames.reserve(count);
    for (int index = 0; index < count; ++index) {
        frames.push_back(frameAt(scene, startSeconds + index / kFramesPerSecond));
    }
    return frames;
}

Contender drawing(Pipeline& pipeline, std::span<const Frame> frames) {
    pipeline.catchUp(frames.front(), {});
    return {.run = [&pipeline, frames](int round) { pipeline.draw(frames[round % frames.size()]); },
            .finish = [&pipeline] { pipeline.finish(); },
            .flush = [&pipeline] { pipeline.flush(); },
            .queuesFrames = pipeline.queuesFrames()};
}

RunConditions conditionsOf(const std::string& sceneName, const Renderer& renderer, const Pipeline& pipeline,
                           const Frame& frame, double startSeconds, const PairedRun& run) {
    std::size_t triangles = 0;
    for (const Draw& draw : frame.draws) {
        triangles += draw.mesh->triangleCount();
    }
    return {.scene = sceneName,
            .device = renderer.device(),
            .settings = pipeline.settings(),
            .triangles = triangles,
            .lights = frame.lights.size(),
            .startSeconds = startSeconds,
            .clock = run.clock,
            .rounds = run.rounds,
            .seconds = run.seconds,
            .settled = run.settled,
            .isImageShader = frame.shader.effect != nullptr,
            .interrupted = run.interrupted};
}

}  // namespace shadelab
