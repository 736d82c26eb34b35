#include "gl/gl_pipeline.hpp"

#include <fmt/core.h>

#include "core/warning.hpp"
#include "gl/state_guard.hpp"

namespace shadelab::gl {
namespace {

constexpr auto kEverything = [](const SurfaceFeatures& /*surface*/) { return true; };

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

}  // namespace

GlPipeline::GlPipeline(Resources& resources, const Technique& technique, const RenderSettings& settings)
    : settings_(settings),
      scene_(resources, technique, settings),
      target_(settings.size, settings.msaa, showsLight(settings.view) ? Encoding::Srgb : Encoding::Linear) {
    if (target_.samples() != settings_.msaa) {
        warn(fmt::format("this device has no {}x MSAA; using {}x", settings_.msaa, target_.samples()));
        settings_.msaa = target_.samples();
    }
    if (technique.rate == Rate::Adaptive) {
        lattices_.emplace_back(resources, *technique.model, settings.size, technique.step);
        if (technique.farModel && technique.farModel != technique.model) {
            lattices_.emplace_back(resources, *technique.farModel, settings.size, technique.step);
        }
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void GlPipeline::prepare(const Frame& frame, bool countsSamples) {
    const Encoding encoding = showsLight(settings_.view) ? frame.encoding : Encoding::Linear;
    if (target_.encoding() != encoding) {
        target_ = ImageTarget(settings_.size, settings_.msaa, encoding);
    }
    target_.bind();
    scene_.update(frame);
    for (Lattice& lattice : lattices_) {
        lattice.build(frame, scene_, viewProjection(frame, settings_.size), countsSamples);
    }
}

void GlPipeline::drawObjects(const Frame& frame, Pass pass) {
    const glm::mat4 clipFromWorld = viewProjection(frame, settings_.size);
    glDepthFunc(GL_LESS);
    if (drawsDepthFirst(scene_.technique(), scene_.baseSpec().lights)) {
        glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
        scene_.drawAll(Pass::Depth, clipFromWorld, kEverything);
        glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        glDepthFunc(GL_LEQUAL);
        glDepthMask(GL_FALSE);
    }
    const bool readsLattice = pass == Pass::Count || settings_.view == DebugView::Samples;
    if (pass == Pass::Count || showsLight(settings_.view)) {
        for (const Lattice& lattice : lattices_) {
            lattice.bind();
            scene_.drawAll(
                pass == Pass::Count ? Pass::CountInterpolated : Pass::Interpolate, clipFromWorld,
                [&](const SurfaceFeatures& surface) { return surface.adaptive && lattice.serves(surface); });
        }
    }
    if (lattices_.empty() || !readsLattice) {
        scene_.drawAll(pass, clipFromWorld, kEverything);
        return;
    }
    for (const Lattice& lattice : lattices_) {
        lattice.bind();
        scene_.drawAll(pass, clipFromWorld,
                       [&](const SurfaceFeatures& surface) { return lattice.serves(surface); });
    }
}

void GlPipeline::draw(const Frame& frame) {
    const StateGuard guard;
    prepare(frame, settings_.view == DebugView::Samples);
    target_.bind();
    ImageTarget::clear(showsLight(settings_.view) ? frame.background : glm::vec3(0));
    drawObjects(frame, Pass::Shade);
    target_.resolve();
}

Image GlPipeline::read() {
    return target_.read();
}

GLuint GlPipeline::texture() {
    return target_.texture();
}

FrameCounts GlPipeline::count(const Frame& frame) {
    const StateGuard guard;
    prepare(frame, true);
    const FloatTarget counters(settings_.size, 1, true);
    counters.bind();
    counters.clear();
    // Hidden fragments are lit too, so that channel adds up.
    glEnable(GL_BLEND);
    glBlendEquation(GL_FUNC_ADD);
    glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, GL_ONE);
    drawObjects(frame, Pass::Count);

    FrameCounts counts = tally(counters.read(0));
    counts.litSamples += scene_.litVertices();
    for (const Lattice& lattice : lattices_) {
        counts.litSamples += lattice.litPoints();
    }
    draw(frame);
    return counts;
}

}  // namespace shadelab::gl
