#include "gl/plan_runner.hpp"

#include "core/warning.hpp"
#include "gl/compile_limits.hpp"
#include "gl/textures.hpp"
#include "gl/time_limit.hpp"

namespace shadelab::gl {
namespace {

void applyState(const PlannedPass& pass) {
    (pass.depthTest == PlannedPass::DepthTest::Off ? glDisable : glEnable)(GL_DEPTH_TEST);
    glDepthFunc(pass.depthTest == PlannedPass::DepthTest::LessOrEqual ? GL_LEQUAL : GL_LESS);
    glDepthMask(pass.writesDepth ? GL_TRUE : GL_FALSE);
    const GLboolean color = pass.writesColor ? GL_TRUE : GL_FALSE;
    glColorMask(color, color, color, color);
    (pass.blend == PlannedPass::Blend::Off ? glDisable : glEnable)(GL_BLEND);
    if (pass.blend == PlannedPass::Blend::Off) {
        // Even with blending off, a factor that names the second source makes Mesa drop a pass's second
        // output.
        glBlendFunc(GL_ONE, GL_ZERO);
    } else if (pass.blend == PlannedPass::Blend::AddsAlpha) {
        glBlendEquation(GL_FUNC_ADD);
        glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, GL_ONE);
    } else {
        glBlendEquation(GL_FUNC_ADD);
        glBlendFunc(GL_ONE,
                    pass.blend == PlannedPass::Blend::Filtered ? GL_SRC1_COLOR : GL_ONE_MINUS_SRC_ALPHA);
    }
}

std::tuple<const Image*, bool, Encoding> uploadKey(const Channel& channel) {
    return {channel.image.get(), channel.flips, channel.encoding};
}

GLuint unitOfInput(std::size_t index) {
    return static_cast<GLuint>(Unit::PassInputs) + static_cast<GLuint>(index);
}

bool fillsScreenWithUsersCode(const PlannedPass& pass) {
    return pass.geometry == PlannedPass::Geometry::Screen && pass.samples != PlannedPass::Samples::None;
}

}  // namespace

PlanRunner::PlanRunner(Resources& resources, FramePlan plan, SceneState& scene, const Picture& picture,
                       double frameLimit)
    : plan_(std::move(plan)),
      scene_(scene),
      picture_(picture),
      frameLimit_(frameLimit),
      carriesState_(std::ranges::any_of(plan_.passes, &PlannedPass::carriesState)),
      maybeTooSlow_(std::ranges::any_of(plan_.passes, fillsScreenWithUsersCode)) {
    resizePlan(plan_, picture.target().size());
    for (const auto& [name, sources, spec] : plan_.programs) {
        if (spec) {
            resources.checkLimits(*spec);
        }
        programs_.push_back(resources.program(sources, spec && spec->pass == Pass::Bake));
    }
    for (const PlannedProgram& program : plan_.programs) {
        // The driver took the code, so the fault is the parser's.
        if (const auto& source = program.sources.fragment.userSource; source && !source->fault.empty()) {
            warn("profile, probe and tune's edits are not available, since the lab cannot parse " +
                 source->fault);
        }
    }
    glActiveTexture(GL_TEXTURE0 + unitOfInput(0));
    bool readsPicture = false;
    for (const PlannedPass& pass : plan_.passes) {
        for (const std::optional<std::size_t>& used : pass.programs) {
            if (used && plan_.programs[*used].sources.fragment.userSource) {
                undrawn_[&pass] = plan_.programs[*used].sources.fragment.userSource.get();
            }
        }
        for (const PassInput& input : pass.inputs) {
            for (const Channel& channel : input.ofDraws) {
                loadImage(channel, resources);
            }
            if (const Channel* image = input.image()) {
                loadImage(*image, resources);
            } else if (!input.isOfMaterial) {
                readsPicture = readsPicture || input.target == 0;
                if (input.channel && (input.layer != PassInput::kDepth || input.compares)) {
                    samplers_[&*input.channel] = samplerFor(*input.channel, input.compares);
                }
            }
        }
    }
    for (std::size_t index = 0; index < plan_.targets.size(); ++index) {
        const int count = plan_.isPicture(index) && !readsPicture ? 0 : 1 + plan_.targets[index].history;
        std::generate_n(std::back_inserter(targets_.emplace_back()), count, [&] {
            return Target(plan_.targets[index], plan_.sizes[index], std::nullopt, plan_.textureSizeOf(index));
        });
    }
    clearHistory();
}

void PlanRunner::loadImage(const Channel& channel, Resources& resources) {
    samplers_[&channel] = samplerFor(channel);
    if (!images_.contains(uploadKey(channel))) {
        images_[uploadKey(channel)] = uploadChannel(channel, resources.limits().textureSide);
    }
}

void PlanRunner::bindImage(const Channel& channel) const {
    glBindTexture(textureKindOf(channel), images_.at(uploadKey(channel)).name());
}

void PlanRunner::bindMaterialInputs(const PlannedPass& pass, std::size_t draw) const {
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        if (const PassInput& input = pass.inputs[index]; input.isOfMaterial) {
            glActiveTexture(GL_TEXTURE0 + unitOfInput(index));
            bindImage(input.ofDraws[draw]);
            glBindSampler(unitOfInput(index), samplers_.at(&input.ofDraws[draw]).name());
        }
    }
}

void PlanRunner::clearHistory() {
    for (const PlannedPass& pass : plan_.passes) {
        if (plan_.targets[pass.target].history == 0) {
            continue;
        }
        for (const Target& target : targets_[pass.target]) {
            target.bind();
            target.reset();
            if (pass.makesMipmaps) {
                target.makeMipmaps();
            }
        }
    }
    latestFrame_ = -1;
}

void PlanRunner::moveTo(double seconds) {
    if (const int number = shaderFrameNumber(seconds); std::exchange(latestFrame_, number) != number) {
        for (std::vector<Target>& frames : targets_) {
            if (frames.size() > 1) {
                std::rotate(frames.begin(), frames.end() - 1, frames.end());
            }
        }
    }
    uniforms_.emplace(plan_, scene_.frame(), scene_.wholeTechnique(), seconds, scene_.tableRows());
}

void PlanRunner::catchUp(const Progress& progress) {
    if (maybeTooSlow_) {
        moveTo(scene_.frame().seconds);
        refuseSlowFrames(plan_, frameLimit_, [&](const PlannedPass& pass) { run(pass); });
        clearHistory();
        maybeTooSlow_ = false;
    }
    if (!carriesState_) {
        return;
    }
    const int wanted = shaderFrameNumber(scene_.frame().seconds);
    if (wanted < latestFrame_) {
        clearHistory();
    }
    runEarlierFrames(latestFrame_ + 1, wanted, frameLimit_, progress, [&](int number) {
        moveTo(number / kShaderFramesPerSecond);
        for (const PlannedPass& pass : plan_.passes) {
            if (pass.carriesState) {
                run(pass);
            }
        }
    });
}

void PlanRunner::beginFrame() {
    catchUp({});
    moveTo(scene_.frame().seconds);
}

void PlanRunner::beginFrameWithoutLastPass() {
    if (!carriesState_ &&
        std::none_of(plan_.passes.begin(), plan_.passes.end() - 1, fillsScreenWithUsersCode)) {
        return moveTo(scene_.frame().seconds);
    }
    beginFrame();
}

void PlanRunner::bindInputs(const PlannedPass& pass, Programs programs) const {
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        const PassInput& input = pass.inputs[index];
        glActiveTexture(GL_TEXTURE0 + unitOfInput(index));
        if (const Channel* image = input.image()) {
            bindImage(*image);
        } else if (!input.isOfMaterial) {
            targets_[input.target].at(input.framesAgo).bindLayer(input.layer);
        }
        if (const auto sampler = samplers_.find(input.channel ? &*input.channel : nullptr);
            sampler != samplers_.end()) {
            glBindSampler(unitOfInput(index), sampler->second.name());
        }
    }
    for (const std::optional<std::size_t>& used : pass.programs) {
        if (!used || (pass.inputs.empty() && pass.uniforms.empty() &&
                      pass.geometry != PlannedPass::Geometry::Screen)) {
            continue;
        }
        Program& program = *programs[*used];
        program.use();
        auto unit = static_cast<float>(Unit::PassInputs);
        for (const PassInput& input : pass.inputs) {
            program.set(input.sampler, unit++);
        }
        program.setEach(pass.uniforms);
    }
}

void PlanRunner::draw(const PlannedPass& pass, Programs programs, const DrawObserver& observer) {
    if (pass.geometry == PlannedPass::Geometry::Screen) {
        const std::size_t program = pass.programs.front().value_or(0);
        const std::optional<ShaderSpec>& spec = plan_.programs[program].spec;
        uniforms_->bind(pass, 0, (spec ? *spec : plan_.base).surface, *programs[program]);
        glDisable(GL_CULL_FACE);
        glBindVertexArray(noVertices_.name());
        if (observer.before) {
            observer.before(0, program);
        }
        if (!observer.skipsScreen) {
            glDrawArrays(GL_TRIANGLE_STRIP, 0, pass.isQuad ? 4 : 3);
        }
        if (observer.after) {
            observer.after(0);
        }
        return;
    }
    const auto use = [&](std::size_t draw, std::size_t level) -> Program* {
        const std::size_t surface = plan_.drawSurfaces[draw][level];
        const std::optional<std::size_t> used = pass.programs[surface];
        if (!used) {
            return nullptr;
        }
        programs[*used]->use();
        bindMaterialInputs(pass, draw);
        uniforms_->bind(pass, draw, plan_.surfaces[surface], *programs[*used]);
        if (observer.before) {
            observer.before(draw, *used);
        }
        return programs[*used].get();
    };
    scene_.draw(pass, use, observer.after);
}

void PlanRunner::drawWith(const PlannedPass& pass, const PlannedPass& state, Programs programs,
                          const DrawObserver& observer) {
    applyState(state);
    bindInputs(pass, programs);
    draw(pass, programs, observer);
    for (std::size_t index = 0; index < pass.inputs.size(); ++index) {
        if (pass.inputs[index].channel) {
            glBindSampler(unitOfInput(index), 0);
        }
    }
}

void PlanRunner::run(const PlannedPass& pass, const DrawObserver& observer) {
    if (pass.isStill && glIsEnabled(GL_SCISSOR_TEST) == GL_FALSE && !stillsDrawn_.insert(&pass).second) {
        return;
    }
    const Target& drawn = drawnTarget(pass);
    drawn.bind(pass.face);
    if (pass.clears) {
        drawn.clear(backgroundOf(plan_, pass.target, scene_.frame()), !pass.isQuad);
    }
    // A driver may leave most of its compiling to the first draw.
    std::optional<SlowCompileNotice> notice;
    if (const auto first = undrawn_.extract(&pass)) {
        notice.emplace(*first.mapped());
    }
    drawWith(pass, pass, programs_, observer);
    notice.reset();
    if (targets_[pass.target].empty()) {
        return;  // It is the picture, and no pass reads it.
    }
    if (plan_.isPicture(pass.target)) {
        drawn.copyTo(target(0));
    }
    // A probe of the cost draws under a scissor, and nothing reads its mipmaps.
    if (pass.makesMipmaps && glIsEnabled(GL_SCISSOR_TEST) == GL_FALSE) {
        target(pass.target).makeMipmaps();
    }
}

}  // namespace shadelab::gl
