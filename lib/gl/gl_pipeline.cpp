#include "gl/gl_pipeline.hpp"

#include <fmt/core.h>

#include "core/warning.hpp"
#include "gl/state_guard.hpp"
#include "render/checks.hpp"

namespace shadelab::gl {
namespace {

// Pass::Count writes one more than the pixel's class, the lights and the highlights kept, and lit fragments.
FrameCounts tally(const std::vector<glm::vec4>& pixels) {
    FrameCounts counts;
    const std::array<std::uint64_t*, 4> classes = {&counts.interpolatedPixels, &counts.regularPixels,
                                                   &counts.adaptivePixels, &counts.edgePixels};
    for (const glm::vec4& pixel : pixels) {
        if (pixel.r > 0) {
            ++counts.coveredPixels;
            ++*classes.at(static_cast<std::size_t>(pixel.r) - 1);
            counts.lightsKept += static_cast<std::uint64_t>(pixel.g);
            counts.highlightsKept += static_cast<std::uint64_t>(pixel.b);
            counts.litSamples += static_cast<std::uint64_t>(pixel.a);
        }
    }
    return counts;
}

// A tab's record is in the second layer of its target, and the picture is the first target.
std::size_t targetOfTab(const FramePlan& plan, std::size_t tab) {
    return (tab + 1) % plan.targets.size();
}

std::vector<glm::vec4> readFromTop(const TextureTarget& target, int layer) {
    const std::vector<glm::vec4> texels = target.read(layer);
    std::vector<glm::vec4> flipped;
    flipped.reserve(texels.size());
    for (auto row = texels.end(); row != texels.begin(); row -= target.size().width) {
        flipped.insert(flipped.end(), row - target.size().width, row);
    }
    return flipped;
}

void scissorToQuadOf(glm::ivec2 pixel) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(pixel.x & ~1, pixel.y & ~1, 2, 2);
}

}  // namespace

GlPipeline::GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings)
    : resources_(resources),
      settings_(settings),
      scene_(resources, technique, settings),
      target_(settings.size, settings.msaa, showsLight(settings.view) ? Encoding::Srgb : Encoding::Linear) {
    if (target_.samples() != settings_.msaa) {
        warn(fmt::format("this device has no {}x MSAA; using {}x", settings_.msaa, target_.samples()));
        settings_.msaa = target_.samples();
    }
    if (technique.precision == Precision::Mediump) {
        warn("desktop OpenGL draws precision=mediump at full precision; bench --web judges it on a phone");
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void GlPipeline::begin(const Frame& frame) {
    checkDrawable(scene_.technique(), frame);
    if (frame.shader.effect != plannedShader_.effect || frame.shader.channels != plannedShader_.channels) {
        plannedShader_ = frame.shader;
        imageFrames_.reset();
        picturePlan_.reset();
    }
    // A user's whole shader does its own encoding.
    const bool encodes =
        showsLight(settings_.view) && !frame.shader.effect && !scene_.technique().model->is<WholeShader>();
    const Encoding encoding = encodes ? frame.encoding : Encoding::Linear;
    if (std::exchange(flushed_, false)) {
        if (!otherTarget_) {
            otherTarget_.emplace(settings_.size, settings_.msaa, encoding);
        }
        std::swap(target_, *otherTarget_);
    }
    if (target_.encoding() != encoding) {
        target_ = ImageTarget(settings_.size, settings_.msaa, encoding);
    }
}

const PlanRunner& GlPipeline::drawMeshes(const Frame& frame, bool counts, std::optional<glm::ivec2> pixel,
                                         std::size_t passes) {
    const StateGuard guard;
    begin(frame);
    scene_.update(frame);
    if (std::exchange(plannedRevision_, scene_.revision()) != scene_.revision()) {
        picturePlan_.reset();
        countingPlan_.reset();
    }
    std::unique_ptr<PlanRunner>& runner = counts ? countingPlan_ : picturePlan_;
    if (!runner) {
        runner = std::make_unique<PlanRunner>(
            resources_, planFrame(frame, scene_.technique(),
                                  {.size = settings_.size, .view = settings_.view, .counts = counts}));
    }
    glm::vec3 background = showsLight(settings_.view) ? frame.background : glm::vec3(0);
    if (frame.encoding != target_.encoding()) {
        background = {srgbFromLinear(background.r), srgbFromLinear(background.g),
                      srgbFromLinear(background.b)};
    }
    if (pixel) {
        scissorToQuadOf(*pixel);
    }
    for (const PlannedPass& pass : runner->firstPasses(passes)) {
        runner->run(pass, target_, {background, 0}, [&] { scene_.supply(*runner, pass); });
    }
    target_.resolve();
    return *runner;
}

ImageFrames& GlPipeline::imageFrames(const Frame& frame) {
    begin(frame);
    if (!imageFrames_) {
        resources_.tidy();
        imageFrames_ =
            std::make_unique<ImageFrames>(resources_, frame, scene_.technique(), settings_, target_);
    }
    return *imageFrames_;
}

void GlPipeline::drawImage(const Frame& frame, FrameCounts* counts, std::size_t passes) {
    const StateGuard guard;
    imageFrames(frame).draw(frame, scene_.technique(), target_, counts, passes);
    target_.resolve();
}

void GlPipeline::catchUp(const Frame& frame, const Progress& progress) {
    if (frame.shader.effect) {
        const StateGuard guard;
        imageFrames(frame).catchUp(frame, scene_.technique(), target_, progress);
    }
}

void GlPipeline::draw(const Frame& frame) {
    drawPasses(frame, kAllPasses);
}

void GlPipeline::drawPasses(const Frame& frame, std::size_t count) {
    if (frame.shader.effect) {
        drawImage(frame, nullptr, count);
    } else {
        drawMeshes(frame, false, std::nullopt, count);
    }
}

std::vector<std::string> GlPipeline::passes() const {
    std::vector<std::string> helps;
    if (const PlanRunner* runner = imageFrames_ ? &imageFrames_->runner() : picturePlan_.get()) {
        for (const PlannedPass& pass : runner->plan().passes) {
            helps.push_back(pass.help);
        }
    }
    return helps;
}

Recording GlPipeline::record(const Frame& frame) {
    draw(frame);
    const PlanRunner& runner = frame.shader.effect ? imageFrames_->runner() : *picturePlan_;
    Recording recording{Image(settings_.size)};
    std::ranges::transform(
        readFromTop(runner.target(0), 0), recording.picture.pixels.begin(), [](glm::vec4 color) {
            color = glm::mix(color, glm::vec4(0), glm::isnan(color));
            return Rgba8{toByte(color.r), toByte(color.g), toByte(color.b), toByte(color.a)};
        });
    for (std::size_t tab = 0; tab < runner.plan().targets.size(); ++tab) {
        recording.records.push_back(readFromTop(runner.target(targetOfTab(runner.plan(), tab)), 1));
    }
    return recording;
}

glm::vec4 GlPipeline::recordAgain(const Frame& frame, std::size_t tab, glm::ivec2 pixel) {
    pixel.y = settings_.size.height - 1 - pixel.y;
    if (!frame.shader.effect) {
        return drawMeshes(frame, false, pixel).target(0).read(1, pixel);
    }
    const StateGuard guard;
    const PlanRunner& runner = imageFrames_->runner();
    scissorToQuadOf(pixel);
    imageFrames_->runPassesInto(targetOfTab(runner.plan(), tab), frame, scene_.technique(), target_);
    return runner.target(targetOfTab(runner.plan(), tab)).read(1, pixel);
}

void GlPipeline::flush() {
    glFlush();
    flushed_ = true;
}

Image GlPipeline::read() {
    return target_.read();
}

GLuint GlPipeline::texture() {
    return target_.texture();
}

FrameCounts GlPipeline::count(const Frame& frame) {
    if (frame.shader.effect) {
        FrameCounts counts;
        drawImage(frame, &counts);
        return counts;
    }
    const PlanRunner& runner = drawMeshes(frame, true);
    FrameCounts counts = tally(runner.target(0).read(0));
    counts.litSamples += scene_.litVertices();
    for (const std::size_t lattice : runner.plan().sampleRecords) {
        // The last layer's alpha says why a point was lit.
        for (const glm::vec4& point :
             runner.target(lattice).read(runner.plan().targets[lattice].layers - 1)) {
            counts.litSamples += point.a > 0.5F ? 1 : 0;
        }
    }
    draw(frame);
    return counts;
}

}  // namespace shadelab::gl
