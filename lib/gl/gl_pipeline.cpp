#include "gl/gl_pipeline.hpp"

#include <fmt/core.h>

#include "core/warning.hpp"
#include "gl/inspection.hpp"
#include "gl/state_guard.hpp"
#include "gl/time_limit.hpp"
#include "render/checks.hpp"

namespace shadelab::gl {
namespace {

// Pass::Count writes one more than the pixel's class, the lights and the highlights kept, and lit fragments.
FrameCounts countByPlan(PlanRunner& runner) {
    const FramePlan& plan = runner.plan();
    runner.beginFrame();
    for (const PlannedPass& pass : plan.passes) {
        runner.run(pass);
    }
    FrameCounts counts;
    const std::array<std::uint64_t*, 4> classes = {&counts.interpolatedPixels, &counts.regularPixels,
                                                   &counts.adaptivePixels, &counts.edgePixels};
    for (const glm::vec4& pixel : runner.target(0).read(0)) {
        if (pixel.r > 0) {
            ++counts.coveredPixels;
            ++*classes.at(static_cast<std::size_t>(pixel.r) - 1);
            counts.lightsKept += static_cast<std::uint64_t>(pixel.g);
            counts.highlightsKept += static_cast<std::uint64_t>(pixel.b);
            counts.litSamples += static_cast<std::uint64_t>(pixel.a);
        }
    }
    for (const std::size_t lattice : plan.sampleRecords) {
        // The last layer's alpha says why a point was lit.
        for (const glm::vec4& point : runner.target(lattice).read(plan.targets[lattice].layers - 1)) {
            counts.litSamples += point.a > 0.5F ? 1 : 0;
        }
    }
    return counts;
}

// A user's code writes no counts, so the device says at how many points it ran.
FrameCounts countByQueries(PlanRunner& runner, int samplesPerPixel) {
    FrameCounts counts{.coveredPixels = runner.plan().sizes.front().area()};
    runner.beginFrame();
    for (const PlannedPass& pass : runner.plan().passes) {
        const Query query = Query::create();
        glBeginQuery(GL_SAMPLES_PASSED, query.name());
        runner.run(pass);
        glEndQuery(GL_SAMPLES_PASSED);
        GLuint64 samples = 0;
        if (pass.samples != PlannedPass::Samples::None) {
            glGetQueryObjectui64v(query.name(), GL_QUERY_RESULT, &samples);
        }
        samples /= pass.target == 0 ? samplesPerPixel : 1;
        counts.litSamples += samples;
        if (pass.drawsImageTab) {
            (pass.samples == PlannedPass::Samples::Regular ? counts.regularPixels : counts.adaptivePixels) +=
                samples;
        }
    }
    // Lattices reach a little past the picture's edges.
    counts.regularPixels = std::min(counts.regularPixels, counts.coveredPixels);
    counts.adaptivePixels = std::min(counts.adaptivePixels, counts.coveredPixels - counts.regularPixels);
    counts.interpolatedPixels = counts.coveredPixels - counts.regularPixels - counts.adaptivePixels;
    return counts;
}

std::vector<glm::vec4> resampledTo(Size size, std::vector<glm::vec4> texels, Size from) {
    if (size == from) {
        return texels;
    }
    std::vector<glm::vec4> pixels;
    for (std::size_t y = 0; y < static_cast<std::size_t>(size.height); ++y) {
        for (std::size_t x = 0; x < static_cast<std::size_t>(size.width); ++x) {
            pixels.push_back(
                texels[y * from.height / size.height * from.width + x * from.width / size.width]);
        }
    }
    return pixels;
}

// How often a unit of the code runs in a frame, for each record that it leaves in the picture's pixels.
double runsPerRecordOf(const RecordPlace& place, const FramePlan& plan, const Frame& frame,
                       std::span<const glm::vec4> colors) {
    const auto pixels = static_cast<double>(plan.sizes.front().area());
    if (place.layer != RecordPlace::kOfVertices) {
        return (plan.targets[place.target].isCube ? 6 : 1) *
               static_cast<double>(plan.sizes[place.target].area()) / pixels;
    }
    double vertices = place.isOfMeshVertices                                    ? 0
                      : frame.shader.effect && frame.shader.effect->filtersGame ? 4
                                                                                : 3;
    for (const Draw& draw : frame.draws) {
        vertices += place.isOfMeshVertices ? static_cast<double>(draw.mesh->positions.size()) : 0;
    }
    const auto covered = static_cast<double>(
        std::ranges::count_if(colors, [](const glm::vec4& color) { return color.a != 0; }));
    return vertices / (place.target == 0 && covered > 0 ? covered : pixels);
}

Picture newPicture(const RenderSettings& settings) {
    const StateGuard guard;
    return {settings.size, settings.msaa,
            showsLight(settings.view) ? TargetFormat::Srgb8Alpha8 : TargetFormat::Rgba8};
}

}  // namespace

GlPipeline::GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings)
    : resources_(resources),
      settings_(settings),
      scene_(resources, technique, settings),
      picture_(newPicture(settings)) {
    if (picture_.samples() != settings_.msaa) {
        warn(fmt::format("this device has no {}x MSAA; using {}x", settings_.msaa, picture_.samples()));
        settings_.msaa = picture_.samples();
    }
    if (settings_.msaa > 1 && chainOf(technique) != nullptr) {
        warn("a post-process reads one sample for each pixel, so --msaa does not smooth the scene's edges");
    }
    if (sceneTechniqueOf(technique).share == Share::Quad && !resources.hasFineDerivatives()) {
        warn(
            "this driver has no fine derivatives to ask for; if its own are coarse, share=quad gains "
            "nothing");
    }
    if (technique.precision == Precision::Mediump) {
        warn("desktop OpenGL draws precision=mediump at full precision; bench --web judges it on a phone");
    }
}

PlanRunner& GlPipeline::prepare(const Frame& frame, bool counts) {
    checkDrawable(scene_.wholeTechnique(), frame);
    if (scene_.update(frame) || (pictureRunner_ && !fitsFrame(pictureRunner_->plan(), frame))) {
        pictureRunner_.reset();
        countingRunner_.reset();
    }
    std::unique_ptr<PlanRunner>& runner = counts ? countingRunner_ : pictureRunner_;
    if (!runner) {
        resources_.tidy();
        runner = std::make_unique<PlanRunner>(resources_,
                                              planFrame(frame, scene_.wholeTechnique(),
                                                        {.size = settings_.size,
                                                         .view = settings_.view,
                                                         .counts = counts,
                                                         .asGlslEs = settings_.asGlslEs}),
                                              scene_, picture_, frameTimeLimit(resources_, settings_));
    }
    if (std::exchange(flushed_, false)) {
        if (!otherPicture_) {
            otherPicture_.emplace(settings_.size, settings_.msaa, picture_.format());
        }
        std::swap(picture_, *otherPicture_);
    }
    if (const TargetFormat format = runner->plan().targets.front().format;
        runner->plan().isPicture(0) && format != picture_.format()) {
        picture_ = Picture(settings_.size, settings_.msaa, format);
    }
    return *runner;
}

void GlPipeline::catchUp(const Frame& frame, const Progress& progress) {
    const StateGuard guard;
    prepare(frame).catchUp(progress);
}

void GlPipeline::draw(const Frame& frame) {
    drawPasses(frame, std::numeric_limits<std::size_t>::max());
}

void GlPipeline::drawPasses(const Frame& frame, std::size_t count) {
    const StateGuard guard;
    PlanRunner& runner = prepare(frame);
    runner.beginFrame();
    const std::span passes = runner.plan().passes;
    for (const PlannedPass& pass : passes.first(std::min(count, passes.size()))) {
        runner.run(pass);
    }
    picture_.resolve();
}

std::vector<std::string> GlPipeline::passes() const {
    std::vector<std::string> helps;
    if (pictureRunner_) {
        std::ranges::transform(pictureRunner_->plan().passes, std::back_inserter(helps), &PlannedPass::help);
    }
    return helps;
}

Recording GlPipeline::record(const Frame& frame) {
    draw(frame);
    const PlanRunner& runner = *pictureRunner_;
    Recording recording{Image(settings_.size), runner.target(0).read(0)};
    std::ranges::transform(recording.colors, recording.picture.pixels.begin(), [](glm::vec4 color) {
        color = glm::mix(color, glm::vec4(0), glm::isnan(color));
        return Rgba8{toByte(color.r), toByte(color.g), toByte(color.b), toByte(color.a)};
    });
    for (const RecordPlace& place : runner.plan().records) {
        const Target& target = runner.target(place.target);
        recording.records.push_back(resampledTo(settings_.size, target.read(place.layer), target.size()));
        if (runner.plan().targets[place.target].startsAtTop) {
            flipRows(recording.records.back(), settings_.size.width);
        }
        recording.runsPerRecord.push_back(runsPerRecordOf(place, runner.plan(), frame, recording.colors));
    }
    return recording;
}

glm::vec4 GlPipeline::recordAgain(const Frame& frame, std::size_t unit, glm::ivec2 pixel) {
    const StateGuard guard;
    PlanRunner& runner = prepare(frame);
    runner.beginFrame();
    const auto& [target, layer, isOfMeshVertices] = runner.plan().records.at(unit);
    const Size size = runner.plan().sizes[target];
    pixel.y = runner.plan().targets[target].startsAtTop ? pixel.y : settings_.size.height - 1 - pixel.y;
    pixel = {pixel.x * size.width / settings_.size.width, pixel.y * size.height / settings_.size.height};
    // The whole quad runs, for its derivatives.
    glEnable(GL_SCISSOR_TEST);
    glScissor(pixel.x & ~1, pixel.y & ~1, 2, 2);
    for (const PlannedPass& pass : runner.plan().passes) {
        if (pass.target == target) {
            runner.run(pass);
        }
    }
    return runner.target(target).read(layer, pixel);
}

void GlPipeline::inspect(const Frame& frame, FrameInspector& inspector) {
    const StateGuard guard;
    PlanRunner& runner = prepare(frame);
    runner.beginFrameWithoutLastPass();
    inspectFrame(runner, resources_, frame, inspector);
}

void GlPipeline::flush() {
    glFlush();
    flushed_ = true;
}

GLuint GlPipeline::texture() {
    const StateGuard guard;
    return picture_.texture();
}

FrameCounts GlPipeline::count(const Frame& frame) {
    const StateGuard guard;
    if (PlanRunner& runner = prepare(frame); runner.plan().fillsPicture) {
        const FrameCounts counts = countByQueries(runner, picture_.samples());
        picture_.resolve();
        return counts;
    }
    FrameCounts counts = countByPlan(prepare(frame, true));
    counts.litSamples += scene_.litVertices();
    draw(frame);
    return counts;
}

}  // namespace shadelab::gl
