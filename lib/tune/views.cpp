#include "tune/views.hpp"

#include <cmath>

#include "tune/tune.hpp"

namespace shadelab {
namespace {

/// The swing is small, so that a camera indoors stays there. Steps of the golden angle never repeat.
Camera swungCamera(Camera camera, double view, float closer) {
    constexpr float kGoldenAngle = 2.39996F;
    constexpr float kSideways = 0.35F;
    constexpr float kUpward = 0.12F;
    const glm::vec3 back = camera.position - camera.target;
    const glm::vec3 side = glm::cross(camera.up, back);
    if (glm::length(side) > 0) {
        const glm::vec3 right = glm::normalize(side);
        const glm::vec3 away = glm::normalize(back);
        const float angle = kGoldenAngle * static_cast<float>(view);
        const glm::vec3 swung =
            away + kSideways * std::cos(angle) * right + kUpward * std::sin(angle) * glm::cross(away, right);
        camera.position = camera.target + closer * glm::length(back) * glm::normalize(swung);
    }
    return camera;
}

constexpr double kFramesPerSecond = 60;
constexpr int kScreeningViews = 6;

// Unseen views lie between the seen ones, and are nearer, where errors cover more pixels.
Frame unseenFrame(const Scene& scene, Moments moments, int view, int framesLater,
                  const VariedInputs& inputs) {
    constexpr double kDriftPerFrame = 0.002;
    const double place = 2 * view + 0.5;
    Frame frame = frameAt(
        scene, moments.start + place * moments.apart + framesLater / kFramesPerSecond,
        swungCamera(scene.camera, place + kDriftPerFrame * framesLater, view % 2 == 0 ? 0.88F : 0.75F));
    inputs.applyTo(frame, kFirstUnseenView + view);
    return frame;
}

}  // namespace

Moments momentsFor(const Scene& scene, const Technique& technique, const TuneOptions& options) {
    if (feedsBack(technique, scene)) {
        return {options.startSeconds, 4 / kShaderFramesPerSecond, false};
    }
    Moments moments{options.startSeconds, effectOf(scene) != nullptr ? 4.3 : Moments().apart};
    if (const auto span = options.ranges.find(kTimeRange); span != options.ranges.end()) {
        // The last of the screening views is this many steps on.
        const int steps = std::max(2 * kScreeningViews, 2 * options.views);
        moments.start = std::clamp(moments.start, span->second.low, span->second.high);
        moments.apart = std::min(moments.apart, (span->second.high - moments.start) / steps);
    }
    return moments;
}

std::vector<Frame> screeningViews(const Scene& scene, Moments moments, const VariedInputs& inputs) {
    std::vector<Frame> views = tuningViews(scene, {moments.start, 2 * moments.apart},
                                           moments.mayGoBack ? kScreeningViews : 3, inputs);
    // Many shaders fade in, so the scene's own moment would be a poor first test.
    std::rotate(views.begin(), views.begin() + 1, views.end());
    views.resize(views.size() - (moments.mayGoBack ? 0 : 1));
    return views;
}

Frame swungFrame(const Scene& scene, double seconds, int view) {
    return frameAt(scene, seconds, swungCamera(scene.camera, view, view % 2 == 0 ? 0.8F : 0.95F));
}

std::vector<Frame> tuningViews(const Scene& scene, Moments moments, int count, const VariedInputs& inputs) {
    std::vector<Frame> views{frameAt(scene, moments.start)};
    for (int view = 1; view < count; ++view) {
        views.push_back(swungFrame(scene, moments.start + view * moments.apart, view));
        inputs.applyTo(views.back(), view);
    }
    return views;
}

std::vector<Frame> unseenViews(const Scene& scene, Moments moments, int count, const VariedInputs& inputs) {
    std::vector<Frame> views;
    views.reserve(count);
    for (int view = 0; view < count; ++view) {
        views.push_back(unseenFrame(scene, moments, view, 0, inputs));
    }
    return views;
}

std::vector<Frame> followingFrames(const Scene& scene, Moments moments, int unseenCount, int count,
                                   const VariedInputs& inputs) {
    std::vector<Frame> frames;
    for (int later = 1; later <= count; ++later) {
        frames.push_back(unseenFrame(scene, moments, unseenCount - 1, later, inputs));
    }
    return frames;
}

}  // namespace shadelab
