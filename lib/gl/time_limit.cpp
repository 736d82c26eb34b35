#include "gl/time_limit.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/size_text.hpp"
#include "core/stopwatch.hpp"
#include "core/warning.hpp"

namespace shadelab::gl {
namespace {

// Windows resets a GPU that is busy with one draw for two seconds. A software renderer only tries the
// patience.
constexpr double kGpuFrameSeconds = 1.5;
constexpr double kSoftwareFrameSeconds = 30;
// Catching up may take as long as this many of the slowest frames that a software renderer is allowed.
constexpr double kCatchUpFrames = 20;

std::string durationText(double seconds) {
    return seconds < 10    ? fmt::format("{:.2g} s", seconds)
           : seconds < 120 ? fmt::format("{:.0f} s", seconds)
                           : fmt::format("{:.0f} minutes", seconds / 60);
}

// The part of a target that covers this much of the middle of the picture.
void scissorTo(Size part, Size picture, Size target) {
    const int width = std::max(part.width * target.width / picture.width, 1);
    const int height = std::max(part.height * target.height / picture.height, 1);
    glEnable(GL_SCISSOR_TEST);
    glScissor((target.width - width) / 8 * 4, (target.height - height) / 8 * 4, width, height);
}

}  // namespace

double frameTimeLimit(const Resources& resources, const RenderSettings& settings) {
    const double usual = resources.hasWatchdog() ? kGpuFrameSeconds : kSoftwareFrameSeconds;
    return settings.maxFrameSeconds > 0 ? settings.maxFrameSeconds : usual;
}

// The real passes are drawn under a scissor that grows from a few pixels to a column, and then widens. The
// estimate takes in fixed costs, so it errs high, and falls as the scissor grows.
void refuseSlowFrames(const FramePlan& plan, double frameLimit,
                      const std::function<void(const PlannedPass&)>& run) {
    const Size size = plan.sizes.front();
    const auto secondsFor = [&](Size part) {
        const Stopwatch watch;
        for (const PlannedPass& pass : plan.passes) {
            scissorTo(part, size, plan.sizes[pass.target]);
            run(pass);
        }
        glDisable(GL_SCISSOR_TEST);
        glFinish();
        return watch.seconds();
    };
    Size part{std::min(size.width, 4), std::min(size.height, 4)};
    secondsFor(part);  // A driver may compile at the first draw.
    while (true) {
        const double share = static_cast<double>(part.area()) / static_cast<double>(size.area());
        const auto isHopeless = [&](double seconds) {
            return seconds > frameLimit / 16 && seconds / share > frameLimit;
        };
        // A second try keeps a passing stall from refusing the shader.
        double seconds = secondsFor(part);
        seconds = isHopeless(seconds) ? std::min(seconds, secondsFor(part)) : seconds;
        const double estimate = seconds / share;
        if (isHopeless(seconds)) {
            const double scale = std::sqrt(0.5 * frameLimit / estimate);
            const Size fitting{std::max(static_cast<int>(size.width * scale), 1),
                               std::max(static_cast<int>(size.height * scale), 1)};
            throw InputError(
                fmt::format("technique \"{}\": a frame of {} would take about {} on this device, "
                            "and the limit is {}; try --size {}, or raise --max-frame-seconds",
                            toString(plan.technique), toString(size), durationText(estimate),
                            durationText(frameLimit), toString(fitting)));
        }
        if (part.height == size.height && estimate <= frameLimit) {
            return;
        }
        part = part.height < size.height ? Size{part.width, std::min(4 * part.height, size.height)}
                                         : Size{std::min(4 * part.width, size.width), part.height};
    }
}

void runEarlierFrames(int first, int wanted, double frameLimit, const Progress& progress,
                      const std::function<void(int)>& run) {
    const int count = wanted - first;
    if (count > limits::kSimulatedFrames) {
        throw InputError(fmt::format(
            "the shader's buffers feed back, so frame {} needs the {} before it, "
            "and the limit is {}; keep --time to {} or less",
            wanted, count, limits::kSimulatedFrames, limits::kSimulatedFrames / kShaderFramesPerSecond));
    }
    const Stopwatch watch;
    bool isAnnounced = false;
    for (int done = 0; done < count; ++done) {
        const double spent = watch.seconds();
        const double estimate = spent * count / std::max(done, 1);
        const double limit = kCatchUpFrames * std::max(frameLimit, kSoftwareFrameSeconds);
        if (spent > 2 && estimate > limit) {
            throw InputError(
                fmt::format("running the shader's buffers through {} frames would take about {}, "
                            "and the limit is {}; try a smaller --size or --time, "
                            "or raise --max-frame-seconds",
                            count, durationText(estimate), durationText(limit)));
        }
        if (spent > 2 && estimate > 10 && !std::exchange(isAnnounced, true)) {
            warn(fmt::format("the shader's buffers run through {} frames first, which takes about {}", count,
                             durationText(estimate)));
        }
        reportProgress(progress, static_cast<double>(done) / count,
                       fmt::format("running buffers: frame {} of {}", first + done, wanted));
        run(first + done);
        glFinish();
    }
}

}  // namespace shadelab::gl
