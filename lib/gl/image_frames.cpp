#include "gl/image_frames.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/size_text.hpp"
#include "core/stopwatch.hpp"
#include "core/warning.hpp"
#include "shadergen/shader_uniforms.hpp"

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

ImageFrames::ImageFrames(Resources& resources, const Frame& frame, const Technique& technique,
                         const RenderSettings& settings, const ImageTarget& picture)
    : runner_(resources, planFrame(frame, technique, {.size = settings.size, .view = settings.view})),
      maxFrameSeconds_(settings.maxFrameSeconds > 0 ? settings.maxFrameSeconds
                       : resources.hasWatchdog()    ? kGpuFrameSeconds
                                                    : kSoftwareFrameSeconds) {
    for (const PlannedPass& pass : runner_.plan().passes) {
        carriesState_ = carriesState_ || pass.carriesState;
    }
    refuseIfSlow(frame, technique, picture);
    runner_.resetTargets();
}

void ImageFrames::runPass(const PlannedPass& pass, const ImageTarget& picture,
                          std::span<const PassUniform> uniforms, float threshold) const {
    runner_.run(pass, picture, {0, 0, 0, 1}, [&] {
        Program& program = runner_.program(pass.programs.front().value_or(0));
        if (pass.samples == PlannedPass::Samples::None) {
            program.set("shadelab_threshold", threshold);
        } else {
            program.set(uniforms);
        }
    });
}

// The real passes are drawn under a scissor that grows from a few pixels to a column, and then widens. The
// estimate takes in fixed costs, so it errs high, and falls as the scissor grows.
void ImageFrames::refuseIfSlow(const Frame& frame, const Technique& technique,
                               const ImageTarget& picture) const {
    const FramePlan& plan = runner_.plan();
    const Size size = plan.targets.front().size;
    const std::vector<PassUniform> uniforms = shaderUniforms(plan, frame, technique, frame.seconds);
    const auto secondsFor = [&](Size part) {
        const Stopwatch watch;
        for (const PlannedPass& pass : plan.passes) {
            scissorTo(part, size, plan.targets[pass.target].size);
            runPass(pass, picture, uniforms, technique.threshold);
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
            return seconds > maxFrameSeconds_ / 16 && seconds / share > maxFrameSeconds_;
        };
        // A second try keeps a passing stall from refusing the shader.
        double seconds = secondsFor(part);
        seconds = isHopeless(seconds) ? std::min(seconds, secondsFor(part)) : seconds;
        const double estimate = seconds / share;
        if (isHopeless(seconds)) {
            const double scale = std::sqrt(0.5 * maxFrameSeconds_ / estimate);
            const Size fitting{std::max(static_cast<int>(size.width * scale), 1),
                               std::max(static_cast<int>(size.height * scale), 1)};
            throw InputError(
                fmt::format("technique \"{}\": a frame of {} would take about {} on this device, "
                            "and the limit is {}; try --size {}, or raise --max-frame-seconds",
                            toString(technique), toString(size), durationText(estimate),
                            durationText(maxFrameSeconds_), toString(fitting)));
        }
        if (part.height == size.height && estimate <= maxFrameSeconds_) {
            return;
        }
        part = part.height < size.height ? Size{part.width, std::min(4 * part.height, size.height)}
                                         : Size{std::min(4 * part.width, size.width), part.height};
    }
}

std::vector<PassUniform> ImageFrames::beginFrame(const Frame& frame, const Technique& technique,
                                                 double seconds) {
    const int number = shaderFrameNumber(seconds);
    if (std::exchange(latestFrame_, number) != number) {
        runner_.swapTargets();
    }
    return shaderUniforms(runner_.plan(), frame, technique, seconds);
}

void ImageFrames::runPassesInto(std::size_t target, const Frame& frame, const Technique& technique,
                                const ImageTarget& picture) {
    const std::vector<PassUniform> uniforms = beginFrame(frame, technique, frame.seconds);
    for (const PlannedPass& pass : runner_.plan().passes) {
        if (pass.target == target) {
            runPass(pass, picture, uniforms, technique.threshold);
        }
    }
}

void ImageFrames::catchUp(const Frame& frame, const Technique& technique, const ImageTarget& picture,
                          const Progress& progress) {
    const int wanted = shaderFrameNumber(frame.seconds);
    if (wanted < latestFrame_ && carriesState_) {
        runner_.resetTargets();
        latestFrame_ = -1;
    }
    const int count = carriesState_ ? wanted - 1 - latestFrame_ : 0;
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
        const double limit = kCatchUpFrames * std::max(maxFrameSeconds_, kSoftwareFrameSeconds);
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
                       fmt::format("running buffers: frame {} of {}", latestFrame_ + 1, wanted));
        const std::vector<PassUniform> uniforms =
            beginFrame(frame, technique, (latestFrame_ + 1) / kShaderFramesPerSecond);
        for (const PlannedPass& pass : runner_.plan().passes) {
            if (pass.carriesState) {
                runPass(pass, picture, uniforms, technique.threshold);
            }
        }
        glFinish();
    }
}

void ImageFrames::draw(const Frame& frame, const Technique& technique, const ImageTarget& picture,
                       FrameCounts* counts, std::size_t passes) {
    catchUp(frame, technique, picture, {});
    const std::vector<PassUniform> uniforms = beginFrame(frame, technique, frame.seconds);
    for (const PlannedPass& pass : runner_.firstPasses(passes)) {
        if (counts == nullptr || pass.samples == PlannedPass::Samples::None) {
            runPass(pass, picture, uniforms, technique.threshold);
            continue;
        }
        const Query query = Query::create();
        glBeginQuery(GL_SAMPLES_PASSED, query.name());
        runPass(pass, picture, uniforms, technique.threshold);
        glEndQuery(GL_SAMPLES_PASSED);
        GLuint64 samples = 0;
        glGetQueryObjectui64v(query.name(), GL_QUERY_RESULT, &samples);
        samples /= pass.target == 0 ? picture.samples() : 1;
        counts->litSamples += samples;
        if (pass.drawsImageTab) {
            (pass.samples == PlannedPass::Samples::Regular ? counts->regularPixels
                                                           : counts->adaptivePixels) += samples;
        }
    }
    if (counts != nullptr) {
        // Lattices reach a little past the picture's edges.
        counts->coveredPixels = runner_.plan().targets.front().size.area();
        counts->regularPixels = std::min(counts->regularPixels, counts->coveredPixels);
        counts->adaptivePixels =
            std::min(counts->adaptivePixels, counts->coveredPixels - counts->regularPixels);
        counts->interpolatedPixels = counts->coveredPixels - counts->regularPixels - counts->adaptivePixels;
    }
}

}  // namespace shadelab::gl
